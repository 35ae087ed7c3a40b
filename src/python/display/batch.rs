//! The context manager of `Display.batch()`.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::class::Display;

/// What `Display.batch()` returns.
#[pyclass(frozen, module = "chardisplay")]
struct Batch {
    display: Py<Display>,
    entered: AtomicUsize,
}

#[pymethods]
impl Display {
    /// Return a context manager inside which all changes go out together.
    fn batch(this: Py<Self>) -> Batch {
        Batch { display: this, entered: AtomicUsize::new(0) }
    }
}

#[pymethods]
impl Batch {
    fn __enter__(&self, py: Python<'_>) -> PyResult<Py<Display>> {
        let display = self.display.get();
        display.in_turn(py, |inner| {
            inner.begin_batch()?;
            // Other threads wait until the batch ends.
            display.turn.take().map(|turn| turn.keep())
        })?;
        self.entered.fetch_add(1, Ordering::Relaxed);
        Ok(self.display.clone_ref(py))
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) -> PyResult<()> {
        if self.entered.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |count| count.checked_sub(1)).is_err() {
            return Ok(());
        }
        if self.display.get().is_inherited() {
            return Ok(());
        }
        let (turn, errands) = self.display.get().turn.resume();
        let mut refusals = vec![];
        let outcome = self.display.get().call(py, |display| {
            refusals.extend(errands.into_iter().filter_map(|errand| errand(display).err()));
            turn.ending_after(|| display.end_batch())
        });
        // The threads that left these have gone on, and they are not this one's to raise.
        refusals.into_iter().for_each(|refusal| PyErr::from(refusal).write_unraisable(py, None));
        outcome
    }
}
