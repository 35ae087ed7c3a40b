//! Which channels of a recording can be which signal, and so which bus it shows.
//!
//! A simulation has many wires with likely names. They are ranked here, and those that remain are told apart by their
//! traffic. Errors are causes, without file name or remedy.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::mapping::{as_data_lines, find, find_vector};
use super::names::{self, Dress, Role};
use super::options::ReplayOptions;
use crate::choices::list;
use crate::module::{Bus, Line, Module, Wiring};
use crate::waveform::{MOST_PROBES, Probe, Summary, quoted};

/// Of the lines that must agree with one another, and of the strobes that are tried.
const MOST_RIVALS: usize = 3;

/// More is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Whether it shares a scope with the line that gives the bus away.
    is_near: bool,
    is_distinct: bool,
    dress: Dress,
}

type DataLines = Vec<(Line, usize)>;

/// The channels that can be the signals of one bus. Each `usize` is a place in `probes`.
pub struct Layout {
    /// The widest that the names allow.
    pub bus: Bus,
    pub probes: Vec<Probe>,
    /// For messages: each probe's wire.
    pub labels: Vec<String>,
    /// Each signal but E and the data lines, with the channels that must agree on it.
    pub lines: Vec<(Line, Vec<usize>)>,
    /// The likeliest first. Neither is empty, but either may have an empty item.
    pub strobes: Vec<Vec<usize>>,
    pub data_buses: Vec<(Option<Rank>, DataLines)>,
}

pub struct Channels<'a> {
    summary: &'a Summary,
    /// The signals that the user has mapped.
    chosen: Vec<(Line, Option<Probe>)>,
    roles: Vec<(Role, Rank, Probe)>,
    /// The likeliest first.
    data_buses: Vec<(Rank, Vec<(Line, Probe)>)>,
}

