//! The small, immutable results that calls return.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::screen::Screen;

/// How long the module is left alone after each kind of instruction.
#[pyclass(frozen, eq, hash, module = "chardisplay")]
#[derive(PartialEq, Hash)]
pub(super) struct Waits(pub crate::Waits);

fn microseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1000.0
}

#[pymethods]
impl Waits {
    #[new]
    #[pyo3(signature = (instruction_us, clear_us, home_us, check_busy=false))]
    fn new(instruction_us: f64, clear_us: f64, home_us: f64, check_busy: bool) -> PyResult<Waits> {
        let time = |us: f64| {
            let impossible = |_| PyValueError::new_err(format!("a wait of {us} µs is impossible; give 1 µs to 1 s"));
            Duration::try_from_secs_f64(us / 1e6).map_err(impossible)
        };
        Ok(Waits(crate::Waits::new(time(instruction_us)?, time(clear_us)?, time(home_us)?, check_busy)?))
    }

    #[getter]
    fn instruction_us(&self) -> f64 {
        microseconds(self.0.instruction())
    }

    #[getter]
    fn clear_us(&self) -> f64 {
        microseconds(self.0.clear())
    }

    #[getter]
    fn home_us(&self) -> f64 {
        microseconds(self.0.home())
    }

    #[getter]
    fn check_busy(&self) -> bool {
        self.0.check_busy()
    }

    fn __getnewargs__(&self) -> (f64, f64, f64, bool) {
        (self.instruction_us(), self.clear_us(), self.home_us(), self.check_busy())
    }

    fn __repr__(&self) -> String {
        let (instruction, clear, home, check) = self.__getnewargs__();
        let check = if check { "True" } else { "False" };
        format!("Waits(instruction_us={instruction}, clear_us={clear}, home_us={home}, check_busy={check})")
    }
}

/// A broken rule.
#[pyclass(frozen, eq, module = "chardisplay")]
#[derive(PartialEq)]
pub(super) struct Violation(pub crate::Violation);

#[pymethods]
impl Violation {
    #[getter]
    fn rule(&self) -> &'static str {
        self.0.rule.name()
    }

    #[getter]
    fn time_ns(&self) -> u64 {
        self.0.time_ns
    }

    #[getter]
    fn seen_ns(&self) -> Option<u64> {
        self.0.seen_ns
    }

    #[getter]
    fn limit_ns(&self) -> Option<u64> {
        self.0.limit_ns
    }

    #[getter]
    fn instruction(&self) -> Option<&str> {
        self.0.instruction.as_deref()
    }

    #[getter]
    fn message(&self) -> String {
        self.0.to_string()
    }

    fn __str__(&self) -> String {
        self.message()
    }

    fn __repr__(&self) -> String {
        format!("<Violation {}: {}>", self.0.rule, self.0)
    }
}

/// One transfer between the host and the controller.
#[pyclass(frozen, module = "chardisplay")]
pub(super) struct LogEntry(pub crate::LogEntry);

#[pymethods]
impl LogEntry {
    #[getter]
    fn time_ns(&self) -> u64 {
        self.0.time_ns()
    }

    #[getter]
    fn text(&self) -> String {
        self.0.text()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<LogEntry {}>", self.0.to_string().trim_start())
    }
}

/// One step of the doctor's report.
#[pyclass(frozen, get_all, module = "chardisplay")]
pub(super) struct Check {
    name: &'static str,
    verdict: &'static str,
    detail: String,
}

#[pymethods]
impl Check {
    fn __repr__(&self) -> String {
        format!("<Check {} {}: {}>", self.name, self.verdict, self.detail)
    }
}

/// What the doctor found.
#[pyclass(frozen, module = "chardisplay")]
pub(super) struct Report(pub crate::Report);

#[pymethods]
impl Report {
    #[getter]
    fn verdict(&self) -> &'static str {
        self.0.verdict().name()
    }

    #[getter]
    fn checks(&self) -> Vec<Check> {
        let check = |check: &crate::Check| Check {
            name: check.name,
            verdict: check.verdict.name(),
            detail: check.detail.clone(),
        };
        self.0.checks.iter().map(check).collect()
    }

    #[getter]
    fn test_card(&self) -> Option<Screen> {
        self.0.test_card.clone().map(Screen)
    }

    #[getter]
    fn survey(&self) -> Option<&str> {
        self.0.survey.as_deref()
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }
}

/// An FTDI chip on the USB.
#[pyclass(frozen, get_all, module = "chardisplay")]
pub(super) struct Adapter {
    url: String,
    chip: &'static str,
    serial: Option<String>,
    location: String,
    accessible: bool,
}

impl From<crate::AdapterInfo> for Adapter {
    fn from(info: crate::AdapterInfo) -> Adapter {
        let serial = info.serial().map(String::from);
        Adapter { url: info.url(), chip: info.chip(), serial, location: info.location(), accessible: info.accessible() }
    }
}

#[pymethods]
impl Adapter {
    fn __repr__(&self) -> String {
        format!("<Adapter {} at {}>", self.chip, self.url)
    }
}

/// The facts of a module.
#[pyclass(frozen, get_all, module = "chardisplay")]
pub(super) struct Module {
    name: String,
    controller: &'static str,
    columns: usize,
    rows: usize,
    buses: Vec<&'static str>,
    roms: Vec<&'static str>,
}

impl From<crate::Module> for Module {
    fn from(module: crate::Module) -> Module {
        let controller = module.controller();
        Module {
            name: module.name().into(),
            controller: controller.name(),
            columns: module.columns(),
            rows: module.rows(),
            buses: controller.buses().iter().map(|bus| bus.name()).collect(),
            roms: controller.roms().iter().map(|rom| rom.name()).collect(),
        }
    }
}

#[pymethods]
impl Module {
    #[new]
    fn new(name: &str) -> PyResult<Module> {
        Ok(name.parse::<crate::Module>()?.into())
    }

    fn __repr__(&self) -> String {
        format!("Module({:?})", self.name)
    }
}
