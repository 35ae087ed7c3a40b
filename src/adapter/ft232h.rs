//! An open FT232H, or a channel of an FT2232H.
//!
//! The `ftdi` crate's own executor purges replies, ignores timeouts and pulses the pins.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use ftdi::BitMode;
use ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};

use super::AdapterInfo;
use super::listing::Opened;
use crate::error::{Error, Result};

/// Many times the longest batch.
const TIMEOUT: Duration = Duration::from_millis(900);
const ECHO_TIMEOUT: Duration = Duration::from_millis(60);
/// Any value but the chip's own 16 would do: finding it at open says that we left the chip in MPSSE mode.
const LATENCY_MS: u8 = 15;
const UNKNOWN_OPCODE: u8 = 0xAA;
const SEND_IMMEDIATE: u8 = 0x87;
const BAD_COMMAND: u8 = 0xFA;

pub(crate) struct Ft232h {
    device: Opened,
    info: AdapterInfo,
}

impl Ft232h {
    /// Claims the adapter. It takes commands after `init`.
    pub fn open(info: &AdapterInfo) -> Result<Ft232h> {
        let mut device = Opened::new(info)?;
        // SAFETY: the context lives as long as the device, and nothing else is using it.
        let context = unsafe { &mut *device.libftdi_context() };
        context.usb_read_timeout = TIMEOUT.as_millis() as i32;
        context.usb_write_timeout = TIMEOUT.as_millis() as i32;
        // A batch is then one transfer.
        device.set_write_chunksize(1 << 17);
        Ok(Ft232h { device, info: info.clone() })
    }

    fn silent_error(&self) -> Error {
        Error::NoResponse(format!(
            "the {} {} does not answer; replug it and call restore()",
            self.info.chip(),
            self.info.url()
        ))
    }

    /// libftdi's errors do not tell a timeout from an unplug, but the time that they took does.
    fn transfer_error(&self, started: Instant) -> Error {
        if started.elapsed() >= TIMEOUT { self.silent_error() } else { self.info.gone_error() }
    }

    fn read_within(&mut self, mut replies: &mut [u8], timeout: Duration) -> Result<()> {
        let started = Instant::now();
        while !replies.is_empty() {
            // Judged by when the read began, so that a host that was suspended still collects its reply.
            let last_try = started.elapsed() > timeout;
            // An empty read is only the latency timer: the engine is still working through the batch.
            let count = self.device.read(replies).map_err(|_| self.transfer_error(started))?;
            replies = &mut replies[count..];
            if count == 0 && last_try {
                return Err(self.silent_error());
            }
        }
        Ok(())
    }

    /// Whether the engine is running and in step with us.
    fn echoes(&mut self, timeout: Duration) -> Result<bool> {
        let mut reply = [0; 2];
        self.send(&[UNKNOWN_OPCODE, SEND_IMMEDIATE])?;
        match self.read_within(&mut reply, timeout) {
            Err(Error::NoResponse(_)) => Ok(false),
            outcome => outcome.map(|()| reply == [BAD_COMMAND, UNKNOWN_OPCODE]),
        }
    }
}

impl MpsseCmdExecutor for Ft232h {
    type Error = Error;

    fn init(&mut self, _: &MpsseSettings) -> Result<()> {
        // Setting the bit mode floats the pins, which a display takes for a strobe. So it is left alone if it is right.
        if self.device.latency_timer().is_ok_and(|latency_ms| latency_ms == LATENCY_MS) && self.echoes(ECHO_TIMEOUT)? {
            return Ok(());
        }
        let device = &mut self.device;
        (device.set_bitmode(0, BitMode::Reset))
            .and_then(|()| device.set_bitmode(0, BitMode::Mpsse))
            .and_then(|()| device.usb_set_event_char(None))
            .and_then(|()| device.usb_set_error_char(None))
            .and_then(|()| device.set_flow_control(ftdi::FlowControl::RtsCts))
            .and_then(|()| device.set_latency_timer(LATENCY_MS))
            .and_then(|()| device.usb_purge_buffers())
            .map_err(|_| self.info.gone_error())?;
        if self.echoes(TIMEOUT / 2)? { Ok(()) } else { Err(self.silent_error()) }
    }

    fn send(&mut self, commands: &[u8]) -> Result<()> {
        let started = Instant::now();
        self.device.write_all(commands).map_err(|_| self.transfer_error(started))
    }

    fn recv(&mut self, replies: &mut [u8]) -> Result<()> {
        self.read_within(replies, TIMEOUT)
    }
}
