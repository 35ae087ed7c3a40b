//! `replay`, `listen` and the `Listener`.

use std::io;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyString};

use super::arguments::{self, Any, parsed};
use super::emulator::Emulator;
use super::errors::{detached, interrupted, screen_timeout_error};
use super::screen::Screen;
use super::values::{LogEntry, Violation};
use super::waiting;
use crate::capture::{Channel, Source};
use crate::replay::{Progress, replay_source};
use crate::waveform::{Analyser, Inlet, SampleRate, quoted};
use crate::{Error, ReplayOptions};

/// The keyword arguments that `replay` and `listen` share.
struct Keywords<'a, 'py> {
    channels: Option<&'a Any<'py>>,
    rom: Option<&'a str>,
    slowness: f64,
    sample_rate: Option<&'a Any<'py>>,
    timing: bool,
}

impl Keywords<'_, '_> {
    fn options(self, module: Option<&crate::Module>, wiring: crate::WiringOptions) -> PyResult<ReplayOptions> {
        let mut options = ReplayOptions { timing: self.timing, interrupted, ..Default::default() };
        let channel = |value: &Any<'_>| match value.is_instance_of::<PyString>() {
            true => Ok(Channel::Named(arguments::text("a channel", value)?.into())),
            false => arguments::count("a channel that is not a name", value).map(Channel::Index),
        };
        let mut channels = self.channels.cloned();
        // `db` is no signal, but all of the data lines.
        if let Some(mapping) = self.channels.and_then(|channels| channels.cast::<PyMapping>().ok()) {
            let rest = PyDict::new(mapping.py());
            rest.update(mapping)?;
            let vector: Option<Any<'_>> = rest.call_method1("pop", ("db", mapping.py().None()))?.extract()?;
            options.data_vector =
                vector.map(|name| arguments::text("db's channel", &name).map(String::from)).transpose()?;
            channels = Some(rest.into_any());
        }
        options.line_channels = arguments::by_signal("channels", channels.as_ref(), channel)?;
        options.sample_rate_hz = self.sample_rate.map(hertz).transpose()?;
        (options.emulator.wiring, options.emulator.slowness) = (wiring, self.slowness);
        options.emulator.rom =
            module.map_or_else(|| arguments::optional(self.rom), |module| arguments::rom(module, self.rom))?;
        Ok(options)
    }
}

fn hertz(rate: &Any<'_>) -> PyResult<f64> {
    if !rate.is_instance_of::<PyString>() {
        return rate.extract().map_err(|_| arguments::wrong_type("sample_rate", "a number or a str", rate));
    }
    let text = arguments::text("sample_rate", rate)?;
    let unreadable = || format!("{} is no sample rate from 1 Hz to 1 THz; write it as in 24MHz", quoted(&text));
    SampleRate::parse(&text).map(SampleRate::hz).ok_or_else(|| PyValueError::new_err(unreadable()))
}

/// What `_streams.py` writes a Python stream's bytes to, from a thread of its own.
#[pyclass(module = "chardisplay._core")]
struct Feed(Option<Inlet>);

#[pymethods]
impl Feed {
    #[getter]
    fn is_read(&self) -> bool {
        self.0.as_ref().is_some_and(Inlet::is_read)
    }

    fn write(&self, py: Python<'_>, block: &[u8]) {
        py.detach(|| self.0.as_ref().map(|inlet| inlet.send(Ok(block.to_vec()))));
    }

    fn close(&mut self, py: Python<'_>, failure: Option<String>) {
        let inlet = self.0.take();
        py.detach(|| inlet.zip(failure).map(|(inlet, failure)| inlet.send(Err(io::Error::other(failure)))));
    }
}

fn source(value: &Any<'_>) -> PyResult<Source> {
    if let Ok(path) = value.extract::<PathBuf>() {
        return Ok(Source::path(path));
    }
    let streams = value.py().import("chardisplay._streams")?;
    let (name, is_recorded): (PathBuf, bool) = streams.call_method1("describe", (value,))?.extract()?;
    let (inlet, source) = Source::fed(name, is_recorded);
    streams.call_method1("pump", (value, Feed(Some(inlet))))?;
    Ok(source)
}

/// Decode a logic-analyser recording into an Emulator, which has the screen, the log and the violations.
#[pyfunction]
#[pyo3(signature = (
    path, module=None, *, bus=None, channels=None, pins=None, address=None, rom=None, backpack=None,
    backlight_active_low=None, slowness=1.0, sample_rate=None, timing=true, _report=None
))]
#[expect(clippy::too_many_arguments, reason = "these are Python's keyword arguments")]
pub(super) fn replay(
    path: &Any<'_>,
    module: Option<&Any<'_>>,
    bus: Option<&str>,
    channels: Option<&Any<'_>>,
    pins: Option<&Any<'_>>,
    address: Option<&Any<'_>>,
    rom: Option<&str>,
    backpack: Option<&str>,
    backlight_active_low: Option<bool>,
    slowness: f64,
    sample_rate: Option<&Any<'_>>,
    timing: bool,
    _report: Option<Py<PyAny>>,
) -> PyResult<Emulator> {
    let module = module.map(|module| parsed("module", module)).transpose()?;
    let wiring = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
    let options = Keywords { channels, rom, slowness, sample_rate, timing }.options(module.as_ref(), wiring)?;
    let (source, mut raised) = (source(path)?, None);
    let mut report = _report.as_ref().map(|report| {
        |Progress { log, screens }| {
            let progress = (log.into_iter().map(LogEntry).collect::<Vec<_>>(), timed(screens));
            raised = Python::attach(|py| report.call1(py, progress)).err();
            if raised.is_some() { Err(Error::Interrupted) } else { Ok(()) }
        }
    });
    let report = report.as_mut().map(|report| report as _);
    let outcome = detached(path.py(), || replay_source(source, module.as_ref(), &options, report));
    raised.map_or(outcome, Err).map(Emulator)
}

