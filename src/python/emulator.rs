//! `chardisplay.Emulator` and its faults.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use super::arguments::{self, Any, byte, count, flag, integer, parsed, signal};
use super::errors::{detached, file_error};
use super::screen::{self, Screen};
use super::values::{LogEntry, Violation};
use super::waiting;
use crate::{EmulatorOptions, Fault};

/// A module on a simulated FT232H, in virtual time.
#[pyclass(frozen, weakref, dict, module = "chardisplay")]
pub(super) struct Emulator(pub crate::Emulator);

/// A count of bytes to read. No module holds anywhere near the limit.
fn read_count(value: &Any<'_>) -> PyResult<usize> {
    integer::<u16>("count", "0 to 65535", value).map(usize::from)
}

fn clock(clock_hz: Option<&Any<'_>>) -> PyResult<Option<u32>> {
    clock_hz.map(arguments::hertz).transpose()
}

#[pymethods]
impl Emulator {
    #[new]
    #[pyo3(signature = (
        module, *, bus=None, pins=None, address=None, slowness=1.0, rom=None, backpack=None,
        backlight_active_low=None, command_ns=None, log_limit=None, trace_limit=None, beside=None, part=None,
        powered=false, clock_hz=None, adapter="ft232h"
    ))]
    #[expect(clippy::too_many_arguments, reason = "these are Python's keyword arguments")]
    fn new(
        module: &Any<'_>,
        bus: Option<&str>,
        pins: Option<&Any<'_>>,
        address: Option<&Any<'_>>,
        slowness: f64,
        rom: Option<&str>,
        backpack: Option<&str>,
        backlight_active_low: Option<bool>,
        command_ns: Option<&Any<'_>>,
        log_limit: Option<&Any<'_>>,
        trace_limit: Option<&Any<'_>>,
        beside: Option<&Emulator>,
        part: Option<&Any<'_>>,
        powered: bool,
        clock_hz: Option<&Any<'_>>,
        adapter: &str,
    ) -> PyResult<Emulator> {
        let usual = EmulatorOptions::default();
        let number = |name, value: Option<&Any<'_>>, usual| value.map_or(Ok(usual), |value| count(name, value));
        let module = parsed("module", module)?;
        let options = EmulatorOptions {
            wiring: arguments::wiring(bus, pins, address, backpack, backlight_active_low)?,
            rom: arguments::rom(&module, rom)?,
            slowness,
            command_ns: number("command_ns", command_ns, usual.command_ns as usize)? as u64,
            log_limit: number("log_limit", log_limit, usual.log_limit)?,
            trace_limit: number("trace_limit", trace_limit, usual.trace_limit)?,
            beside: beside.map(|other| other.0.clone()),
            part: part.map(|part| parsed("part", part)).transpose()?,
            powered,
            adapter: adapter.parse()?,
            clock_hz: clock(clock_hz)?,
        };
        Ok(Emulator(crate::Emulator::new(&module, &options)?))
    }

    #[getter]
    fn module(&self) -> &str {
        self.0.module().name()
    }

    #[getter]
    fn bus(&self) -> &'static str {
        self.0.wiring().bus().name()
    }

    #[getter]
    fn screen(&self) -> Screen {
        Screen(self.0.screen())
    }

    /// Wait for text or a pattern to be in the screen, a list to equal it, or a function to accept it.
    #[pyo3(signature = (expected, timeout_s=2.0))]
    fn wait_for(&self, expected: &Any<'_>, timeout_s: f64) -> PyResult<Screen> {
        waiting::wait_for(expected, timeout_s, waiting::following(expected.py(), &self.0))
    }

    #[getter]
    fn history(&self, py: Python<'_>) -> Vec<(u64, Screen)> {
        py.detach(|| self.0.history()).into_iter().map(|(time_ns, screen)| (time_ns, Screen(screen))).collect()
    }

    #[getter]
    fn violations(&self) -> Vec<Violation> {
        self.0.violations().into_iter().map(Violation).collect()
    }

    #[getter]
    fn violation_count(&self) -> u64 {
        self.0.violation_count()
    }

    #[getter]
    fn violation_counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.violation_counts().into_iter().map(|(rule, count)| (rule.name(), count)).into_py_dict(py)
    }

    /// Return each rule that was broken, with its count and its first few violations.
    fn describe_violations(&self) -> String {
        self.0.describe_violations()
    }

    #[getter]
    fn log(&self) -> Vec<LogEntry> {
        self.0.log().into_iter().map(LogEntry).collect()
    }

    /// Forget the log, the violations and the screens so far.
    fn clear_history(&self) {
        self.0.clear_history();
    }

    #[getter]
    fn registers<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.registers().into_py_dict(py)
    }

    #[getter]
    fn now_ns(&self) -> u64 {
        self.0.now_ns()
    }

    /// Let time pass, and fix the moment of the next direct call.
    fn advance(&self, seconds: f64) -> PyResult<()> {
        let impossible =
            |_| PyValueError::new_err(format!("cannot advance by {seconds} s; give a finite time from 0 up"));
        self.0.advance(Duration::try_from_secs_f64(seconds).map_err(impossible)?);
        Ok(())
    }

    #[getter]
    fn slowness(&self) -> f64 {
        self.0.slowness()
    }

    #[setter]
    fn set_slowness(&self, slowness: f64) -> PyResult<()> {
        Ok(self.0.set_slowness(slowness)?)
    }

    #[getter]
    fn part(&self) -> &'static str {
        self.0.part().name()
    }

    #[setter]
    fn set_part(&self, part: &Any<'_>) -> PyResult<()> {
        parsed("part", part).map(|part| self.0.set_part(part))
    }

    #[getter]
    fn clock_hz(&self) -> Option<u32> {
        self.0.clock_hz()
    }

    #[setter]
    fn set_clock_hz(&self, clock_hz: Option<&Any<'_>>) -> PyResult<()> {
        Ok(self.0.set_clock_hz(clock(clock_hz)?)?)
    }

    #[getter]
    fn usb_transfers(&self) -> u64 {
        self.0.usb_transfers()
    }

    #[getter]
    fn faults(&self) -> Faults {
        Faults(self.0.clone())
    }

    /// Write the latest changes on the wires to a VCD file.
    fn save_vcd(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let write = || {
            let mut file = BufWriter::new(File::create(&path)?);
            self.0.write_vcd(&mut file).and_then(|()| file.flush())
        };
        py.detach(write).map_err(|error| file_error(error, &path))?;
        if self.0.trace_overflowed() {
            let message = c"the VCD file holds only the latest changes; give the Emulator a larger trace_limit for all";
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), message, 1)?;
        }
        Ok(())
    }

    /// Change the module's input lines, all at one instant. None lets a line float.
    #[pyo3(signature = (**levels))]
    fn set_pins(&self, levels: Option<&Bound<'_, PyDict>>) -> PyResult<()> {
        let changes = arguments::by_signal("levels", levels.map(Bound::as_any), |level| flag("a level", level))?;
        Ok(self.0.set_lines(&changes)?)
    }

    /// Return the level of each line, with the module's replies.
    fn get_pins<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.get_lines().into_iter().map(|(signal, high)| (signal.name(), u8::from(high))).into_py_dict(py)
    }

    /// Make one I²C write. Without `stop`, the next transfer begins with a repeated START.
    #[pyo3(signature = (address, data, *, stop=true))]
    fn i2c_write(&self, py: Python<'_>, address: &Any<'_>, data: &Any<'_>, stop: bool) -> PyResult<()> {
        let (address, data) = (byte("address", address)?, arguments::bytes("data", data)?);
        detached(py, || self.0.i2c_send(address, &data, stop))
    }

    /// Make one I²C read. Without `stop`, the next transfer begins with a repeated START.
    #[pyo3(signature = (address, count, *, stop=true))]
    fn i2c_read(&self, py: Python<'_>, address: &Any<'_>, count: &Any<'_>, stop: bool) -> PyResult<Vec<u8>> {
        let (address, count) = (byte("address", address)?, read_count(count)?);
        detached(py, || self.0.i2c_receive(address, count, stop))
    }

    /// Send one SPI frame, and return the module's bits.
    #[pyo3(signature = (data, bits=None, *, mode=3, select=true))]
    fn spi_transfer(
        &self,
        py: Python<'_>,
        data: &Any<'_>,
        bits: Option<&Any<'_>>,
        mode: i64,
        select: bool,
    ) -> PyResult<Vec<u8>> {
        let data = arguments::bytes("data", data)?;
        let bits = bits.map_or(Ok(data.len() * 8), |bits| count("bits", bits))?;
        detached(py, || self.0.spi_exchange(&data, bits, mode, select))
    }

    /// Run MPSSE commands on the simulated adapter, and return their replies.
    fn mpsse_transfer(&self, py: Python<'_>, commands: &Any<'_>) -> PyResult<Vec<u8>> {
        let commands = arguments::bytes("commands", commands)?;
        detached(py, || self.0.mpsse_transfer(&commands))
    }

    /// Return this emulator with whole instructions, registers, slowness and faults going to one chip of a 40x4.
    fn chip(&self, index: &Any<'_>) -> PyResult<Emulator> {
        Ok(Emulator(self.0.chip(count("index", index)?)?))
    }

    /// Hand the controller an instruction, past the bus.
    fn command(&self, byte: &Any<'_>) -> PyResult<()> {
        self::byte("an instruction", byte).map(|byte| self.0.command(byte))
    }

    /// Hand the controller data, past the bus.
    fn data(&self, bytes: &Any<'_>) -> PyResult<()> {
        arguments::bytes("data", bytes).map(|bytes| self.0.data(&bytes))
    }

    /// Read the busy flag (bit 7) and the address counter, past the bus.
    fn read_status(&self) -> u8 {
        self.0.read_status()
    }

    /// Read RAM past the bus.
    fn read_data(&self, count: &Any<'_>) -> PyResult<Vec<u8>> {
        read_count(count).map(|count| self.0.read_data(count))
    }

    /// Return the level on a pin of the simulated adapter.
    fn adapter_pin(&self, pin: &Any<'_>) -> PyResult<bool> {
        Ok(self.0.adapter_pin(parsed("pin", pin)?)?)
    }

    /// Pull an input of the simulated adapter to ground, as a button would, or let it go.
    #[pyo3(signature = (pin, grounded=true))]
    fn ground_adapter_pin(&self, pin: &Any<'_>, grounded: bool) -> PyResult<()> {
        Ok(self.0.ground_adapter_pin(parsed("pin", pin)?, grounded)?)
    }

    fn _repr_png_(&self) -> Vec<u8> {
        self.0.screen().png()
    }

    #[pyo3(signature = (**_filters))]
    fn _repr_mimebundle_<'py>(&self, py: Python<'py>, _filters: Option<&Bound<'py, PyDict>>) -> PyResult<Any<'py>> {
        screen::notebook_picture(py, &self.0.screen())
    }

    fn __str__(&self) -> String {
        self.0.screen().to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Emulator {}, {}>", self.module(), self.bus())
    }
}

