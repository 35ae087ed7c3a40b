//! How a page reaches the module: plan the difference, send it, and cope with failure.

use super::transport::Transport;
use crate::bus::{Op, Reading};
use crate::driver::plan::{Insist, Planner, Trust, program::Program};
use crate::error::{Result, suspect_wiring};
use crate::module::{BacklightChip, Pin, Register, Signal};

/// Where no sheet gives a wait, this is the longest that drivers use.
const AFTER_RESET_NS: u64 = 1_000_000;

/// Keeps one module in step with its planner's page. The other files here build on its methods.
pub(crate) struct Link {
    planner: Planner,
    transport: Transport,
    spare_pins: Vec<(Pin, Option<bool>)>,
    /// Whether the last program that ran found the module busy.
    found_busy: bool,
    /// Whether the next start may skip the power-on wait.
    powered: bool,
}

impl Link {
    pub fn new(planner: Planner, transport: Transport, powered: bool) -> Link {
        Link { planner, transport, spare_pins: vec![], found_busy: false, powered }
    }

    pub fn planner(&self) -> &Planner {
        &self.planner
    }

    pub fn planner_mut(&mut self) -> &mut Planner {
        &mut self.planner
    }

    pub fn program(&mut self) -> &mut Program {
        self.planner.program()
    }

    pub fn transport(&self) -> &Transport {
        &self.transport
    }

    /// Brings the module to what is wanted, now.
    pub fn update(&mut self, insist: Insist) -> Result<()> {
        self.plan(insist)?;
        self.send()
    }

    /// Sends whatever has been held back.
    pub fn flush(&mut self) -> Result<()> {
        if self.planner.is_behind() { self.update(Insist::Nothing) } else { self.send() }
    }

    /// Initialises the module again, and puts everything back.
    pub fn restore(&mut self) -> Result<()> {
        self.across_a_replug(|link| {
            link.forget();
            link.update(Insist::Nothing)
        })
    }

    /// Tries `call` twice if need be, as the adapter may have gone and come back so that only its old handle is dead.
    pub(super) fn across_a_replug<T>(&mut self, call: impl Fn(&mut Link) -> Result<T>) -> Result<T> {
        self.transport.check_open()?;
        let was_connected = self.transport.is_connected();
        match call(self) {
            Err(_) if was_connected && !self.transport.is_connected() => call(self),
            outcome => outcome,
        }
    }

    /// Runs `call` for a thread that is not the user's, and so has no interrupts to look for.
    pub fn uninterrupted<T>(&mut self, call: impl FnOnce(&mut Link) -> T) -> T {
        let usual = self.transport.replace_interrupt_check(|| false);
        let outcome = call(self);
        self.transport.replace_interrupt_check(usual);
        outcome
    }

    fn forget(&mut self) {
        self.program().discard();
        self.planner.doubt(Trust::None);
    }

    /// Opens the adapter if need be.
    pub fn connect(&mut self) -> Result<()> {
        if self.transport.connect()? {
            self.forget();
        }
        Ok(())
    }

    /// Adds the instructions that bring the module to what is wanted.
    pub(super) fn plan(&mut self, insist: Insist) -> Result<()> {
        self.connect()?;
        if self.planner.trust() == Trust::None {
            self.take_the_bus()?;
        }
        self.planner.update(insist);
        Ok(())
    }

    /// Sets the pins up and waits as if the module had just been powered, which it may have been.
    pub(super) fn take_the_bus(&mut self) -> Result<()> {
        let (facts, wiring) = (self.planner.target().module.facts(), &self.planner.target().wiring);
        let may_reset = wiring.pin(Signal::Res).is_some() && !self.planner.wanted().keeps_old_text();
        let resets = may_reset && !self.transport.shares_reset()?;
        self.attach();
        if !std::mem::take(&mut self.powered) {
            self.program().wait(facts.power_on_ns as u32);
        }
        self.find_backlight_chip()?;
        if !resets {
            return self.find_phase();
        }
        self.program().push(Op::Reset);
        self.program().wait(facts.after_reset_ns.unwrap_or(AFTER_RESET_NS) as u32);
        Ok(())
    }

    pub(super) fn attach(&mut self) {
        self.transport.preset(self.planner.wanted().switches(), &self.spare_pins);
        self.program().push(Op::Attach);
        self.set_spare_pins();
    }