fn timed(screens: Vec<(u64, crate::Screen)>) -> Vec<(u64, Screen)> {
    screens.into_iter().map(|(time_ns, screen)| (time_ns, Screen(screen))).collect()
}

/// Follow a live bus from a thread, and return the Listener.
#[pyfunction]
#[pyo3(signature = (
    source, module, *, bus=None, channels=None, pins=None, address=None, rom=None, backpack=None,
    backlight_active_low=None, slowness=1.0, sample_rate=None, timing=true
))]
#[expect(clippy::too_many_arguments, reason = "these are Python's keyword arguments")]
pub(super) fn listen<'py>(
    source: &Any<'py>,
    module: &Any<'_>,
    bus: Option<&str>,
    channels: Option<&Any<'_>>,
    pins: Option<&Any<'_>>,
    address: Option<&Any<'_>>,
    rom: Option<&str>,
    backpack: Option<&str>,
    backlight_active_low: Option<bool>,
    slowness: f64,
    sample_rate: Option<&Any<'_>>,
    timing: bool,
) -> PyResult<Bound<'py, Listener>> {
    let (py, module) = (source.py(), parsed("module", module)?);
    let wiring = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
    let options = Keywords { channels, rom, slowness, sample_rate, timing }.options(Some(&module), wiring)?;
    let source = match source.extract::<&str>() {
        Ok(url) if Analyser::is_url(url) => Source::analyser(url),
        Ok(url) if url.contains("://") => {
            let remedy = "give sigrok://DRIVER?samplerate=24M, a path or a binary stream";
            return Err(PyValueError::new_err(format!("cannot listen to {}; {remedy}", quoted(url))));
        }
        _ => self::source(source)?,
    };
    let listener = Bound::new(py, Listener(detached(py, || crate::listen(source, &module, &options))?))?;
    py.import("chardisplay._streams")?.call_method1("close_at_exit", (&listener,))?;
    Ok(listener)
}

/// Follows a live bus. `listen` makes one.
#[pyclass(module = "chardisplay", frozen, weakref)]
pub(super) struct Listener(crate::Listener);

#[pymethods]
impl Listener {
    #[getter]
    fn screen(&self, py: Python<'_>) -> PyResult<Screen> {
        detached(py, || self.0.screen()).map(Screen)
    }

    #[getter]
    fn history(&self, py: Python<'_>) -> PyResult<Vec<(u64, Screen)>> {
        detached(py, || self.0.history()).map(timed)
    }

    #[getter]
    fn violations(&self, py: Python<'_>) -> PyResult<Vec<Violation>> {
        Ok(detached(py, || self.0.violations())?.into_iter().map(Violation).collect())
    }

    #[getter]
    fn error(&self, py: Python<'_>) -> Option<Py<pyo3::exceptions::PyBaseException>> {
        py.detach(|| self.0.error()).map(|error| PyErr::from(error).into_value(py))
    }

    #[getter]
    fn ended(&self, py: Python<'_>) -> bool {
        py.detach(|| self.0.has_ended())
    }

    /// For our own reports. Until the start of the traffic is settled, it is replaced by better guesses.
    #[getter(_emulator)]
    fn emulator(&self, py: Python<'_>) -> PyResult<Emulator> {
        detached(py, || self.0.with_emulator(Clone::clone)).map(Emulator)
    }

    #[pyo3(name = "_history_since")]
    fn history_since(&self, py: Python<'_>, time_ns: u64) -> PyResult<Vec<(u64, Screen)>> {
        detached(py, || self.0.with_emulator(|emulator| emulator.history_since(time_ns))).map(timed)
    }

    #[getter(_doubt)]
    fn doubt(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.doubt())
    }

    #[pyo3(signature = (expected, timeout_s=2.0))]
    fn wait_for(&self, py: Python<'_>, expected: &Any<'_>, timeout_s: f64) -> PyResult<Screen> {
        let mut watch = detached(py, || self.0.watch())?;
        let outcome = waiting::wait_for(expected, timeout_s, || detached(py, || watch.look()));
        match &outcome {
            Ok(screen) => py.detach(|| watch.accept(&screen.0)),
            Err(error) if error.is_instance(py, screen_timeout_error(py)?.as_any()) => {
                if let Some(doubt) = self.doubt(py) {
                    error.value(py).setattr("args", (format!("{}\nSo far, {doubt}", error.value(py)),))?;
                }
            }
            Err(_) => {}
        }
        outcome
    }

    fn close(&self, py: Python<'_>) {
        py.detach(|| self.0.close());
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_details))]
    fn __exit__(&self, py: Python<'_>, _details: &Any<'_>) {
        self.close(py);
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.0)
    }
}
