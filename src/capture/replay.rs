//! A recording played into the emulator.

use std::path::Path;

use super::Recording;
use super::channels::{Channel, Channels};
use super::refusal::refuse;
use crate::InterruptCheck;
use crate::emulator::{Emulator, EmulatorOptions, Playback, Start};
use crate::error::{Error, Result};
use crate::module::{Bus, Module, Signal, Wiring};
use crate::named::list;

/// Enough changes to hold an initialisation on any bus, and some text.
const OPENING_CHANGES: u64 = 30_000;
const CHANGES_BETWEEN_INTERRUPT_CHECKS: u64 = 1 << 16;

/// How to [`replay`] a recording.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// The emulator to play into. Its bus and I²C address are found from the recording where they are not given.
    pub emulator: EmulatorOptions,
    /// Signals whose channels have unusual names. `None` leaves a signal out.
    pub channels: Vec<(Signal, Option<Channel>)>,
    /// For a file that states no rate.
    pub sample_rate_hz: Option<f64>,
    /// Ends a long replay with [`Error::Interrupted`] when it returns true.
    pub interrupted: InterruptCheck,
}

impl Default for ReplayOptions {
    fn default() -> ReplayOptions {
        let emulator = EmulatorOptions { log_limit: 100_000, ..EmulatorOptions::default() };
        ReplayOptions { emulator, channels: vec![], sample_rate_hz: None, interrupted: || false }
    }
}

/// Decodes a logic-analyser file. The emulator that it returns has the screen, the log and the violations.
pub fn replay(path: &Path, module: &Module, options: &ReplayOptions) -> Result<Emulator> {
    if options.emulator.wiring.bus.is_some() {
        Wiring::new(module, &options.emulator.wiring)?;
    }
    let recording = Recording::open(path, options.sample_rate_hz)?;
    let unclear = |cause: String| {
        let found = list(recording.channels().iter().map(|name| format!("{name:?}")));
        let example = "channels={\"rs\": \"NAME\", ...} or --channel rs=NAME";
        refuse(path, format!("{cause}. Its channels are {found}; name the bus, or map them with {example}"))
    };
    let channels = Channels::new(recording.channels(), &options.channels).map_err(unclear)?;
    let stated = recording.comment().split_whitespace().find_map(|word| word.strip_prefix("bus=")?.parse().ok());
    let bus: Bus = match options.emulator.wiring.bus.or(stated) {
        Some(bus) => bus,
        None => channels.guess_bus(module, has_eight_data_lines(&recording, &channels)?).map_err(unclear)?,
    };
    if !module.controller().buses().contains(&bus) {
        return Err(unclear(format!("it seems to show the {bus} bus, which {} lacks", module.name())));
    }
    let mut emulator_options = options.emulator.clone();
    emulator_options.wiring.bus = Some(bus);
    let signals = channels.assign(module, bus).map_err(unclear)?;
    let player = Player { recording: &recording, module, emulator_options, signals, interrupted: options.interrupted };

    let emulator = player.play(player.find_start(bus)?, u64::MAX)?.emulator().clone();
    if emulator.log().is_empty() && options.emulator.log_limit > 0 {
        let at = if bus.uses_i2c() { " at the module's address" } else { "" };
        return Err(unclear(format!("it holds no {bus} transfer{at}")));
    }
    Ok(emulator)
}

/// Visits the first `limit` changes.
fn read_some(
    recording: &Recording,
    mask: u64,
    limit: u64,
    mut visit: impl FnMut(u64, u64) -> Result<()>,
) -> Result<()> {
    let mut count = 0;
    let outcome = recording.read(mask, &mut |time_ns, levels| {
        count += 1;
        if count > limit { Err(Error::Interrupted) } else { visit(time_ns, levels) }
    });
    if count > limit { Ok(()) } else { outcome }
}

/// Probes that were left unconnected are often called D0 to D3 too, but they never change.
fn has_eight_data_lines(recording: &Recording, channels: &Channels<'_>) -> Result<bool> {
    let Some(mask) = channels.low_data_mask() else { return Ok(false) };
    let mut samples = 0;
    read_some(recording, mask, 3, |_, _| {
        samples += 1;
        Ok(())
    })?;
    Ok(samples == 3)
}

struct Player<'a> {
    recording: &'a Recording,
    module: &'a Module,
    emulator_options: EmulatorOptions,
    signals: Vec<(Signal, usize)>,
    interrupted: InterruptCheck,
}

impl Player<'_> {
    /// Tries the opening of the recording from each state that the module may have been in.
    fn find_start(&self, bus: Bus) -> Result<Start> {
        if self.play(Start::PoweredOn, OPENING_CHANGES)?.saw_initialisation() {
            return Ok(Start::PoweredOn);
        }
        let violations = |start| Ok::<_, Error>(self.play(start, OPENING_CHANGES)?.emulator().violation_count());
        let out_of_step = bus.is_four_bit() && violations(Start::BetweenHalves)? < violations(Start::Initialised)?;
        Ok(if out_of_step { Start::BetweenHalves } else { Start::Initialised })
    }

    fn play(&self, start: Start, most_changes: u64) -> Result<Playback> {
        let signals: Vec<Signal> = self.signals.iter().map(|&(signal, _)| signal).collect();
        let mut options = self.emulator_options.clone();
        if most_changes != u64::MAX {
            options.log_limit = most_changes as usize;
        }
        let mut playback = Playback::new(self.module, &options, &signals, self.recording.resolution_ns(), start)?;
        let mask = self.signals.iter().fold(0, |mask, (_, index)| mask | 1 << index);
        let mut count: u64 = 0;
        read_some(self.recording, mask, most_changes, |time_ns, levels| {
            let high = self.signals.iter().filter(|(_, index)| levels >> index & 1 == 1);
            playback.sample(time_ns, high.fold(0, |all, (signal, _)| all | signal.bit()));
            count += 1;
            let stop = count.is_multiple_of(CHANGES_BETWEEN_INTERRUPT_CHECKS) && (self.interrupted)();
            if stop { Err(Error::Interrupted) } else { Ok(()) }
        })?;
        Ok(playback)
    }
}
