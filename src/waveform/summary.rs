//! What every format tells before its samples are read.

use std::sync::Arc;

#[derive(Debug)]
pub struct Summary {
    pub wires: Vec<Wire>,
    /// How far an edge may lie from its recorded time, as far as is known so far.
    pub resolution_ns: u64,
    /// The least and the most that later timestamps can make of that.
    pub resolution_bounds_ns: (u64, u64),
    pub comment: String,
}

impl Summary {
    /// For a format with plain channels and a known resolution.
    pub fn of_channels(names: impl IntoIterator<Item = String>, resolution_ns: u64) -> Summary {
        let wire = |(net, name)| Wire { name, scopes: vec![], is_ambiguous: false, width: 1, range: None, net };
        Summary {
            wires: names.into_iter().enumerate().map(wire).collect(),
            resolution_ns,
            resolution_bounds_ns: (resolution_ns, resolution_ns),
            comment: String::new(),
        }
    }

    /// Every channel in the order in which they are numbered: a vector's from its most significant bit.
    pub fn channels(&self) -> impl Iterator<Item = Probe> {
        let bits = |(wire, own): (usize, &Wire)| (0..own.width).rev().map(move |bit| Probe { wire, bit });
        self.wires.iter().enumerate().flat_map(bits)
    }

    pub fn channel_name(&self, probe: Probe) -> String {
        let wire = &self.wires[probe.wire];
        wire.qualified(&wire.bit_name(probe.bit))
    }
}

/// One logic channel, or a VCD's vector of them.
#[derive(Debug, Clone)]
pub struct Wire {
    /// Without its range.
    pub name: String,
    /// The path of each scope in which it has this name.
    pub scopes: Vec<Arc<str>>,
    /// Whether another scope has a different wire of this name.
    pub is_ambiguous: bool,
    pub width: usize,
    /// The numbers of the most and the least significant bit, where they are written.
    pub range: Option<(i32, i32)>,
    /// The same for wires that are one under several names.
    pub net: usize,
}

impl Wire {
    /// The number that the range gives to `bit`, which counts from the least significant.
    pub fn number(&self, bit: usize) -> i64 {
        match self.range {
            Some((most, least)) if most >= least => i64::from(least) + bit as i64,
            Some((_, least)) => i64::from(least) - bit as i64,
            None => bit as i64,
        }
    }

    pub fn bit_name(&self, bit: usize) -> String {
        match (self.width, self.range) {
            (1, None) => self.name.clone(),
            _ => format!("{}{}", self.name, self.number(bit)),
        }
    }

    /// Names carry their scopes only where they would be ambiguous without.
    pub fn qualified(&self, name: &str) -> String {
        match self.scopes.first() {
            Some(scope) if self.is_ambiguous && !scope.is_empty() => format!("{scope}.{name}"),
            _ => name.to_owned(),
        }
    }

    /// The whole wire's name, as in `data[7:0]`.
    pub fn label(&self) -> String {
        match self.width {
            1 => self.qualified(&self.bit_name(0)),
            width => self.qualified(&format!("{}[{}:{}]", self.name, self.number(width - 1), self.number(0))),
        }
    }
}

/// One bit of one of a [`Summary`]'s wires, counted from the least significant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Probe {
    pub wire: usize,
    pub bit: usize,
}
