//! Reading the module's memory back, and healing it.

use super::Display;
use super::dialect::Target;
use super::encode::{self, slot_bit};
use super::mirror::{Counter, Mirror, Trust};
use super::plan::Insist;
use super::program::{INCREMENT, Program};
use crate::error::{Error, Result, suspect_wiring};
use crate::module::Register;
use crate::screen::Screen;

impl Mirror {
    /// Adds reads of `count` bytes from `start`, after the dummy read if the controller needs one.
    pub(super) fn read_from(&mut self, target: &Target, start: Counter, count: usize, program: &mut Program) {
        program.command(start.instruction());
        program.read(Register::Data, count + usize::from(target.dialect.habits().dummy_read));
        self.counter_is_sure = false;
    }
}

impl Display {
    /// What the module's own memory holds, read over the bus.
    pub fn read_screen(&mut self) -> Result<Screen> {
        let (mut ddram, mut cgram) = ([b' '; 128], [0; 64]);
        let mut addresses: Vec<u8> = encode::visible(&self.wanted).collect();
        addresses.sort_unstable();
        addresses.dedup();
        self.read_memory(Counter::Ddram, &addresses, &mut ddram)?;

        let codes = || addresses.iter().map(|&address| ddram[usize::from(address)]);
        // A screen full of blocks reads like lines that nothing drives, but its status does not.
        let wiring = self.target.wiring.clone();
        if codes().all(|code| wiring.is_floating(code)) && wiring.is_floating(self.read_status()?) {
            self.mirror.doubt(Trust::None);
            return Err(suspect_wiring("the module does not reply: its lines float"));
        }
        let font = self.wanted.font();
        let used = codes().fold(0, |slots, code| slots | slot_bit(font, code));
        let slots = encode::slots(font).filter(|slot| used >> slot & 1 == 1);
        let rows: Vec<u8> = slots.flat_map(|slot| (slot * 8..).take(font.height())).collect();
        self.read_memory(Counter::Cgram, &rows, &mut cgram)?;
        Ok(self.mirror.screen(&self.target, &ddram, &cgram))
    }

    /// The row and column of each cell whose code or glyph in the module is not what the driver sent.
    pub fn verify(&mut self) -> Result<Vec<(usize, usize)>> {
        Ok(self.read_screen()?.changed_cells(&self.screen()))
    }

    /// Initialises the module again and puts back the text, glyphs, cursor and settings.
    /// An adapter that was unplugged is opened again.
    pub fn restore(&mut self) -> Result<()> {
        self.link.check_open()?;
        let was_connected = self.link.is_connected();
        match self.start_afresh() {
            // The adapter may have gone and come back unnoticed, so that only its old handle is dead.
            Err(_) if was_connected && !self.link.is_connected() => self.start_afresh(),
            outcome => outcome,
        }
    }

    fn start_afresh(&mut self) -> Result<()> {
        self.program.ops.clear();
        self.mirror.doubt(Trust::None);
        self.update(Insist::Nothing)
    }

    pub(super) fn require_readable(&self) -> Result<()> {
        self.link.check_open()?;
        let refusal = |reason| Err(Error::Unsupported(format!("the module cannot be read: {reason}")));
        self.target.wiring.unreadable().map_or(Ok(()), refusal)
    }

    /// Brings the module up to date, without breaking into a run of ordinary raw instructions.
    fn settle(&mut self) -> Result<()> {
        self.connect()?;
        if self.in_raw_run && self.mirror.trust == Trust::Full { Ok(()) } else { self.plan(Insist::Nothing) }
    }

    /// Fills `memory` at the sorted `addresses`, and leaves the address counter and the entry mode as they were.
    fn read_memory(&mut self, counter: fn(u8) -> Counter, addresses: &[u8], memory: &mut [u8]) -> Result<()> {
        if addresses.is_empty() {
            return Ok(());
        }
        let runs = || addresses.chunk_by(|&a, &b| a + 1 == b && b != 0x40);
        let bytes = self.read(Self::settle, |target, mirror, program| {
            let (before, entry_mode) = (mirror.counter, mirror.applied.entry_mode);
            mirror.set_entry_mode(INCREMENT, program);
            runs().for_each(|run| mirror.read_from(target, counter(run[0]), run.len(), program));
            mirror.set_entry_mode(entry_mode, program);
            mirror.point(before, program);
        })?;
        let (mut bytes, dummies) = (bytes.into_iter(), usize::from(self.target.dialect.habits().dummy_read));
        for run in runs() {
            for (&address, byte) in run.iter().zip(bytes.by_ref().skip(dummies)) {
                memory[usize::from(address)] = byte;
            }
        }
        Ok(())
    }
}
