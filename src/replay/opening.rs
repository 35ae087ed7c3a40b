//! Tries the opening of a recording in each way that it can be read, and picks the one that makes sense.

use std::path::{Path, PathBuf};

use super::channels::{Channels, Layout};
use super::i2c_survey::Survey;
use super::options::ReplayOptions;
use super::player::{CHANGES_AT_ONCE, Player, Reading, Rivals};
use crate::choices::list;
use crate::emulator::{Emulator, EmulatorOptions, Playback, Start};
use crate::error::{Error, Result, invalid};
use crate::module::{Bus, Line, Module};
use crate::waveform::{Change, Gather, Summary, quoted, refuse};

/// Enough writes to hold an initialisation and some text.
const OPENING_WRITES: usize = 200;
/// Ends the opening of a recording that does little but read.
const OPENING_TRANSFERS: usize = 50_000;
const CHANGES_BETWEEN_CHECKS: usize = 4 * CHANGES_AT_ONCE;
const LISTED_CHANNELS: usize = 24;

/// Goes through the changes from the first, until the visitor returns false.
pub type Scan<'a> = &'a dyn Fn(&mut dyn FnMut(&[Change]) -> Result<bool>) -> Result<()>;

/// What is known of a recording from its header.
pub struct Setup {
    pub module: Module,
    pub layout: Layout,
    pub options: ReplayOptions,
    path: PathBuf,
    bus_is_guessed: bool,
    /// For messages.
    channel_list: String,
    remedy: &'static str,
}

/// A reading, and what speaks for it.
pub struct Choice {
    pub reading: Reading,
    /// Whether the recording begins with an initialisation, and goes on to text.
    pub is_evident: bool,
    /// Whether the recording goes on after its opening.
    pub is_complete: bool,
}

/// Why there is no choice.
pub enum Doubt {
    /// There is no traffic for the module.
    Idle(Error),
    Refused(Error),
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Doubt {
        Doubt::Refused(error)
    }
}

impl From<Doubt> for Error {
    fn from((Doubt::Idle(error) | Doubt::Refused(error)): Doubt) -> Error {
        error
    }
}

impl Setup {
    /// Without a `module`, the recording must name one.
    pub fn new(path: &Path, summary: &Summary, module: Option<&Module>, options: &ReplayOptions) -> Result<Setup> {
        let stated =
            |key: &str| summary.comment.split_whitespace().find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
        let own_module = stated("module").and_then(|name| name.parse::<Module>().ok());
        let unnamed = || invalid!("{} does not name its module; give `module`, as in hd44780-16x2", path.display());
        let module = module.or(own_module.as_ref()).ok_or_else(unnamed)?.clone();
        let mut options = options.clone();
        let own_rom = stated("rom").and_then(|name| name.parse().ok());
        options.emulator.rom = options.emulator.rom.or(own_rom.filter(|rom| module.controller().roms().contains(rom)));

        let mut names: Vec<String> =
            summary.wires.iter().take(LISTED_CHANNELS).map(|wire| quoted(&wire.label())).collect();
        let unlisted = summary.wires.len() - names.len();
        names.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
        let channel_list = list(names);
        let remedy = match summary.wires.iter().any(|wire| wire.width > 1) {
            true => r#"give `bus`, or map them with `channels={"rs": "NAME"}` and `channels={"db": "VECTOR"}`"#,
            false => r#"give `bus`, or map them with `channels={"rs": "NAME"}`"#,
        };
        let known = options.emulator.wiring.bus.or_else(|| stated("bus")?.parse().ok());
        let layout = Channels::new(summary, &options).and_then(|channels| {
            let bus = known.map_or_else(|| channels.guess_bus(&module), Ok)?;
            if !module.controller().buses().contains(&bus) {
                return Err(format!("it seems to show the {bus} bus, which {} lacks", module.name()));
            }
            channels.lay_out(&module, bus, known.is_none())
        });
        let layout = layout.map_err(|cause| unclear(path, &cause, &channel_list, remedy))?;
        Ok(Setup {
            module,
            layout,
            options,
            path: path.to_owned(),
            bus_is_guessed: known.is_none(),
            channel_list,
            remedy,
        })
    }

    fn unclear(&self, cause: &str) -> Error {
        unclear(&self.path, cause, &self.channel_list, self.remedy)
    }

    /// What the emulator is to allow for, given the recording's own resolution.
    pub fn judged_resolution_ns(&self, resolution_ns: u64) -> u64 {
        if self.options.timing { resolution_ns } else { u64::MAX }
    }

    pub fn check_for_traffic(&self, emulator: &Emulator) -> Result<()> {
        if emulator.log_length() == 0 && emulator.violation_count() == 0 && self.options.emulator.log_limit > 0 {
            return Err(self.unclear(&format!("it holds no {} transfer", emulator.wiring().bus())));
        }
        Ok(())
    }