/// The faults that an emulator can be given.
#[pyclass(frozen, module = "chardisplay")]
pub(super) struct Faults(crate::Emulator);

#[pymethods]
impl Faults {
    /// Let a glitch write whatever is on the lines.
    fn stray_strobe(&self) -> PyResult<()> {
        Ok(self.0.inject(Fault::StrayStrobe)?)
    }

    /// Change the code in a cell.
    #[pyo3(signature = (row, column, code=None))]
    fn corrupt_cell(&self, row: &Any<'_>, column: &Any<'_>, code: Option<&Any<'_>>) -> PyResult<()> {
        let code = code.map(|code| byte("code", code)).transpose()?;
        Ok(self.0.inject(Fault::CorruptCell { row: count("row", row)?, column: count("column", column)?, code })?)
    }

    /// Cut the module's power for a moment.
    fn power_cycle(&self) -> PyResult<()> {
        Ok(self.0.inject(Fault::PowerCycle)?)
    }

    /// Make the busy flag always read as this level.
    fn stuck_busy_flag(&self, level: &Any<'_>) -> PyResult<()> {
        Ok(self.0.inject(Fault::StuckBusyFlag(flag("level", level)?))?)
    }

    /// Short a line to the supply (1) or to ground (0).
    fn stuck_line(&self, signal: &Any<'_>, level: &Any<'_>) -> PyResult<()> {
        Ok(self.0.inject(Fault::Stuck(self::signal(signal)?, flag("level", level)?))?)
    }

