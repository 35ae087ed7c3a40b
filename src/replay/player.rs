//! Plays changes into the emulator, once it is settled what they mean.

use crate::emulator::{Emulator, EmulatorOptions, LogEntry, Playback, Sample, Start};
use crate::error::{Error, Result};
use crate::module::{Line, Module};
use crate::screen::Screen;
use crate::waveform::{Change, Gather};

/// Too few to overflow the log or the history between two reports.
pub const CHANGES_AT_ONCE: usize = 1024;

/// What a stretch of a recording added.
#[cfg_attr(not(feature = "python"), expect(dead_code, reason = "only the command line reads it"))]
pub struct Progress {
    pub log: Vec<LogEntry>,
    pub screens: Vec<(u64, Screen)>,
}

pub type Report<'a> = &'a mut (dyn FnMut(Progress) -> Result<()> + Send);

/// Two channels that can each be `signal`, and the refusal in case they differ.
#[derive(Clone)]
pub struct Rivals {
    pub signal: Line,
    pub mask: u64,
    pub refusal: Error,
}

/// One way to read a recording.
#[derive(Clone)]
pub struct Reading {
    pub options: EmulatorOptions,
    /// Each signal's probe.
    pub lines: Vec<(Line, usize)>,
    pub rivals: Vec<Rivals>,
    pub resolution_ns: u64,
    pub start: Start,
}

pub struct Player {
    pub playback: Playback,
    signals: Gather,
    rivals: Vec<Rivals>,
    latest: Option<Change>,
    /// The screens that began before this have been reported.
    reported_ns: u64,
}

impl Player {
    pub fn new(module: &Module, reading: &Reading) -> Result<Player> {
        let recorded = reading.lines.iter().fold(0, |all, (signal, _)| all | signal.bit());
        Ok(Player {
            playback: Playback::new(module, &reading.options, recorded, reading.resolution_ns, reading.start)?,
            signals: Gather::new(reading.lines.iter().map(|&(signal, probe)| (probe, signal.bit().into()))),
            rivals: reading.rivals.clone(),
            latest: None,
            reported_ns: 0,
        })
    }

    pub fn emulator(&self) -> &Emulator {
        self.playback.emulator()
    }

    pub fn play(&mut self, changes: &[Change], report: &mut Option<Report<'_>>) -> Result<()> {
        for changes in changes.chunks(CHANGES_AT_ONCE) {
            self.check_rivals(changes)?;
            self.playback.play(changes.iter().map(|change| Sample {
                time_ns: change.time_ns,
                levels: self.signals.apply(change.levels) as u32,
                unknown: if change.unknown == 0 { 0 } else { self.signals.apply(change.unknown) as u32 },
            }));
            self.report(report, false)?;
        }
        Ok(())
    }

    /// The last log entry and the last screen may still change, until the recording `has_ended`.
    pub fn report(&mut self, report: &mut Option<Report<'_>>, has_ended: bool) -> Result<()> {
        let Some(report) = report else { return Ok(()) };
        let mut screens = self.emulator().history_since(self.reported_ns);
        screens.truncate(screens.len() - usize::from(!has_ended));
        // One that was reported comes again if it is back after a flicker.
        screens.retain(|&(since_ns, _)| since_ns >= self.reported_ns);
        self.reported_ns = screens.last().map_or(self.reported_ns, |&(since_ns, _)| since_ns + 1);
        let log = self.playback.take_log(usize::from(!has_ended));
        if log.is_empty() && screens.is_empty() { Ok(()) } else { report(Progress { log, screens }) }
    }

    /// Strobes and clocks must agree throughout. Other lines need to only when the module takes them.
    fn check_rivals(&mut self, changes: &[Change]) -> Result<()> {
        if self.rivals.is_empty() {
            return Ok(());
        }
        for &after in changes {
            let before = self.latest.replace(after).unwrap_or(after);
            let taken = self
                .playback
                .lines_taken(self.signals.apply(before.levels) as u32, self.signals.apply(after.levels) as u32);
            for Rivals { signal, mask, refusal } in &self.rivals {
                let is_latched = Line::data().contains(signal) || matches!(signal, Line::Rs | Line::Mosi);
                let state = if is_latched && *signal != Line::Mosi { before } else { after };
                let differ = (state.levels & mask).count_ones() == 1 && state.unknown & mask == 0;
                if differ && (!is_latched || taken & signal.bit() != 0) {
                    return Err(refusal.clone());
                }
            }
        }
        Ok(())
    }
}
