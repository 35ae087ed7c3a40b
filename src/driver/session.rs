//! How every call reaches the module: edit what is wanted, plan the difference, send it, and cope with failure.

use super::Display;
use super::dialect::{Target, US2066_PART_ID};
use super::encode;
use super::mirror::{Mirror, Trust};
use super::plan::Insist;
use super::program::{MOST_LENGTHENING, Program};
use super::wanted::Wanted;
use crate::bus::{Op, Reading};
use crate::error::{Result, invalid, suspect_wiring};
use crate::module::{Family, Register, Signal};
use crate::named::list;

const AFTER_RESET_NS: u32 = 1_000_000;

impl Display {
    /// Applies `change` whole or not at all, and sends the result unless a batch is open.
    pub(super) fn edit(&mut self, insist: Insist, change: impl FnOnce(&mut Wanted) -> Result<()>) -> Result<()> {
        self.link.check_open()?;
        let mut wanted = self.wanted.clone();
        change(&mut wanted)?;
        if self.strict {
            let fallbacks = self.mirror.encode(&wanted).fallbacks;
            if !fallbacks.is_empty() {
                return Err(invalid!("{}, or turn strict off", explain(&wanted, &fallbacks, false)));
            }
        }
        (self.wanted, self.in_raw_run, self.unsent) = (wanted, false, true);
        // Inside a batch only the outcome matters, and clearing first would flicker.
        if self.batch_depth > 0 { Ok(()) } else { self.update(insist) }
    }

    /// Brings the module to what is wanted, now.
    pub(super) fn update(&mut self, insist: Insist) -> Result<()> {
        self.plan(insist)?;
        self.send()
    }

    /// Opens the adapter if need be.
    pub(crate) fn connect(&mut self) -> Result<()> {
        if self.link.connect()? {
            self.program.ops.clear();
            self.mirror.doubt(Trust::None);
        }
        Ok(())
    }

    /// Adds the instructions that bring the module to what is wanted.
    pub(super) fn plan(&mut self, insist: Insist) -> Result<()> {
        self.connect()?;
        if self.mirror.trust == Trust::None {
            self.take_the_bus()?;
        }
        let fallbacks = self.mirror.update(&self.target, &self.wanted, insist, &mut self.program);
        let new: Vec<_> = fallbacks.iter().copied().filter(|fallback| !self.fallbacks.contains(fallback)).collect();
        if !new.is_empty() {
            self.warning = Some(explain(&self.wanted, &new, true));
        }
        (self.fallbacks, self.in_raw_run, self.unsent) = (fallbacks, false, false);
        Ok(())
    }

    /// Sets the pins up and waits as if the module had just been powered, which it may have been.
    pub(super) fn take_the_bus(&mut self) -> Result<()> {
        self.program.push(Op::Attach);
        self.set_spare_pins();
        let Target { module, wiring, .. } = &self.target;
        if !std::mem::take(&mut self.powered) {
            self.program.wait(module.facts().power_on_ns as u32);
        }
        if wiring.pin(Signal::Res).is_some() && !self.link.shares_reset()? {
            self.program.push(Op::Reset);
            self.program.wait(AFTER_RESET_NS);
        } else if module.family() == Family::Us2066 && wiring.bus().is_four_bit() && wiring.unreadable().is_none() {
            self.find_us2066_phase()?;
        }
        Ok(())
    }

    /// Without /RES no instruction brings the US2066's halves into step, but its part ID shows whether they are.
    fn find_us2066_phase(&mut self) -> Result<()> {
        self.program.read(Register::Command, 4);
        let bytes = Reading::bytes(&self.run()?);
        let id_is_whole = bytes[1..].iter().any(|byte| byte & 0x7F == US2066_PART_ID);
        let id_is_split = bytes[1..].windows(2).any(|pair| pair[0] & 0x07 == 2 && pair[1] >> 4 == 1);
        if id_is_split && !id_is_whole {
            self.program.push(Op::HalfRead);
        }
        Ok(())
    }

    /// Runs the program once. After a failure nothing about the module is known.
    pub(super) fn run(&mut self) -> Result<Vec<Reading>> {
        let outcome = self.link.run(&self.program.ops);
        self.program.ops.clear();
        if outcome.is_err() {
            self.mirror.doubt(Trust::None);
        }
        outcome
    }

    /// Runs the program, and returns what it read, or `None` if the module was too slow and needs a redraw.
    fn run_checked(&mut self) -> Result<Option<Vec<u8>>> {
        let readings = self.run()?;
        if let Some(emulator) = self.link.endpoint.emulator() {
            emulator.suggest_names(&self.mirror.legend);
        }
        let found_busy_before = std::mem::replace(&mut self.found_busy, readings.iter().any(Reading::is_failed_check));
        if !self.found_busy {
            return Ok(Some(Reading::bytes(&readings)));
        }
        self.mirror.doubt(Trust::None);
        // A 4-bit bus that is out of step reads as busy too, so the waits get a second chance.
        if !found_busy_before {
            return Ok(None);
        }
        let (waits, defaults) = (self.waits(), self.program.defaults);
        self.program.waits =
            waits.zip(defaults, |wait_ns, default_ns| (2 * wait_ns).min(MOST_LENGTHENING * default_ns).max(wait_ns));
        if self.waits() != waits {
            return Ok(None);
        }
        (self.program.waits, self.found_busy) = (defaults, false);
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
    pub(super) fn read(
        &mut self,
        prepare: fn(&mut Display) -> Result<()>,
        add: impl Fn(&Target, &mut Mirror, &mut Program),
    ) -> Result<Vec<u8>> {
        self.require_readable()?;
        loop {
            prepare(self)?;
            add(&self.target, &mut self.mirror, &mut self.program);
            if let Some(bytes) = self.run_checked()? {
                return Ok(bytes);
            }
        }
    }
}

/// Says which characters cannot be shown, why, and what to do.
fn explain(wanted: &Wanted, fallbacks: &[(char, char)], shown: bool) -> String {
    let name = |&(character, plain): &(char, char)| {
        let name = format!("{character:?} (U+{:04X})", character as u32);
        if shown { format!("{name} as {plain:?}") } else { name }
    };
    let alphabet = wanted.alphabet();
    let (crowded, unknown): (Vec<_>, Vec<_>) =
        fallbacks.iter().partition(|(character, _)| alphabet.shape(*character).is_some());
    let verb = if shown { "showing" } else { "cannot show" };
    let mut sentences = vec![];
    if !crowded.is_empty() {
        let (names, slots) = (list(crowded.into_iter().map(name)), encode::slots(wanted.font()).count());
        sentences.push(format!(
            "{verb} {names}: only {slots} characters from outside ROM {} fit on the screen at once; use fewer",
            wanted.font().rom.name()
        ));
    }
    if !unknown.is_empty() {
        let names = list(unknown.into_iter().map(name));
        sentences.push(format!("{verb} {names}: no dots are known; give some with define_glyph"));
    }
    sentences.join(". Also ")
}