    /// Of several strobes or data buses, the module's is the one that initialises it. Failing that, the likeliest.
    pub fn choose(&self, scan: Scan<'_>, resolution_ns: u64) -> std::result::Result<Choice, Doubt> {
        let Layout { strobes, data_buses, .. } = &self.layout;
        let mut trials = vec![];
        for strobe in strobes {
            for (rank, data) in data_buses {
                let reading = self.reading(scan, strobe, data, self.judged_resolution_ns(resolution_ns))?;
                let (cold, length) = self.play_opening(scan, &reading)?;
                trials.push((cold.initialisation_ns(), strobe, rank, data, reading, cold, length));
            }
        }
        let initialises = trials.iter().any(|trial| trial.0.is_some());
        let mut trials = trials.into_iter().filter(|trial| trial.0.is_some() == initialises);
        let (settled_ns, strobe, rank, data, mut reading, cold, mut length) = trials.next().expect("there is a trial");
        for (.., other, _, _, _) in trials.filter(|trial| (trial.1, trial.2) == (strobe, rank)) {
            for &(signal, probe) in reading.lines.iter().filter(|line| data.contains(line)) {
                let rival = other.iter().find(|line| line.0 == signal && line.1 != probe);
                reading
                    .rivals
                    .extend(rival.map(|&(_, rival)| self.rivals(signal, "db", &[probe, rival])).into_iter().flatten());
            }
        }
        reading.rivals.extend(self.rivals(Line::E, "e", strobe));
        reading
            .rivals
            .extend(self.layout.lines.iter().flat_map(|(signal, set)| self.rivals(*signal, signal.name(), set)));

        let opening = match settled_ns {
            Some(settled_ns) => {
                reading.start = Start::PoweredOn { settled_ns };
                cold
            }
            None => self.join(scan, &mut reading, &mut length)?,
        };
        if self.bus_is_guessed && opening.writes_text_in_8_bit_mode() && opening.emulator().wiring().bus().is_parallel()
        {
            let cause = "the host stays in 8-bit mode, but DB0 to DB3 were not recorded, or never change";
            return Err(refuse(
                &self.path,
                format!("{cause}; record all eight data lines. Its channels are {}", self.channel_list),
            )
            .into());
        }
        Ok(Choice { reading, is_evident: initialises && opening.has_text(), is_complete: length < usize::MAX })
    }

