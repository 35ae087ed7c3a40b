//! `sigrok-cli` as a child process: its raw samples, and what it says when they stop.

use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::analyser::Analyser;
use super::samples::Samples;
use crate::error::{Error, Result, lock};
use crate::waveform::changes::Visit;
use crate::waveform::inflow::Inflow;
use crate::waveform::limits;
use crate::waveform::refusal::{refuse, unreadable};
use crate::waveform::summary::{Probe, Summary};

const PROGRAM: &str = "sigrok-cli";
/// Up to 32 MiB, so that this process may stall for a second at 24 MHz before the analyser overruns.
const WAITING_BLOCKS: usize = 512;
/// For a process that has been asked to stop, and should leave the analyser in order.
const TIME_TO_STOP: Duration = Duration::from_millis(300);
/// For what it has written or done already to be noticed.
const TIME_TO_NOTICE: Duration = Duration::from_secs(2);
const SLOW_DOWN: &str = "lower the samplerate, switch fewer channels on, or give the analyser a USB port of its own";

/// What the process has written to its standard error.
#[derive(Default)]
struct Log {
    /// Whether it logs as libsigrok does. A script that stands in for it may not.
    is_verbose: bool,
    sample_bytes: Option<usize>,
    /// The last few lines that tell of trouble.
    complaints: Vec<String>,
    has_overrun: bool,
    has_ended: bool,
}

impl Log {
    fn follow(stderr: ChildStderr, log: &Mutex<Log>) {
        let (mut stderr, mut line) = (BufReader::new(stderr), Vec::new());
        while stderr.by_ref().take(1000).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            lock(log).take(String::from_utf8_lossy(&line).trim());
            line.clear();
        }
        lock(log).has_ended = true;
    }

    fn take(&mut self, line: &str) {
        let is_logged = ["sr: ", "srd: ", "cli: "].iter().any(|source| line.starts_with(source));
        self.is_verbose |= is_logged;
        if let Some((_, size)) = line.split_once("unitsize = ") {
            self.sample_bytes = size.trim_end_matches([')', '.']).parse().ok().or(self.sample_bytes);
            return;
        }
        let message = line.split_once("] ").filter(|_| is_logged).map_or(line, |(_, after_time)| after_time);
        let lower = message.to_lowercase();
        let mentions = |words: &[&str]| words.iter().any(|word| lower.contains(word));
        let has_overrun = mentions(&["overrun", "overflow", "only sent"]);
        let tells_of_trouble =
            has_overrun || !is_logged || mentions(&["fail", "error", "unable", "could not", "invalid"]);
        if tells_of_trouble && !line.is_empty() && !line.starts_with("Press any key") {
            self.has_overrun |= has_overrun;
            self.complaints.drain(..self.complaints.len().saturating_sub(2));
            self.complaints.push(message.trim_end_matches('.').replace(char::is_control, " "));
        }
    }

    fn quotation(&self) -> String {
        if self.complaints.is_empty() {
            String::new()
        } else {
            format!(", and said \"{}\"", self.complaints.join(". "))
        }
    }
}

/// Ends the process when it is dropped.
struct Process(Child);

impl Process {
    fn exit_within(&mut self, time: Duration) -> Option<ExitStatus> {
        within(time, || self.0.try_wait().ok().flatten())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It takes the end of its input for the key that stops it.
        self.0.stdin.take();
        if self.exit_within(TIME_TO_STOP).is_none() {
            // These fail only for a process that has ended.
            _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
}

fn within<T>(time: Duration, mut look: impl FnMut() -> Option<T>) -> Option<T> {
    let deadline = Instant::now() + time;
    loop {
        match look() {
            None if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(2)),
            found => return found,
        }
    }
}

pub struct Acquisition {
    analyser: Analyser,
    /// Before the process, so that the pipe is let go first and does not hold the process up.
    inflow: Inflow,
    process: Process,
    log: Arc<Mutex<Log>>,
    block: Vec<u8>,
    /// How much of the block the first read filled.
    first_length: usize,
    sample_bytes: usize,
}

impl Acquisition {
    /// Waits for the first samples.
    pub fn start(analyser: &Analyser, interrupted: impl Fn() -> bool + Send + 'static) -> Result<(Self, Summary)> {
        let mut command = Command::new(PROGRAM);
        command.args(&analyser.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|cause| {
            let cause =
                if cause.kind() == ErrorKind::NotFound { "it is not on the PATH".into() } else { cause.to_string() };
            Error::Capture(format!("{PROGRAM} cannot be started: {cause}; install it, as it drives the analyser"))
        })?;
        let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        let ((inlet, inflow), log) = (Inflow::new(WAITING_BLOCKS), Arc::<Mutex<Log>>::default());
        let (process, shared_log) = (Process(child), log.clone());
        inlet.pump(move || Ok(stdout));
        std::thread::spawn(move || Log::follow(stderr, &shared_log));
        let (analyser, inflow, block) = (analyser.clone(), inflow.until(interrupted), vec![0; 64 << 10]);
        let mut acquisition = Acquisition { analyser, inflow, process, log, block, first_length: 0, sample_bytes: 1 };
        while acquisition.first_length == 0 {
            acquisition.first_length = match acquisition.read_block()? {
                Some(length) => length,
                None => return Err(acquisition.failure_to_start()),
            };
        }
        let summary = acquisition.settle_probes()?;
        Ok((acquisition, summary))
    }

