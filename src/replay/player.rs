//! A recording played into the emulator.

use std::path::Path;

use super::channels::{Channel, Channels};
use super::i2c_survey::Survey;
use crate::InterruptCheck;
use crate::emulator::{Emulator, EmulatorOptions, Playback, Start};
use crate::error::{Error, Result};
use crate::module::{Bus, Module, Signal, Wiring, WiringOptions};
use crate::named::list;
use crate::waveform::{Recording, refuse};

/// Enough writes to hold an initialisation and some text.
const OPENING_WRITES: usize = 200;
/// Ends the opening of a recording that does little but read.
const OPENING_TRANSFERS: usize = 50_000;
const OPENING_LOG_LIMIT: usize = 2 * OPENING_TRANSFERS;
const CHANGES_BETWEEN_CHECKS: u64 = 1 << 12;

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
    let known = options.emulator.wiring.bus.or(stated);
    let bus: Bus = match known {
        Some(bus) => bus,
        None => channels.guess_bus(module, has_eight_data_lines(&recording, &channels)?).map_err(unclear)?,
    };
    if !module.controller().buses().contains(&bus) {
        return Err(unclear(format!("it seems to show the {bus} bus, which {} lacks", module.name())));
    }
    let signals = channels.assign(module, bus).map_err(unclear)?;
    let mut player = Player { recording: &recording, module, options: options.clone(), signals };
    let mut wiring = WiringOptions { bus: Some(bus), ..options.emulator.wiring.clone() };
    if bus.uses_i2c() {
        let mut survey = Survey::default();
        player.visit(|_, _, levels| {
            survey.sample(levels);
            !survey.has_seen_plenty(wiring.address.unwrap_or(bus.addresses()[0]))
        })?;
        let address = survey.choose(wiring.address, bus).map_err(|cause| refuse(path, cause))?;
        wiring.address = Some(address);
        if known.is_none() && bus.is_backpack() && survey.looks_like_mcp23008(address) {
            wiring.bus = Some(Bus::Mcp23008);
        }
    }
    player.options.emulator.wiring = wiring;

    let start = player.find_start(bus)?;
    let emulator = player.play(start, options.emulator.log_limit, |_, _| false)?.emulator().clone();
    if emulator.log_length() == 0 && emulator.violation_count() == 0 && options.emulator.log_limit > 0 {
        return Err(unclear(format!("it holds no {} transfer", emulator.wiring().bus())));
    }
    Ok(emulator)
}

/// Visits the changes until `visit` returns false.
fn read_while(recording: &Recording, mask: u64, mut visit: impl FnMut(u64, u64) -> Result<bool>) -> Result<()> {
    let mut enough = false;
    let outcome = recording.read(mask, &mut |time_ns, levels| {
        enough = !visit(time_ns, levels)?;
        if enough { Err(Error::Interrupted) } else { Ok(()) }
    });
    if enough { Ok(()) } else { outcome }
}

/// Probes that were left unconnected are often called D0 to D3 too, but they never change.
fn has_eight_data_lines(recording: &Recording, channels: &Channels<'_>) -> Result<bool> {
    let Some(mask) = channels.low_data_mask() else { return Ok(false) };
    let mut samples = 0;
    read_while(recording, mask, |_, _| {
        samples += 1;
        Ok(samples < 3)
    })?;
    Ok(samples == 3)
}

struct Player<'a> {
    recording: &'a Recording,
    module: &'a Module,
    options: ReplayOptions,
    signals: Vec<(Signal, usize)>,
}

impl Player<'_> {
    /// Tries the opening of the recording from each state that the module may have been in.
    fn find_start(&self, bus: Bus) -> Result<Start> {
        let (cold, _) = self.play_opening(Start::PoweredOn { settled_ns: 0 })?;
        if let Some(settled_ns) = cold.initialisation_ns() {
            return Ok(Start::PoweredOn { settled_ns });
        }
        if !bus.is_four_bit() && bus != Bus::Spi {
            return Ok(Start::Initialised);
        }
        let (whole, length) = self.play_opening(Start::Initialised)?;
        let cut = self.play(Start::MidTransfer, OPENING_LOG_LIMIT, |_, changes| changes >= length)?;
        Ok(if cut.strangeness() < whole.strangeness() { Start::MidTransfer } else { Start::Initialised })
    }

    /// Also returns how many changes the opening has, or the most there can be if it is the whole recording.
    fn play_opening(&self, start: Start) -> Result<(Playback, u64)> {
        let mut length = u64::MAX;
        let playback = self.play(start, OPENING_LOG_LIMIT, |playback, changes| {
            if playback.writes().len() >= OPENING_WRITES || playback.emulator().log_length() >= OPENING_TRANSFERS {
                length = changes;
            }
            length == changes
        })?;
        Ok((playback, length))
    }

    /// Plays the recording until `enough`, which gets the count of changes now and then, says so.
    fn play(&self, start: Start, log_limit: usize, mut enough: impl FnMut(&Playback, u64) -> bool) -> Result<Playback> {
        let signals: Vec<Signal> = self.signals.iter().map(|&(signal, _)| signal).collect();
        let options = EmulatorOptions { log_limit, ..self.options.emulator.clone() };
        let mut playback = Playback::new(self.module, &options, &signals, self.recording.resolution_ns(), start)?;
        self.visit(|changes, time_ns, levels| {
            playback.sample(time_ns, levels);
            !(changes.is_multiple_of(CHANGES_BETWEEN_CHECKS) && enough(&playback, changes))
        })?;
        Ok(playback)
    }

    /// Gives `visit` the count, the time and the [`Signal`] bits of each change, until it returns false.
    fn visit(&self, mut visit: impl FnMut(u64, u64, u32) -> bool) -> Result<()> {
        let mask = self.signals.iter().fold(0, |mask, (_, index)| mask | 1 << index);
        let mut changes: u64 = 0;
        read_while(self.recording, mask, |time_ns, levels| {
            changes += 1;
            if changes.is_multiple_of(CHANGES_BETWEEN_CHECKS) && (self.options.interrupted)() {
                return Err(Error::Interrupted);
            }
            let high = self.signals.iter().filter(|(_, index)| levels >> index & 1 == 1);
            Ok(visit(changes, time_ns, high.fold(0, |all, (signal, _)| all | signal.bit())))
        })
    }
}
