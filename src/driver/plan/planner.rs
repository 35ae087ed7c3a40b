//! The plan's state: the page that is wanted, the mirror of the module, and the instructions from one to the other.

use std::borrow::Cow;

use super::dialect::{Mode, Target};
use super::difference::Insist;
use super::mirror::{Counter, Mirror, Trust};
use super::pair::Pair;
use super::program::{INCREMENT, Program, entry_mode};
use super::waits::Waits;
use super::warnings::Warnings;
use crate::bus::Op;
use crate::driver::page::{CELLS, Page};
use crate::error::Result;
use crate::module::Register;
use crate::screen::{Legend, Screen};

/// How far the program has got with the page.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Behind,
    Planned,
    /// Raw instructions came last, and the next must find the address and the mode that they left.
    InRawRun,
}

#[derive(Clone)]
pub(crate) struct Planner {
    target: Target,
    wanted: Page,
    progress: Progress,
    /// Keeps the display switched off, whatever is wanted.
    asleep: bool,
    mirror: Mirror,
    program: Program,
    pair: Option<Pair>,
    warnings: Warnings,
}

impl Planner {
    pub fn new(target: &Target, wanted: &Page, waits: Option<Waits>) -> Planner {
        let (target, wanted) = (target.clone(), wanted.clone());
        let (mirror, program) = (Mirror::new(&wanted), Program::new(&target.module, &target.wiring, waits));
        let pair = (target.module.chips() == 2).then(|| Pair::new(&target.module, target.wiring.bus()));
        Planner {
            target,
            wanted,
            progress: Progress::Planned,
            asleep: false,
            mirror,
            program,
            pair,
            warnings: Warnings::default(),
        }
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    /// The last page given, with what raw instructions have done to it since.
    pub fn wanted(&self) -> &Page {
        &self.wanted
    }

    pub fn want(&mut self, page: &Page) {
        // A raw instruction may have changed the very register that seems to hold its value already.
        if self.mirror.has_raw_look && page.switches().times_configured != self.wanted.switches().times_configured {
            self.doubt(Trust::Garbled);
        }
        (self.wanted, self.progress) = (page.clone(), Progress::Behind);
    }

    /// Unlike [`want`](Self::want), the same page again does not end a run of raw instructions.
    pub fn want_if_new(&mut self, page: &Page) {
        if *page != self.wanted {
            self.want(page);
        }
    }

    pub fn set_asleep(&mut self, asleep: bool) {
        if std::mem::replace(&mut self.asleep, asleep) != asleep {
            self.progress = Progress::Behind;
        }
    }

    /// Whether the page has changes that are in no program yet.
    pub fn is_behind(&self) -> bool {
        self.progress == Progress::Behind
    }

    pub fn in_raw_run(&self) -> bool {
        self.progress == Progress::InRawRun
    }

    pub fn begin_raw_run(&mut self) {
        self.progress = Progress::InRawRun;
    }

    pub fn trust(&self) -> Trust {
        self.mirror.trust
    }

    pub fn doubt(&mut self, trust: Trust) {
        self.mirror.doubt(trust);
    }

    /// The instructions that are waiting to be sent. Whoever adds one that changes the module must [`doubt`](Self::doubt).
    pub fn program(&mut self) -> &mut Program {
        &mut self.program
    }

    /// The program as it goes on the bus. Ask once for each program.
    pub fn outgoing(&mut self) -> Cow<'_, [Op]> {
        match &mut self.pair {
            Some(pair) => pair.route(&self.program).into(),
            None => self.program.ops().into(),
        }
    }

    pub fn waits(&self) -> Waits {
        self.program.waits()
    }

    /// Adds the instructions that bring the module to what is wanted.
    pub fn update(&mut self, insist: Insist) {
        let on = self.wanted.switches().on;
        self.wanted.switches_mut().on &= !self.asleep;
        let fallbacks = self.mirror.update(&self.target, &self.wanted, insist, &mut self.program);
        self.wanted.switches_mut().on = on;
        self.warnings.note(&self.wanted, fallbacks);
        self.progress = Progress::Planned;
    }