    fn rivals(&self, signal: Line, name: &str, probes: &[usize]) -> Vec<Rivals> {
        let labels = list(probes.iter().map(|&probe| &self.layout.labels[probe]));
        let cause = format!("{labels} could each be {name}, and they differ");
        let refusal = refuse(&self.path, format!(r#"{cause}; choose one with `channels={{"{name}": "NAME"}}`"#));
        probes
            .iter()
            .skip(1)
            .map(|rival| Rivals { signal, mask: 1 << probes[0] | 1 << rival, refusal: refusal.clone() })
            .collect()
    }

    /// The reading with these channels, from power-on. The traffic settles the bus's width, its address and its chip.
    fn reading(
        &self,
        scan: Scan<'_>,
        strobe: &[usize],
        data: &[(Line, usize)],
        resolution_ns: u64,
    ) -> std::result::Result<Reading, Doubt> {
        let mut lines: Vec<_> = self.layout.lines.iter().map(|(signal, set)| (*signal, set[0])).collect();
        lines.extend(strobe.first().map(|&probe| (Line::E, probe)).iter().chain(data));
        let (mut bus, mut options) = (self.layout.bus, self.options.emulator.clone());
        if self.bus_is_guessed && bus.is_parallel() && !bus.is_four_bit() && !has_eight_data_lines(scan, data)? {
            bus = if bus.is_intel() { Bus::Intel4 } else { Bus::Motorola4 };
            lines.retain(|(signal, _)| !Line::data()[..4].contains(signal));
        }
        if self.bus_is_guessed
            && bus == Bus::Spi
            && self.module.controller().buses().contains(&Bus::Hc595)
            && has_byte_frames(scan, &lines)?
        {
            bus = Bus::Hc595;
            lines.retain(|&(signal, _)| signal != Line::Miso);
        }
        if bus.uses_i2c() {
            let signals = Gather::new(lines.iter().map(|&(signal, probe)| (probe, signal.bit().into())));
            let (mut survey, given) = (Survey::default(), options.wiring.address);
            scan(&mut |changes| {
                changes.iter().for_each(|change| survey.sample(signals.apply(change.levels) as u32));
                Ok(!survey.has_seen_plenty(given.unwrap_or(self.module.addresses(bus)[0])))
            })?;
            let address = survey
                .choose(given, self.module.addresses(bus))
                .map_err(|cause| Doubt::Idle(refuse(&self.path, cause)))?;
            options.wiring.address = Some(address);
            if self.bus_is_guessed && bus.is_backpack() {
                bus = survey.expander_with_registers(address).unwrap_or(bus);
            }
        }
        options.wiring.bus = Some(bus);
        Ok(Reading { options, lines, rivals: vec![], resolution_ns, start: Start::PoweredOn { settled_ns: 0 } })
    }

    /// For a recording that begins after the initialisation: finds whether it also begins within a byte.
    fn join(&self, scan: Scan<'_>, reading: &mut Reading, length: &mut usize) -> Result<Playback> {
        reading.start = Start::Initialised;
        let whole;
        (whole, *length) = self.play_opening(scan, reading)?;
        let bus = whole.emulator().wiring().bus();
        if bus.is_four_bit() || bus == Bus::Spi {
            let cut = self
                .play(scan, &Reading { start: Start::MidTransfer, ..reading.clone() }, |_, count| count >= *length)?;
            if cut.strangeness() < whole.strangeness() {
                reading.start = Start::MidTransfer;
                return Ok(cut);
            }
        }
        Ok(whole)
    }

    /// Also returns how many changes the opening has, or the most there can be if it is the whole recording.
    fn play_opening(&self, scan: Scan<'_>, reading: &Reading) -> Result<(Playback, usize)> {
        let mut length = usize::MAX;
        let playback = self.play(scan, reading, |playback, count| {
            if playback.emulator().log_length() >= OPENING_TRANSFERS || playback.writes().len() >= OPENING_WRITES {
                length = count;
            }
            length == count
        })?;
        Ok((playback, length))
    }

    /// Plays until `enough`, which gets the count of changes now and then, says so.
    fn play(
        &self,
        scan: Scan<'_>,
        reading: &Reading,
        mut enough: impl FnMut(&Playback, usize) -> bool,
    ) -> Result<Playback> {
        let options = EmulatorOptions { log_limit: 2 * OPENING_TRANSFERS, trace_limit: 0, ..reading.options.clone() };
        let mut player = Player::new(&self.module, &Reading { options, rivals: vec![], ..reading.clone() })?;
        let mut count = 0;
        scan(&mut |mut changes| {
            // The checks come at the same changes, however the input was cut into blocks.
            while let Some(piece) = changes.split_off(..CHANGES_BETWEEN_CHECKS - count % CHANGES_BETWEEN_CHECKS) {
                player.play(piece, &mut None)?;
                count += piece.len();
                if enough(&player.playback, count) {
                    return Ok(false);
                }
            }
            count += changes.len();
            player.play(changes, &mut None).map(|()| true)
        })?;
        Ok(player.playback)
    }
}

fn unclear(path: &Path, cause: &str, channel_list: &str, remedy: &str) -> Error {
    refuse(path, format!("{cause}. Its channels are {channel_list}; {remedy}"))
}

/// Whether /CS mostly rises after eight clocks, as a 74HC595's latch does. A WS0010's shortest frame has ten.
fn has_byte_frames(scan: Scan<'_>, lines: &[(Line, usize)]) -> Result<bool> {
    let signals = Gather::new(lines.iter().map(|&(signal, probe)| (probe, signal.bit().into())));
    let (mut before, mut clocks, mut frames, mut byte_frames) = (u32::MAX, 0_u64, 0, 0);
    scan(&mut |changes| {
        for levels in changes.iter().map(|change| signals.apply(change.levels) as u32) {
            let rose = levels & !std::mem::replace(&mut before, levels);
            clocks += u64::from(rose & Line::Sck.bit() != 0);
            if rose & Line::Cs.bit() != 0 {
                (frames, byte_frames) = (frames + 1, byte_frames + u32::from(std::mem::take(&mut clocks) == 8));
            }
        }
        Ok(frames < 100)
    })?;
    Ok(2 * byte_frames > frames)
}

/// Probes that were left unconnected are often called D0 to D3 too, but they never change.
fn has_eight_data_lines(scan: Scan<'_>, data: &[(Line, usize)]) -> Result<bool> {
    let lower = data.iter().filter(|(signal, _)| Line::data()[..4].contains(signal));
    let mask = lower.fold(0_u64, |mask, (_, probe)| mask | 1 << probe);
    let (mut latest, mut states) = (None, 0);
    if data.len() == 8 {
        scan(&mut |changes| {
            let is_new = |change: &&Change| latest.replace(change.levels & mask) != Some(change.levels & mask);
            states += changes.iter().filter(is_new).count();
            Ok(states < 3)
        })?;
    }
    Ok(states >= 3)
}
