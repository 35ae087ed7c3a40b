//! A whole recording, from its first sample to its last.

use std::path::Path;

use super::follower::Follower;
use super::opening::Setup;
use super::options::ReplayOptions;
use super::player::{Player, Report};
use super::source::{Kind, Source};
use crate::emulator::Emulator;
use crate::error::{Error, Result};
use crate::module::{Module, Wiring};
use crate::waveform::{Change, SampleRate, WaveFile};

/// Decodes a logic-analyser file or a named pipe. The emulator that it returns has the screen, the log and the
/// violations.
pub fn replay(path: &Path, module: &Module, options: &ReplayOptions) -> Result<Emulator> {
    replay_source(Source::path(path), Some(module), options, None)
}

/// Without a `module`, the recording must name one. With a `report`, the log goes there and not to the emulator.
pub fn replay_source(
    source: Source,
    module: Option<&Module>,
    options: &ReplayOptions,
    mut report: Option<Report<'_>>,
) -> Result<Emulator> {
    if let (Some(module), Some(_)) = (module, options.emulator.wiring.bus) {
        Wiring::new(module, &options.emulator.wiring)?;
    }
    let (name, rate) = (source.name(), SampleRate::given(options.sample_rate_hz)?);
    if let Kind::Flowing(flow) = source.0 {
        let stream = flow.open(rate, false, options.interrupted)?;
        let setup = Setup::new(&name, &stream.summary, module, options)?;
        let report = report.map(|report| report as Report<'_>);
        let mut follower = Follower::new(&setup, stream.summary.resolution_ns, report);
        stream.read(&setup.layout.probes, &mut |batch| follower.take(&batch))?;
        return follower.finish();
    }
    let file = WaveFile::open(&name, rate)?;
    let setup = Setup::new(&name, &file.summary, module, options)?;
    let choice = setup.choose(&|visit| scan(&file, &setup, |changes| visit(changes)), file.summary.resolution_ns)?;
    let mut player = Player::new(&setup.module, &choice.reading)?;
    scan(&file, &setup, |changes| player.play(changes, &mut report).map(|()| true))?;
    setup.check_for_traffic(player.emulator())?;
    player.report(&mut report, true)?;
    Ok(player.emulator().clone())
}

/// Visits the changes until `visit` returns false.
fn scan(file: &WaveFile, setup: &Setup, mut visit: impl FnMut(&[Change]) -> Result<bool>) -> Result<()> {
    let mut enough = false;
    let outcome = file.read(&setup.layout.probes, &mut |batch| {
        enough = !visit(batch.changes)?;
        if enough || (setup.options.interrupted)() { Err(Error::Interrupted) } else { Ok(()) }
    });
    if enough { Ok(()) } else { outcome }
}