impl<'a> Channels<'a> {
    pub fn new(summary: &'a Summary, options: &ReplayOptions) -> Result<Channels<'a>, String> {
        let mut channels = Channels { summary, chosen: vec![], roles: vec![], data_buses: vec![] };
        let mapped = options.channels.iter().map(|(signal, channel)| (Line::from(*signal), channel));
        for (signal, channel) in mapped.chain(options.line_channels.iter().map(|(line, channel)| (*line, channel))) {
            channels.choose(signal, channel.as_ref().map(|channel| find(summary, channel)).transpose()?)?;
        }
        match &options.data_vector {
            Some(name) => as_data_lines(find_vector(summary, name)?)
                .into_iter()
                .try_for_each(|(signal, probe)| channels.choose(signal, Some(probe)))?,
            None => channels.find_data_buses(),
        }
        channels.find_roles();
        channels.rank_by_scope();
        Ok(channels)
    }

    fn choose(&mut self, signal: Line, probe: Option<Probe>) -> Result<(), String> {
        if let Some(&(other, Some(probe))) = self.chosen.iter().find(|(_, other)| probe.is_some() && *other == probe) {
            return Err(format!(
                "channel {} is mapped to both {other} and {signal}",
                quoted(&self.summary.channel_name(probe))
            ));
        }
        self.chosen.push((signal, probe));
        Ok(())
    }

    fn chosen(&self, signal: Line) -> Option<Option<Probe>> {
        self.chosen.iter().find(|(chosen, _)| *chosen == signal).map(|&(_, probe)| probe)
    }

    /// The same for probes that are one line under several names.
    fn net(&self, probe: Probe) -> (usize, usize) {
        (self.summary.wires[probe.wire].net, probe.bit)
    }

    fn is_free(&self, probe: Probe) -> bool {
        !self.chosen.iter().any(|&(_, chosen)| chosen.is_some_and(|chosen| self.net(chosen) == self.net(probe)))
    }

    fn find_roles(&mut self) {
        for (wire, own) in self.summary.wires.iter().enumerate().filter(|(_, own)| own.width == 1) {
            let probe = Probe { wire, bit: 0 };
            let role = names::role(&own.bit_name(0)).or_else(|| names::role(&own.name).filter(|_| own.number(0) == 0));
            if let Some(((role, is_distinct), dress)) = role.filter(|_| self.is_free(probe)) {
                self.roles.push((role, Rank { is_near: true, is_distinct, dress }, probe));
            }
        }
        let has = |wanted: fn(&Role) -> bool| self.roles.iter().any(|(role, ..)| wanted(role));
        let has_data = !self.data_buses.is_empty() || self.chosen(Line::Db7).is_some();
        // A clock that is not the bus's gives a simulation away, whose reset and write request are not the module's.
        if has(|role| *role == Role::AnyClock) && (has_data || has(|role| matches!(role, Role::Clock(_)))) {
            let has_strobe = has(|role| *role == Role::Is(Line::E));
            self.roles.retain(|(role, rank, _)| match role {
                Role::AnyReset => false,
                Role::Intel(_) => !has_strobe || rank.dress.prefix > 0,
                _ => true,
            });
        }
    }

    /// Lines belong together if they have one stem, in one scope.
    fn find_data_buses(&mut self) {
        let mut groups: Vec<(_, Vec<(i64, Probe)>)> = vec![];
        for (wire, own) in self.summary.wires.iter().enumerate() {
            let (stem, dress, mut lines) = if own.width == 1 {
                let Some(((stem, number), dress)) = names::data_line(&own.bit_name(0)) else { continue };
                (stem, dress, vec![(number, Probe { wire, bit: 0 })])
            } else {
                let Some(((stem, lowest), dress)) = names::data_vector(&own.name) else { continue };
                let number = |bit| lowest.map_or(own.number(bit), |lowest| lowest + bit as i64);
                (stem, dress, (0..own.width.min(MOST_PROBES)).map(|bit| (number(bit), Probe { wire, bit })).collect())
            };
            lines.retain(|&(_, probe)| self.is_free(probe));
            let key = (stem, dress, own.width == 1, own.scopes.first());
            let overlaps = |group: &[(i64, Probe)]| group.iter().any(|one| lines.iter().any(|other| one.0 == other.0));
            match groups.iter_mut().find(|(other, group)| *other == key && !overlaps(group)) {
                Some((_, group)) => group.extend(lines),
                None => groups.push((key, lines)),
            }
        }
        let is_mapped = Line::data().iter().any(|&signal| self.chosen(signal).flatten().is_some());
        let mut strays = vec![];
        for ((stem, dress, is_single, _), lines) in groups {
            // `D4` is also what sigrok calls a probe that nobody named.
            let is_probe_name = is_single && stem == "d" && dress.prefix == 0;
            let is_distinct = !is_probe_name && lines.len() <= 8;
            let by_number =
                |&(number, probe): &(i64, Probe)| Some((*Line::data().get(usize::try_from(number).ok()?)?, probe));
            let lines = if is_probe_name || is_mapped {
                lines.iter().filter_map(by_number).collect()
            } else {
                as_data_lines(lines)
            };
            let rank = Rank { is_near: true, is_distinct, dress };
            let has = |&signal: &Line| self.chosen(signal).is_some() || lines.iter().any(|line| line.0 == signal);
            match Line::data()[4..].iter().all(has) {
                _ if is_probe_name && is_mapped => {}
                true => self.data_buses.push((rank, lines)),
                false if is_single => strays.extend(lines.into_iter().map(|line| (rank, line))),
                false => {}
            }
        }
        // Lines that are spelled in several ways, or of which some are missing.
        if let (true, Some(&(rank, _))) = (self.data_buses.is_empty(), strays.first()) {
            self.data_buses.push((rank, strays.into_iter().map(|(_, line)| line).collect()));
        }
    }

    fn rank_by_scope(&mut self) {
        let anchors =
            [Line::Rs, Line::Sda, Line::Mosi].map(|signal| self.candidates(signal, Bus::Motorola8).into_iter().next());
        let nets: Vec<usize> =
            anchors.into_iter().flatten().next().iter().flatten().map(|&probe| self.net(probe).0).collect();
        let wires = &self.summary.wires;
        let scopes: HashSet<_> =
            wires.iter().filter(|wire| nets.contains(&wire.net)).flat_map(|wire| &wire.scopes).collect();
        let is_near = |probe: Probe, rank: &Rank| {
            let own = &wires[probe.wire].scopes;
            rank.dress.prefix == 2 || scopes.is_empty() || own.iter().any(|scope| scopes.contains(scope))
        };
        self.roles.iter_mut().for_each(|(_, rank, probe)| rank.is_near = is_near(*probe, rank));
        for (rank, lines) in &mut self.data_buses {
            rank.is_near = lines.iter().all(|&(_, probe)| is_near(probe, rank));
        }
        self.data_buses.sort_by_key(|&(rank, _)| Reverse(rank));
    }

    /// The different lines that can be `signal`, in sets of equal rank, the best first.
    fn candidates(&self, signal: Line, bus: Bus) -> Vec<Vec<Probe>> {
        if let Some(chosen) = self.chosen(signal) {
            return chosen.into_iter().map(|probe| vec![probe]).collect();
        }
        let is_spi = matches!(bus, Bus::Spi | Bus::Hc595);
        let is_clock = matches!(signal, Line::Sck | Line::Scl);
        // Another part of the design may have such a line where the display has none.
        let is_optional = matches!(signal, Line::Rw | Line::Res | Line::Miso | Line::Backlight) && !bus.is_intel()
            || (signal == Line::Cs && !is_spi);
        let fitting = |&(role, rank, probe): &(Role, Rank, Probe)| {
            let (fits, is_distinct) = match role {
                Role::Is(own) => {
                    (own == signal, rank.is_distinct && !(bus.is_intel() && matches!(own, Line::E | Line::Rw)))
                }
                Role::Intel(own) => (own == signal, bus.is_intel()),
                Role::Clock(own) => (is_clock, rank.is_distinct && own == signal),
                Role::AnyClock => (is_clock, false),
                Role::Enable => (signal == if is_spi { Line::Cs } else { Line::E }, false),
                Role::AnyReset => (signal == Line::Res, false),
            };
            (fits && (rank.is_near || !is_optional)).then_some((
                Rank { is_distinct, ..rank },
                role != Role::AnyClock,
                probe,
            ))
        };
        let mut found: Vec<_> = self.roles.iter().filter_map(fitting).collect();
        found.sort_by_key(|&(rank, is_own, _)| Reverse((rank, is_own)));
        let mut nets = HashSet::new();
        found.retain(|&(.., probe)| nets.insert(self.net(probe)));
        let sets = found.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1));
        sets.map(|set| set.iter().take(MOST_RIVALS).map(|&(.., probe)| probe).collect()).collect()
    }

    fn has(&self, signal: Line) -> bool {
        let in_a_bus = self.data_buses.iter().any(|(_, lines)| lines.iter().any(|line| line.0 == signal));
        !self.candidates(signal, Bus::Motorola8).is_empty() || (in_a_bus && self.chosen(signal).is_none())
    }

    /// The widest bus that the names allow.
    pub fn guess_bus(&self, module: &Module) -> Result<Bus, String> {
        let buses = module.controller().buses();
        let is_intel = |(role, rank, _): &(Role, Rank, Probe)| matches!(role, Role::Intel(_)) && rank.is_near;
        let intel = self.roles.iter().any(is_intel) && buses.contains(&Bus::Intel8);
        let is_parallel = self.has(Line::Rs) && self.has(Line::Db7);
        match (intel, Line::data()[..4].iter().all(|&signal| self.has(signal))) {
            _ if !is_parallel && self.has(Line::Sda) => {
                Ok(if buses.contains(&Bus::I2c) { Bus::I2c } else { Bus::Pcf8574 })
            }
            _ if !is_parallel && self.has(Line::Mosi) && (buses.contains(&Bus::Spi) || !self.has(Line::Rs)) => {
                let is_latched = !buses.contains(&Bus::Spi) && buses.contains(&Bus::Hc595) && self.has(Line::Cs);
                Ok(if is_latched { Bus::Hc595 } else { Bus::Spi })
            }
            _ if !self.has(Line::Rs) => Err("no channel is named like RS, SDA or MOSI, so the bus is unclear".into()),
            (false, true) => Ok(Bus::Motorola8),
            (false, false) => Ok(Bus::Motorola4),
            (true, true) => Ok(Bus::Intel8),
            (true, false) => Ok(Bus::Intel4),
        }
    }

    /// The channels for the module's or backpack's connector. A bus that `is_guessed` may lack its lower data lines.
    pub fn lay_out(&self, module: &Module, bus: Bus, is_guessed: bool) -> Result<Layout, String> {
        let (probes, labels, lines, strobes, data_buses) = Default::default();
        let mut layout = Layout { bus, probes, labels, lines, strobes, data_buses };
        let (data, others): (Vec<_>, Vec<_>) =
            Wiring::connector(module, bus).into_iter().partition(|signal| Line::data().contains(signal));
        let mut missing = vec![];
        for signal in others {
            let sets = self.candidates(signal, bus).into_iter().take(if signal == Line::E { MOST_RIVALS } else { 1 });
            let mut sets: Vec<Vec<usize>> =
                sets.map(|set| set.into_iter().map(|probe| self.place(probe, &mut layout)).collect()).collect();
            missing.extend((sets.is_empty() && !Wiring::is_optional(module, bus, signal)).then_some(signal));
            match signal {
                Line::E => layout.strobes = sets,
                _ => layout.lines.extend(sets.pop().map(|set| (signal, set))),
            }
        }
        layout.strobes.resize(layout.strobes.len().max(1), vec![]);

        let named = self.data_buses.iter().map(|(rank, lines)| (Some(*rank), lines.as_slice()));
        let mut lacking = None;
        for (rank, named) in named.chain([(None, [].as_slice())]) {
            let probe = |signal| {
                self.chosen(signal).unwrap_or_else(|| named.iter().find(|line| line.0 == signal).map(|line| line.1))
            };
            let is_needed = |signal: &Line| !(is_guessed && Line::data()[..4].contains(signal));
            let absent: Vec<Line> =
                data.iter().copied().filter(|&signal| is_needed(&signal) && probe(signal).is_none()).collect();
            let is_unlikely =
                layout.data_buses.first().is_some_and(|best| best.0 > rank && rank.is_none_or(|rank| !rank.is_near));
            if !absent.is_empty() {
                lacking.get_or_insert(absent);
            } else if !is_unlikely && layout.probes.len() + data.len() <= MOST_PROBES {
                let lines =
                    data.iter().filter_map(|&signal| Some((signal, self.place(probe(signal)?, &mut layout)))).collect();
                if layout.data_buses.iter().all(|(_, other)| *other != lines) {
                    layout.data_buses.push((rank, lines));
                }
            }
        }
        let missing = [lacking.filter(|_| layout.data_buses.is_empty()).unwrap_or_default(), missing].concat();
        if missing.is_empty() {
            Ok(layout)
        } else {
            Err(format!("no channel is named like {}, which the {bus} bus needs", list(missing)))
        }
    }

    fn place(&self, probe: Probe, layout: &mut Layout) -> usize {
        layout.probes.iter().position(|&other| self.net(other) == self.net(probe)).unwrap_or_else(|| {
            layout.probes.push(probe);
            layout.labels.push(quoted(&self.summary.wires[probe.wire].label()));
            layout.probes.len() - 1
        })
    }
}