    fn settle_probes(&mut self) -> Result<Summary> {
        let logged = within(TIME_TO_NOTICE, || {
            let log = lock(&self.log);
            (log.sample_bytes.is_some() || !log.is_verbose).then_some(log.sample_bytes)
        });
        let probes = &mut self.analyser.probes;
        let needed_bytes = probes.iter().map(|(bit, _)| bit / 8 + 1).max().unwrap_or(1);
        self.sample_bytes = logged.flatten().unwrap_or(needed_bytes);
        if !(needed_bytes..=limits::CHANNELS / 8).contains(&self.sample_bytes) {
            return Err(
                self.refuse(format!("its samples have {} bytes; check the probes in the URL", self.sample_bytes))
            );
        }
        if probes.is_empty() {
            probes.extend((0..8 * self.sample_bytes).map(|bit| (bit, format!("D{bit}"))));
        }
        Ok(Summary::of_channels(probes.iter().map(|(_, name)| name.clone()), self.analyser.rate.resolution_ns()))
    }

    /// Any end is a failure, as the cheap analysers just stop when they overrun. Only a stand-in can end well.
    pub fn read(mut self, probes: &[Probe], visit: Visit<'_>) -> Result<()> {
        let Analyser { url, rate, probes: bits, .. } = self.analyser.clone();
        let bits = probes.iter().map(|probe| bits[probe.wire].0);
        let mut samples = Samples::new(Path::new(&url), rate, self.sample_bytes, bits, visit);
        let mut filled = Some(self.first_length);
        while let Some(length) = filled {
            samples.feed(&self.block[..length])?;
            self.check_log()?;
            filled = self.read_block()?;
        }
        let status = self.wait_for_end();
        self.check_log()?;
        let log = lock(&self.log);
        if status.is_some_and(|status| status.success()) && log.complaints.is_empty() && !log.is_verbose {
            return Ok(());
        }
        let (how, said) = (describe(status), log.quotation());
        Err(self.refuse(format!(
            "the stream ended, as after an unplug or an overrun: {PROGRAM} {how}{said}; check the cable, or {SLOW_DOWN}"
        )))
    }

    fn check_log(&self) -> Result<()> {
        let log = lock(&self.log);
        if log.has_overrun {
            Err(self.refuse(format!(
                "samples were lost to an overrun: {PROGRAM} fell behind{}; {SLOW_DOWN}",
                log.quotation()
            )))
        } else if log.sample_bytes.is_some_and(|bytes| bytes != self.sample_bytes) {
            Err(self.refuse("the size of the samples has changed; listen again"))
        } else {
            Ok(())
        }
    }

    /// How many bytes came, which is 0 after a moment of silence. `None` at the end.
    fn read_block(&mut self) -> Result<Option<usize>> {
        match self.inflow.read(&mut self.block) {
            Ok(length) => Ok((length > 0).then_some(length)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(Some(0)),
            Err(error) => Err(unreadable(Path::new(&self.analyser.url), error)),
        }
    }

    fn wait_for_end(&mut self) -> Option<ExitStatus> {
        let status = self.process.exit_within(TIME_TO_NOTICE);
        within(TIME_TO_NOTICE, || lock(&self.log).has_ended.then_some(()));
        status
    }

    fn failure_to_start(&mut self) -> Error {
        let (how, said) = (describe(self.wait_for_end()), lock(&self.log).quotation());
        let remedy = format!("`{PROGRAM} --scan` lists the analysers that it can open");
        self.refuse(match said.to_lowercase() {
            said_lower if said_lower.contains("no devices") || said_lower.contains("not found") => {
                format!("the analyser was not found: {PROGRAM} {how}{said}; {remedy}")
            }
            _ => format!("the analyser gave no samples: {PROGRAM} {how}{said}; check the URL, and close other programs that use it"),
        })
    }

    fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        refuse(Path::new(&self.analyser.url), reason)
    }
}

fn describe(status: Option<ExitStatus>) -> String {
    status.map_or("closed its output".into(), |status| format!("ended with {status}"))
}