    /// A Grove RGB has one of two, and its name need not say which.
    fn find_backlight_chip(&mut self) -> Result<()> {
        let wiring = &self.planner.target().wiring;
        let (Some(_), Some(own_address)) = (wiring.backlight_chip, wiring.address()) else { return Ok(()) };
        let addresses = BacklightChip::ALL.map(BacklightChip::address);
        addresses.into_iter().chain([own_address]).for_each(|address| self.program().push(Op::Knock(address)));
        let answered: Vec<bool> = self.run()?.iter().map(|reading| reading.byte == 0).collect();
        match BacklightChip::ALL.into_iter().zip(&answered).find(|&(_, &answered)| answered) {
            Some((chip, _)) => self.program().push(Op::UseBacklight(chip)),
            None if answered.last() == Some(&true) => {
                let [first, second] = addresses;
                return Err(suspect_wiring(&format!(
                    "the LCD answers, but no backlight chip does at 0x{first:02X} or 0x{second:02X} (a module without \
                     one is aip31068-16x2)"
                )));
            }
            // The first write will say that the whole module is missing.
            None => {}
        }
        Ok(())
    }

    /// Where no instruction brings the halves of a 4-bit bus into step, the part ID shows whether they are.
    pub(super) fn find_phase(&mut self) -> Result<()> {
        let (facts, wiring) = (self.planner.target().module.facts(), &self.planner.target().wiring);
        let reads_halves = wiring.bus().is_four_bit() && wiring.unreadable().is_none();
        let Some(part_id) = facts.part_id.filter(|_| reads_halves) else { return Ok(()) };
        self.program().read(Register::Command, 4);
        let bytes = Reading::bytes(&self.run()?);
        let id_is_whole = bytes[1..].iter().any(|byte| byte & 0x7F == part_id);
        let id_is_split = bytes[1..].windows(2).any(|pair| (pair[0] & 0x07) << 4 | pair[1] >> 4 == part_id);
        if id_is_split && !id_is_whole {
            self.program().push(Op::HalfRead);
        }
        Ok(())
    }

    /// Runs the program once. After a failure nothing about the module is known.
    pub(super) fn run(&mut self) -> Result<Vec<Reading>> {
        let outcome = self.transport.run(&self.planner.outgoing());
        self.program().discard();
        outcome.inspect_err(|_| self.planner.doubt(Trust::None))
    }

    /// Runs the program, and returns what it read, or `None` if the module was too slow and needs a redraw.
    fn run_checked(&mut self) -> Result<Option<Vec<u8>>> {
        let readings = self.run()?;
        if let Some(emulator) = self.transport.endpoint().emulator() {
            emulator.suggest_names(self.planner.legend());
        }
        let found_busy_before = std::mem::replace(&mut self.found_busy, readings.iter().any(Reading::is_failed_check));
        if !self.found_busy {
            return Ok(Some(Reading::bytes(&readings)));
        }
        self.planner.doubt(Trust::None);
        // A 4-bit bus that is out of step reads as busy too, so the waits get a second chance.
        if !found_busy_before || self.program().lengthen_waits() {
            return Ok(None);
        }
        self.found_busy = false;
        Err(suspect_wiring("the busy flag stays set, so the default waits are back in use"))
    }

    /// Runs the program, and repairs the screen if the module turns out to have slowed.
    pub(super) fn send(&mut self) -> Result<()> {
        while self.run_checked()?.is_none() {
            self.plan(Insist::Nothing)?;
        }
        Ok(())
    }

    /// Sends what `prepare` leaves pending together with the reads that `add` adds, and returns their bytes.
    pub(super) fn read(&mut self, prepare: fn(&mut Link) -> Result<()>, add: impl Fn(&mut Planner)) -> Result<Vec<u8>> {
        self.require_readable()?;
        loop {
            prepare(self)?;
            add(&mut self.planner);
            if let Some(bytes) = self.run_checked()? {
                return Ok(bytes);
            }
        }
    }

    pub(super) fn require_readable(&self) -> Result<()> {
        self.transport.check_open()?;
        self.planner.target().require_readable()
    }

    /// Spare pins work whether or not the module answers, so that a relay can always be switched off.
    pub fn write_pin(&mut self, pin: Pin, level: Option<bool>, in_batch: bool) -> Result<()> {
        self.note_pin(pin, level)?;
        self.connect()?;
        self.set_spare_pins();
        if in_batch { Ok(()) } else { self.run().map(drop) }
    }

    /// Takes a spare pin, whose level goes out with the next attach or the next change of any.
    pub fn note_pin(&mut self, pin: Pin, level: Option<bool>) -> Result<()> {
        self.transport.claim_spare(pin)?;
        self.spare_pins.retain(|&(other, _)| other != pin);
        self.spare_pins.push((pin, level));
        Ok(())
    }

    pub fn read_pin(&mut self, pin: Pin, in_batch: bool) -> Result<bool> {
        self.transport.claim_spare(pin)?;
        self.connect()?;
        if in_batch {
            self.flush()?;
        }
        self.set_spare_pins();
        self.program().push(Op::GetPin(pin));
        Ok(self.run()?.last().is_some_and(|reading| reading.byte == 1))
    }

    /// Sets them all, as the adapter may have lost them. A pin that is right already costs nothing.
    fn set_spare_pins(&mut self) {
        self.spare_pins.iter().for_each(|&(pin, level)| self.planner.program().push(Op::SetPin { pin, level }));
    }
}
