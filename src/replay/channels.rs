//! Which channel of a recording is which signal, and so which bus it shows.

use crate::module::{Bus, Module, Signal, Wiring};
use crate::named::list;

/// A channel of a recording.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Channel {
    /// By its name, in any letter case.
    Named(String),
    /// By its place among the logic channels, from 0.
    Index(usize),
}

/// What a channel's name says that it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Is(Signal),
    /// `D4`, which is also what sigrok calls a probe that nobody named.
    Numbered(Signal),
    /// /WR or /RD, which only an 8080 bus has.
    Intel(Signal),
    Clock,
    /// E, or what Saleae's SPI analyser calls chip select.
    Enable,
}

fn role(name: &str) -> Option<Role> {
    use Signal::*;
    // A remark may follow, as in `RS (pin 4)`.
    let name = name.split(" (").next().unwrap_or(name);
    let unscoped = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let plain: String = unscoped.chars().filter(char::is_ascii_alphanumeric).collect();
    let prefixes = ["lcd", "oled", "display", "spi", "i2c"];
    let plain = prefixes.iter().find_map(|prefix| plain.strip_prefix(prefix)).unwrap_or(&plain);
    Some(match plain {
        "rs" | "dc" | "di" | "a0" | "registerselect" => Role::Is(Rs),
        "rw" | "rnw" | "rwn" | "readwrite" => Role::Is(Rw),
        "e" | "en" | "ena" => Role::Is(E),
        "enable" => Role::Enable,
        "wr" | "nwr" | "wrn" | "wrb" => Role::Intel(Rw),
        "rd" | "nrd" | "rdn" | "rdb" => Role::Intel(E),
        "cs" | "ncs" | "csn" | "csb" | "ss" | "nss" | "ce" => Role::Is(Cs),
        "res" | "nres" | "resn" | "resb" | "rst" | "nrst" | "rstn" | "reset" | "nreset" | "resetn" => Role::Is(Res),
        "sck" | "sclk" | "scl" | "clk" | "clock" => Role::Clock,
        "mosi" | "sdi" | "si" | "din" | "copi" => Role::Is(Mosi),
        "miso" | "sdo" | "so" | "dout" | "cipo" => Role::Is(Miso),
        "sda" => Role::Is(Sda),
        "bl" | "backlight" => Role::Is(Backlight),
        _ => match plain.as_bytes() {
            [b'd', digit @ b'0'..=b'7'] => Role::Numbered(Signal::data()[usize::from(digit - b'0')]),
            [b'd', b'b', digit @ b'0'..=b'7'] | [b'd', b'a', b't', b'a', digit @ b'0'..=b'7'] => {
                Role::Is(Signal::data()[usize::from(digit - b'0')])
            }
            _ => return None,
        },
    })
}

/// The channels of a recording, with what is known of each. Errors are causes, without file name or remedy.
pub(super) struct Channels<'a> {
    names: &'a [String],
    roles: Vec<Option<Role>>,
    /// The signals that the user has mapped.
    chosen: Vec<(Signal, Option<usize>)>,
}