    /// Adds instructions that set every register again, and with `rewrite` has the next update write every cell.
    pub fn revive(&mut self, rewrite: bool) {
        match self.wanted.picture() {
            Some(_) => self.mirror.revive_graphics(&self.target, &mut self.program),
            None => self.mirror.revive(&self.target, rewrite, &mut self.program),
        }
    }

    /// Adds the barest start, which only reaches whole bytes in the ordinary instruction set.
    pub fn wake(&mut self) {
        self.program.blind(|program| self.target.dialect.wake(&self.target, self.wanted.config(), program));
    }

    /// Refuses a page on which some character would show as a plainer one.
    pub fn check_exact(&self, page: &Page) -> Result<()> {
        super::warnings::refuse(page, &self.mirror.encode(page).fallbacks)
    }

    /// Notes the warnings that `page` will give once it is planned.
    pub fn foresee_warnings(&mut self, page: &Page) {
        self.warnings.note(page, self.mirror.encode(page).fallbacks);
    }

    /// The screen that `page` will give.
    pub fn foresee_screen(&self, page: &Page) -> Screen {
        let mut planner = self.clone();
        planner.asleep &= *page == self.wanted;
        planner.want(page);
        planner.update(Insist::Nothing);
        planner.screen()
    }

    /// Becomes a copy of `other`, apart from the warnings.
    pub fn follow(&mut self, other: &Planner) {
        *self = Planner { warnings: std::mem::take(&mut self.warnings), ..other.clone() };
    }

    pub fn swap_warnings(&mut self, other: &mut Planner) {
        std::mem::swap(&mut self.warnings, &mut other.warnings);
    }

    pub fn take_warning(&mut self) -> Option<String> {
        self.warnings.take()
    }

    pub fn legend(&self) -> &Legend {
        &self.mirror.legend
    }

    /// What the module shows once the program has run.
    pub fn screen(&self) -> Screen {
        self.screen_with(&self.mirror.ddram, &self.mirror.cgram.bytes)
    }

    /// The screen that these memories give, with everything else as last planned.
    pub fn screen_with(&self, ddram: &[u8; CELLS], cgram: &[u8; 64]) -> Screen {
        self.mirror.screen(&self.target, ddram, cgram)
    }

    /// Adds bytes as they are, and follows what they do.
    pub fn write_raw(&mut self, register: Register, bytes: &[u8]) {
        if self.wanted.picture().is_some() {
            // Too little is known of the graphic mode to follow them, so the next update starts again.
            bytes.iter().for_each(|&byte| self.program.write(register, byte));
            return self.doubt(Trust::Disturbed);
        }
        self.program.turn_to(self.wanted.cursor());
        for &byte in bytes {
            self.program.write(register, byte);
            self.mirror.follow(&self.target, &mut self.wanted, register, byte);
        }
        self.mirror.applied.clone_from(&self.wanted);
    }

    /// Adds reads of `count` bytes from the address counter on.
    pub fn read_raw(&mut self, count: usize) {
        if self.mirror.mode != Mode::default() {
            return self.program.read(Register::Data, count);
        }
        // A read straight after a write would be stale, and not every controller's address is known after one.
        self.read_from(self.mirror.counter, count);
        self.mirror.point(self.mirror.counter_after(count), &mut self.program);
    }

    /// Puts the cursor where a raw read has left the address counter.
    pub fn follow_raw_read(&mut self) {
        if let Counter::Ddram(address) = self.mirror.counter {
            self.wanted.move_cursor_to(address);
            self.mirror.applied.move_cursor_to(address);
        }
    }

    /// Adds reads of `count` bytes from `start`, after the controller's dummy reads.
    pub fn read_from(&mut self, start: Counter, count: usize) {
        start.set(&mut self.program);
        self.program.read(Register::Data, self.target.dummy_reads() + count);
        self.mirror.counter_is_sure = false;
    }

    /// Adds reads of several runs, and leaves the address counter and the entry mode as they were.
    pub fn read_runs(&mut self, runs: impl Iterator<Item = (Counter, usize)>) {
        let (before, entry) = (self.mirror.counter, self.mirror.applied.switches().raw_entry);
        self.mirror.set_entry_mode(INCREMENT, &mut self.program);
        runs.for_each(|(start, count)| self.read_from(start, count));
        self.mirror.set_entry_mode(entry_mode(entry), &mut self.program);
        self.mirror.point(before, &mut self.program);
    }
}
