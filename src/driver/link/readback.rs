//! Reading what the glass shows from the module's memory.

use super::delivery::Link;
use crate::driver::page::CELLS;
use crate::driver::plan::{Counter, Insist, Trust, slot_bit, slots, visible};
use crate::error::{Error, Result, suspect_wiring};
use crate::screen::Screen;

impl Link {
    pub(super) fn require_readable_ram(&self) -> Result<()> {
        self.require_readable()?;
        let refusal = "a picture cannot be read back, as no datasheet says what a read gives in graphic mode; show text \
                       first, or look at the screen attribute";
        self.planner().wanted().picture().map_or(Ok(()), |_| Err(Error::Unsupported(refusal.into())))
    }

    pub fn read_screen(&mut self) -> Result<Screen> {
        self.require_readable_ram()?;
        let (mut ddram, mut cgram) = ([b' '; CELLS], [0; CELLS]);
        let mut addresses: Vec<u8> = visible(self.planner().wanted()).collect();
        addresses.sort_unstable();
        addresses.dedup();
        self.read_memory(Counter::Ddram, &addresses, &mut ddram)?;

        let wiring = self.planner().target().wiring.clone();
        let font = self.planner().wanted().font();
        let mut rows = vec![];
        // Each chip of a 40x4 has its own copy of the glyphs.
        for (index, chip) in addresses.chunk_by(|a, b| a >> 7 == b >> 7).enumerate() {
            let codes = || chip.iter().map(|&address| ddram[usize::from(address)]);
            // A screen full of blocks reads like lines that nothing drives, but its status does not.
            if codes().all(|code| wiring.is_floating(code)) && wiring.is_floating(self.read_status_of(Some(index))?[0])
            {
                self.planner_mut().doubt(Trust::None);
                let who = if index == 0 { "the module" } else { "the module's second chip, on e2," };
                return Err(suspect_wiring(&format!("{who} does not reply: its lines float")));
            }
            let used = codes().fold(0, |slots, code| slots | slot_bit(font, code));
            let slots = slots(font).filter(|slot| used >> slot & 1 == 1);
            rows.extend(slots.flat_map(|slot| ((chip[0] & 0x80) + slot * 8..).take(font.height())));
        }
        self.read_memory(Counter::Cgram, &rows, &mut cgram)?;
        let screen = |chip: usize| self.planner().screen_with(&ddram, &cgram.as_chunks().0[2 * chip]);
        Ok(match self.planner().target().module.chips() {
            1 => screen(0),
            _ => Screen::of_halves(screen(0), screen(1), false),
        })
    }

    pub fn verify(&mut self) -> Result<Vec<(usize, usize)>> {
        let mut wrong = self.read_screen()?.changed_cells(&self.planner().screen());
        wrong.retain(|&(row, column)| !self.planner().wanted().keeps(row, column));
        Ok(wrong)
    }

    /// Brings the module up to date, without breaking into a run of ordinary raw instructions.
    fn settle(&mut self) -> Result<()> {
        self.connect()?;
        let planner = self.planner();
        if planner.in_raw_run() && planner.trust() == Trust::Full { Ok(()) } else { self.plan(Insist::Nothing) }
    }

    /// Fills `memory` at the sorted `addresses`.
    fn read_memory(&mut self, counter: fn(u8) -> Counter, addresses: &[u8], memory: &mut [u8]) -> Result<()> {
        if addresses.is_empty() {
            return Ok(());
        }
        let runs = || addresses.chunk_by(|&a, &b| a + 1 == b && b != 0x40);
        let bytes =
            self.read(Link::settle, |planner| planner.read_runs(runs().map(|run| (counter(run[0]), run.len()))))?;
        let (mut bytes, dummies) = (bytes.into_iter(), self.planner().target().dummy_reads());
        for run in runs() {
            for (&address, byte) in run.iter().zip(bytes.by_ref().skip(dummies)) {
                memory[usize::from(address)] = byte;
            }
        }
        Ok(())
    }
}
