//! The decoded log and the violations, both bounded.

use std::collections::VecDeque;
use std::fmt;

use super::{Rule, Violation};
use crate::module::{Line, Register};

/// The first violations explain the later ones, so those are kept.
const MOST_VIOLATIONS: usize = 1000;
/// So many of each rule are kept beyond those, so that a noisy rule hides no other.
const LEAST_OF_EACH_RULE: u64 = 10;
const DESCRIBED_OF_EACH_RULE: usize = 3;

/// Words a transfer, from its byte and the address counter before it. Only called if someone reads the log.
pub(super) type Describe = fn(byte: u8, address: u8) -> String;

/// One transfer between the host and the controller.
#[derive(Debug, Clone, Copy)]
pub struct LogEntry {
    pub(super) time_ns: u64,
    pub(super) describe: Describe,
    pub(super) register: Register,
    pub(super) byte: u8,
    pub(super) address: u8,
    pub(super) outcome: Outcome,
    /// The line that strobed it, on a module with two.
    pub(super) enable: Option<Line>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Written,
    Read,
    Lost,
    /// Made by a floating or glitching strobe.
    Stray,
}

impl LogEntry {
    /// When the byte was complete, on the emulator's clock.
    pub fn time_ns(&self) -> u64 {
        self.time_ns
    }

    /// What it did, as in `Set DDRAM address 0x40`. On a 40x4 it starts with `E1:` or `E2:`.
    pub fn text(&self) -> String {
        let remark = match self.outcome {
            Outcome::Written | Outcome::Read => "",
            Outcome::Lost => " (lost)",
            Outcome::Stray => " (stray strobe)",
        };
        let chip = self.enable.map_or("", |line| if line == Line::E { "E1: " } else { "E2: " });
        format!("{chip}{}{remark}", (self.describe)(self.byte, self.address))
    }
}

impl fmt::Display for LogEntry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:12.4} ms  {}", self.time_ns as f64 / 1e6, self.text())
    }
}

pub(super) struct Journal {
    pub log: VecDeque<LogEntry>,
    log_limit: usize,
    last: Option<LogEntry>,
    pub violations: Vec<Violation>,
    pub violation_count: u64,
    counts: [u64; Rule::ALL.len()],
    latest_was_kept: bool,
    /// Violations from this index on wait for the byte that they belong to.
    unassigned_from: usize,
    /// How far off a time may be. A time is only judged too short if it surely is.
    pub resolution_ns: u64,
    /// Set during a stray strobe, which no driver can time or mean.
    pub stray: bool,
    /// Until then a recording shows lines that float or power up, and nothing that a driver meant.
    pub settled_ns: u64,
}

impl Journal {
    pub fn new(log_limit: usize) -> Journal {
        Journal {
            log: VecDeque::new(),
            log_limit,
            last: None,
            violations: vec![],
            violation_count: 0,
            counts: [0; Rule::ALL.len()],
            latest_was_kept: false,
            unassigned_from: 0,
            resolution_ns: 1,
            stray: false,
            settled_ns: 0,
        }
    }

    #[inline]
    pub fn record(&mut self, mut entry: LogEntry) {
        if self.stray {
            entry.outcome = Outcome::Stray;
        }
        if self.unassigned_from < self.violations.len() {
            self.assign_violations(entry);
        }
        self.last = Some(entry);
        if self.log.len() >= self.log_limit {
            self.log.pop_front();
        }
        if self.log_limit > 0 {
            self.log.push_back(entry);
        }
    }

    #[cold]
    fn assign_violations(&mut self, entry: LogEntry) {
        for violation in &mut self.violations[self.unassigned_from..] {
            if violation.rule != Rule::ResetWidth {
                violation.instruction.get_or_insert_with(|| entry.text());
            }
        }
        self.unassigned_from = self.violations.len();
    }

    /// Puts the byte that was on the wires into the entry of the read that has just ended.
    pub fn amend_read(&mut self, byte: u8) {
        for entry in self.log.back_mut().into_iter().chain(&mut self.last) {
            if entry.outcome == Outcome::Read {
                entry.byte = byte;
            }
        }
    }

    /// Reports a rule that is not about time.
    pub fn report(&mut self, rule: Rule, time_ns: u64) {
        self.add(rule, time_ns, None, false);
    }

    /// Reports `rule` if `seen_ns` is short of `limit_ns`, and says whether it was.
    #[inline]
    pub fn require(&mut self, rule: Rule, time_ns: u64, seen_ns: u64, limit_ns: u64, between_bytes: bool) -> bool {
        let short = seen_ns < limit_ns && self.resolution_ns <= limit_ns - seen_ns;
        if short {
            self.add(rule, time_ns, Some((seen_ns, limit_ns)), between_bytes && rule.trails_its_byte());
        }
        short
    }

    #[cold]
    fn add(&mut self, rule: Rule, time_ns: u64, figures: Option<(u64, u64)>, on_last_byte: bool) {
        self.latest_was_kept = false;
        if self.stray || (time_ns < self.settled_ns && !matches!(rule, Rule::ResetWidth | Rule::PowerOnWait)) {
            return;
        }
        self.violation_count += 1;
        self.counts[rule as usize] += 1;
        if self.violations.len() < MOST_VIOLATIONS || self.counts[rule as usize] <= LEAST_OF_EACH_RULE {
            let instruction = self.last.filter(|_| on_last_byte).map(|entry| entry.text());
            let (seen_ns, limit_ns) = figures.unzip();
            self.violations.push(Violation {
                rule,
                time_ns,
                seen_ns,
                limit_ns,
                instruction,
                wording: None,
                remarks: vec![],
            });
            self.latest_was_kept = true;
        }
    }

    /// Says in other words what happened in the violation that has just been reported, and what to do.
    pub fn reword(&mut self, what: &'static str, remedy: &'static str) {
        if let Some(violation) = self.violations.last_mut().filter(|_| self.latest_was_kept) {
            violation.wording = Some((what, remedy));
        }
    }

    /// Adds a sentence to the violation that has just been reported.
    pub fn remark(&mut self, sentence: &'static str) {
        if let Some(violation) = self.violations.last_mut().filter(|_| self.latest_was_kept) {
            violation.remarks.push(sentence);
        }
    }

    /// How often each rule was broken, in the order in which they first were.
    pub fn counts(&self) -> Vec<(Rule, u64)> {
        let mut left = self.counts;
        let counts = self.violations.iter().map(|each| (each.rule, std::mem::take(&mut left[each.rule as usize])));
        counts.filter(|&(_, count)| count > 0).collect()
    }

    pub fn describe_violations(&self) -> String {
        let mut lines = vec![];
        for (rule, count) in self.counts() {
            lines.push(if count == 1 { format!("{rule}, once:") } else { format!("{rule}, {count} times:") });
            let first = self.violations.iter().filter(|each| each.rule == rule).take(DESCRIBED_OF_EACH_RULE);
            lines.extend(first.map(|violation| format!("  {violation}")));
            if let more @ 1.. = count.saturating_sub(DESCRIBED_OF_EACH_RULE as u64) {
                lines.push(format!("  and {more} more"));
            }
        }
        lines.join("\n")
    }

    pub fn clear(&mut self) {
        self.log.clear();
        self.violations.clear();
        (self.violation_count, self.unassigned_from) = (0, 0);
        self.counts.fill(0);
    }
}