    /// Take a wire away.
    fn open_line(&self, signal: &Any<'_>) -> PyResult<()> {
        Ok(self.0.inject(Fault::Open(self::signal(signal)?))?)
    }

    /// Cross two wires.
    fn swapped_lines(&self, first: &Any<'_>, second: &Any<'_>) -> PyResult<()> {
        Ok(self.0.inject(Fault::Swapped(signal(first)?, signal(second)?))?)
    }

    /// Make the I²C device ignore its address.
    fn no_acknowledge(&self) -> PyResult<()> {
        Ok(self.0.inject(Fault::NoAcknowledge)?)
    }

    /// Make SCL take this long to rise, as long wires do.
    fn slow_rise(&self, seconds: f64) -> PyResult<()> {
        let impossible = |_| PyValueError::new_err(format!("a rise cannot take {seconds} s; give a time from 0 up"));
        Ok(self.0.inject(Fault::SlowRise(Duration::try_from_secs_f64(seconds).map_err(impossible)?))?)
    }

    /// Take the module away.
    fn no_module(&self) -> PyResult<()> {
        Ok(self.0.inject(Fault::NoModule)?)
    }

    /// Unplug the adapter, now or after some more USB transfers.
    #[pyo3(signature = (after_transfers=None))]
    fn unplug(&self, after_transfers: Option<&Any<'_>>) -> PyResult<()> {
        let transfers = after_transfers.map_or(Ok(0), |transfers| count("after_transfers", transfers))?;
        Ok(self.0.inject(Fault::Unplug(transfers as u64))?)
    }

    /// Mend the wires, free the busy flag and plug the adapter back in.
    fn repair(&self) {
        self.0.repair();
    }
}
