//! One display's way to its module: operations go out in batches, each proved by its replies.

use std::sync::Arc;
use std::time::Duration;

use super::backend::Endpoint;
use super::sharing::Claim;
use crate::bus::{Batch, ClockLimit, Encoder, Op, Reading};
use crate::driver::page::Switches;
use crate::driver::plan::Target;
use crate::error::{Error, Result, invalid, lock};
use crate::module::{Bus, Pin, Wiring};

/// How often an interrupt is looked for while the host sleeps.
const SLEEP_SLICE_NS: u64 = 50_000_000;

/// Asked between the batches of a long call whether to stop it.
pub type InterruptCheck = fn() -> bool;

pub(crate) struct Transport {
    endpoint: Endpoint,
    wiring: Wiring,
    claim: Arc<Claim>,
    encoder: Encoder,
    /// The opening of the adapter that our pins were set up in.
    opening: u64,
    /// The spare pins that the next batch drives from its first command, and which of them high.
    preset: (u16, u16),
    interrupted: InterruptCheck,
}

/// The bit of `pin`, unless it is among those `taken`.
pub(crate) fn spare_mask(pin: Pin, taken: u16) -> Result<u16> {
    let mask = pin.adapter_mask()?;
    if taken & mask != 0 {
        let free = crate::choices::list(Pin::on_adapter().filter(|pin| pin.mask() & taken == 0));
        return Err(invalid!("{pin} is in use by a display; the spare pins are {free}"));
    }
    Ok(mask)
}

impl Transport {
    pub fn new(endpoint: Endpoint, target: &Target, clock: ClockLimit, interrupted: InterruptCheck) -> Transport {
        let wiring = target.wiring.clone();
        let (claim, encoder) = (Claim::new(&endpoint, &wiring), Encoder::new(&target.module, wiring.clone(), clock));
        Transport { endpoint, wiring, claim, encoder, opening: 0, preset: (0, 0), interrupted }
    }

    pub fn endpoint(&self) -> &Endpoint {
        &self.endpoint
    }

    pub fn check_open(&self) -> Result<()> {
        self.claim.check_open()
    }

    pub fn claim(&self) -> Arc<Claim> {
        self.claim.clone()
    }

    pub(super) fn replace_interrupt_check(&mut self, check: InterruptCheck) -> InterruptCheck {
        std::mem::replace(&mut self.interrupted, check)
    }

    /// Closes an adapter that has been unplugged since its last transfer, so that the next opens it again.
    pub fn notice_unplug(&self) {
        if let Ok(shared) = self.claim.adapter() {
            let mut adapter = lock(&shared);
            if adapter.executor.is_some() && self.endpoint.was_unplugged() {
                adapter.disconnect(Duration::ZERO);
            }
        }
    }

    /// Gives the levels that must hold from the first command of the next batch.
    pub(super) fn preset(&mut self, switches: Switches, spare_pins: &[(Pin, Option<bool>)]) {
        let pins_at =
            |level| spare_pins.iter().filter(|pin| pin.1 == Some(level)).fold(0, |all, pin| all | pin.0.mask());
        self.preset = (pins_at(false) | pins_at(true), pins_at(true));
        self.encoder.preset_backlight(switches.backlight, switches.light());
    }

    pub fn is_connected(&self) -> bool {
        self.claim.adapter().is_ok_and(|adapter| lock(&adapter).executor.is_some())
    }

    /// Opens the adapter if it is not open, and says whether that has happened since the last call.
    pub fn connect(&mut self) -> Result<bool> {
        let shared = self.claim.adapter()?;
        let mut adapter = lock(&shared);
        adapter.connect()?;
        Ok(std::mem::replace(&mut self.opening, adapter.openings) != adapter.openings)
    }

    /// Whether a pulse on /RES would reset another display too.
    pub fn shares_reset(&self) -> Result<bool> {
        let shared = self.claim.adapter()?;
        Ok(lock(&shared).others(&self.claim).iter().any(|other| other.reset_pin & self.claim.reset_pin != 0))
    }

    /// Takes `pin` as a spare one, unless a display uses it.
    pub fn claim_spare(&self, pin: Pin) -> Result<()> {
        let shared = self.claim.adapter()?;
        let taken = lock(&shared)
            .others(&self.claim)
            .iter()
            .fold(self.wiring.adapter_pins(), |pins, other| pins | other.pins());
        let mask = spare_mask(pin, taken)?;
        *lock(&self.claim.spare_pins) |= mask;
        Ok(())
    }

    /// Runs `ops`, and returns what they read. It stops after a batch in which a busy check fails.
    pub fn run(&mut self, mut ops: &[Op]) -> Result<Vec<Reading>> {
        let mut readings = vec![];
        while !ops.is_empty() {
            let (taken, sleep_ns, fresh) = self.run_batch(ops)?;
            let too_early = fresh.iter().any(Reading::is_failed_check);
            readings.extend(fresh);
            ops = if too_early { &[] } else { &ops[taken..] };
            for slept_ns in (0..sleep_ns).step_by(SLEEP_SLICE_NS as usize) {
                self.check_interrupt()?;
                self.endpoint.sleep(Duration::from_nanos(SLEEP_SLICE_NS.min(sleep_ns - slept_ns)));
            }
            if !ops.is_empty() {
                self.check_interrupt()?;
            }
        }
        Ok(readings)
    }

    /// Not called under the adapter's lock, as the check may run the caller's own code.
    fn check_interrupt(&self) -> Result<()> {
        if (self.interrupted)() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Returns how many operations it ran, how long the host must then sleep, and what was read.
    fn run_batch(&mut self, ops: &[Op]) -> Result<(usize, u64, Vec<Reading>)> {
        let shared = self.claim.adapter()?;
        let adapter = &mut *lock(&shared);
        // Another thread may have taken the adapter over while this one waited for it.
        self.check_open()?;
        let Some(executor) = adapter.executor.as_mut().filter(|_| adapter.openings == self.opening) else {
            return Err(Error::Disconnected("the adapter was lost during this call; call restore()".into()));
        };
        let mut batch = Batch::new(adapter.port);
        let (spare, high) = std::mem::take(&mut self.preset);
        batch.take_over(std::mem::take(&mut adapter.abandoned), self.wiring.adapter_pins() | spare);
        batch.preset(spare, high);
        let taken = self.encoder.encode(ops, &mut batch);
        batch.finish();
        let mut replies = vec![0; batch.reply_count()];
        if let Err(error) = executor.xfer(batch.bytes(), &mut replies) {
            adapter.disconnect(Duration::from_nanos(batch.longest_ns()));
            return Err(error);
        }
        adapter.port = batch.port();
        Ok((taken, batch.sleep_ns(), batch.decode(&replies).ok_or_else(|| self.no_acknowledge())?))
    }

    fn no_acknowledge(&self) -> Error {
        let joined = if self.wiring.bus() == Bus::I2c && self.wiring.unreadable().is_none() {
            "D1 to D2, and module pin 8 to pin 9"
        } else {
            "D1 to D2"
        };
        Error::NoResponse(format!(
            "nothing acknowledged I²C address 0x{:02X}; check the address, the power and the pull-ups, and join \
             {joined}. `chardisplay doctor` scans the bus",
            self.wiring.address().unwrap_or_default()
        ))
    }
}
