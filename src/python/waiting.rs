//! `wait_for`, for every class that has a screen.

use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arguments::{self, Any};
use super::errors::screen_timeout_error;
use super::expected::{self, Rows};
use super::screen::Screen;

/// Short beside the 20 ms for which a screen must stand to count as shown.
const BETWEEN_LOOKS: Duration = Duration::from_millis(4);

/// Waits until a screen is as `expected`, and returns it.
///
/// Each call of `look` gives the screens to judge, oldest first: those that came and went since its last call, and
/// then the one that is showing. An error from it ends the wait.
pub(super) fn wait_for(
    expected: &Any<'_>,
    timeout_s: f64,
    mut look: impl FnMut() -> PyResult<Vec<crate::Screen>>,
) -> PyResult<Screen> {
    let (py, start) = (expected.py(), Instant::now());
    if timeout_s.is_nan() || timeout_s < 0.0 {
        return Err(PyValueError::new_err(format!("timeout_s cannot be {timeout_s}; give seconds from 0 up")));
    }
    let accepts = test_for(expected)?;
    loop {
        // The last look comes after the deadline, so that a starved thread does not fail for having slept.
        let is_last = start.elapsed().as_secs_f64() >= timeout_s;
        let mut screens = look()?;
        for screen in &screens {
            if accepts(screen)? {
                return Ok(Screen(screen.clone()));
            }
        }
        if is_last {
            return Err(timed_out(expected, timeout_s, screens.pop())?);
        }
        py.detach(|| std::thread::sleep(BETWEEN_LOOKS));
        py.check_signals()?;
    }
}

/// A `look` for [`wait_for`] that follows an emulator's history from now on.
pub(super) fn following(py: Python<'_>, emulator: &crate::Emulator) -> impl FnMut() -> PyResult<Vec<crate::Screen>> {
    let mut mark = u64::MAX;
    move || Ok(py.detach(|| emulator.history_after(&mut mark).into_iter().map(|(_, screen)| screen).collect()))
}

type Test<'a> = Box<dyn Fn(&crate::Screen) -> PyResult<bool> + 'a>;

fn test_for<'a>(expected: &'a Any<'_>) -> PyResult<Test<'a>> {
    Ok(if expected::is_text_or_pattern(expected) {
        Box::new(|screen| expected::is_in(screen, expected))
    } else if Rows::compare_with(expected) {
        let rows = Rows::new(expected)?;
        Box::new(move |screen| Ok(rows.mismatches(screen)?.is_empty()))
    } else if let Ok(other) = expected.cast::<Screen>() {
        Box::new(|screen| Ok(*screen == other.get().0))
    } else if expected.is_callable() {
        Box::new(|screen| expected.call1((Screen(screen.clone()),))?.is_truthy())
    } else {
        return Err(arguments::wrong_type(
            "expected",
            "a str, a compiled pattern, a list of rows or a function",
            expected,
        ));
    })
}

fn timed_out(expected: &Any<'_>, timeout_s: f64, last: Option<crate::Screen>) -> PyResult<PyErr> {
    let wanted = match expected.getattr("__qualname__") {
        Ok(function) => format!("a screen that {function} accepts"),
        Err(_) => expected.repr()?.to_string(),
    };
    let showing = last.map(|screen| format!("; the display shows\n{screen}")).unwrap_or_default();
    let error = screen_timeout_error(expected.py())?.call1((format!("waited {timeout_s} s for {wanted}{showing}"),))?;
    Ok(PyErr::from_value(error))
}