impl<'a> Channels<'a> {
    pub fn new(names: &'a [String], mapping: &[(Signal, Option<Channel>)]) -> Result<Channels<'a>, String> {
        let mut roles: Vec<_> = names.iter().map(|name| role(name)).collect();
        let mut chosen: Vec<(Signal, Option<usize>)> = vec![];
        for (signal, channel) in mapping {
            let index = channel.as_ref().map(|channel| find(names, channel)).transpose()?;
            if let Some(index) = index {
                if let Some((other, _)) = chosen.iter().find(|(_, other)| *other == Some(index)) {
                    return Err(format!("channel {:?} is mapped to both {other} and {signal}", names[index]));
                }
                roles[index] = None;
            }
            chosen.push((*signal, index));
        }
        // Once data lines are named in so many words, a bare number is only a probe's.
        let is_data = |signal: &Signal| Signal::data().contains(signal);
        let mapped = chosen.iter().any(|(signal, index)| is_data(signal) && index.is_some());
        if mapped || roles.iter().any(|role| matches!(role, Some(Role::Is(signal)) if is_data(signal))) {
            roles.iter_mut().for_each(|role| _ = role.take_if(|role| matches!(role, Role::Numbered(_))));
        }
        Ok(Channels { names, roles, chosen })
    }

    pub fn index(&self, signal: Signal, bus: Bus) -> Result<Option<usize>, String> {
        if let Some(&(_, index)) = self.chosen.iter().find(|(chosen, _)| *chosen == signal) {
            return Ok(index);
        }
        let fits = |role: Role| match role {
            Role::Is(own) | Role::Numbered(own) | Role::Intel(own) => own == signal,
            Role::Clock => matches!(signal, Signal::Sck | Signal::Scl),
            Role::Enable => signal == if bus == Bus::Spi { Signal::Cs } else { Signal::E },
        };
        let found: Vec<usize> = (0..self.names.len()).filter(|&index| self.roles[index].is_some_and(fits)).collect();
        match found[..] {
            [] | [_] => Ok(found.first().copied()),
            _ => Err(format!(
                "{} could each be {signal}",
                list(found.iter().map(|&index| format!("{:?}", self.names[index])))
            )),
        }
    }

    fn has(&self, signal: Signal) -> bool {
        self.index(signal, Bus::Motorola8) != Ok(None)
    }

    /// The channels that seem to be DB0..DB3, if there are all four.
    pub fn low_data_mask(&self) -> Option<u64> {
        let index = |&signal| self.index(signal, Bus::Motorola8).ok().flatten();
        Signal::data()[..4].iter().map(|signal| index(signal).map(|index| 1 << index)).sum()
    }

    pub fn guess_bus(&self, module: &Module, eight_bit: bool) -> Result<Bus, String> {
        let buses = module.controller().buses();
        let intel = self.roles.iter().any(|role| matches!(role, Some(Role::Intel(_)))) && buses.contains(&Bus::Intel8);
        match (intel, eight_bit) {
            _ if !self.has(Signal::Rs) && self.has(Signal::Sda) => {
                Ok(if buses.contains(&Bus::I2c) { Bus::I2c } else { Bus::Pcf8574 })
            }
            _ if !(self.has(Signal::Rs) && self.has(Signal::Db7)) && self.has(Signal::Mosi) => Ok(Bus::Spi),
            _ if !self.has(Signal::Rs) => Err("no channel is named like RS, SDA or MOSI, so the bus is unclear".into()),
            (false, true) => Ok(Bus::Motorola8),
            (false, false) => Ok(Bus::Motorola4),
            (true, true) => Ok(Bus::Intel8),
            (true, false) => Ok(Bus::Intel4),
        }
    }

    /// The channel of each signal that the recording has at the module's or backpack's connector.
    pub fn assign(&self, module: &Module, bus: Bus) -> Result<Vec<(Signal, usize)>, String> {
        let (mut assigned, mut missing) = (vec![], vec![]);
        for signal in Wiring::connector(module, bus) {
            match self.index(signal, bus)? {
                Some(index) => assigned.push((signal, index)),
                None if Wiring::is_optional(module, bus, signal) => {}
                None => missing.push(signal),
            }
        }
        if missing.is_empty() {
            Ok(assigned)
        } else {
            Err(format!("no channel is named like {}, which the {bus} bus needs", list(missing)))
        }
    }
}

fn find(names: &[String], channel: &Channel) -> Result<usize, String> {
    match channel {
        Channel::Index(index) if *index < names.len() => Ok(*index),
        Channel::Index(index) => Err(format!("there is no channel number {index}, counting from 0")),
        Channel::Named(name) => (names.iter().position(|own| own == name))
            .or_else(|| names.iter().position(|own| own.trim().eq_ignore_ascii_case(name.trim())))
            .or_else(|| name.parse().ok().filter(|&index| index < names.len()))
            .ok_or_else(|| format!("there is no channel {name:?}")),
    }
}
