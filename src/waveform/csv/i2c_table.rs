//! A table of decoded I²C bytes, turned back into SCL and SDA.
//!
//! The table keeps only the time of each byte. Its edges are made up, a nanosecond apart, and the resolution is too
//! coarse for any of them to be judged. The waits between bytes still are.

use super::clock::Clock;
use super::i2c_rows::{Event, I2cColumns, I2cRow, I2cRows, Target};
use super::notation::{GROUPED, Notation};
use crate::error::Result;
use crate::waveform::changes::Changes;
use crate::waveform::gather::Gather;
use crate::waveform::lines::Lines;
use crate::waveform::summary::{Probe, Summary};

/// One clock cycle in standard mode, which is the longest time that any I²C device asks for.
const RESOLUTION_NS: u64 = 10_000;
/// Doubled, the addresses of nearly all devices lie from here on.
const LOWEST_DOUBLED_ADDRESS: u8 = 0x40;

#[derive(Debug)]
pub struct I2cTable {
    columns: I2cColumns,
    /// Logic 1 by default writes 0x27 as 0x4E or 0x4F, with the direction in the last bit.
    addresses_are_doubled: bool,
    /// Where packets have no numbers, a longer step between two bytes has room for a new address.
    longest_step_in_packet_ns: u64,
}

impl I2cTable {
    /// Uses up `lines`.
    pub fn survey(columns: I2cColumns, lines: &mut Lines) -> Result<(I2cTable, Summary)> {
        let (mut rows, mut notation) = (I2cRows::new(columns), Notation::default());
        let (mut lowest, mut highest, mut ends_in_direction) = (u8::MAX, 0, true);
        let (mut latest, mut shortest_step_ns, mut numbers_packets) = (None, u64::MAX, false);
        while lines.advance()? {
            let Some(row) = rows.parse(lines)? else { continue };
            notation.observe(row.time);
            if let Event::Start(target) | Event::AddressedByte { target, .. } = row.event {
                (lowest, highest) = (lowest.min(target.address), highest.max(target.address));
                ends_in_direction &= (target.address & 1 == 1) == target.reading;
            }
            if let Event::AddressedByte { packet, .. } = row.event
                && let Some((latest_packet, latest_ns)) = latest.replace((packet, row.time_ns))
            {
                numbers_packets |= packet != latest_packet;
                shortest_step_ns = shortest_step_ns.min(row.time_ns - latest_ns);
            }
        }
        if notation.may_group_thousands() {
            return Err(lines.refuse(GROUPED));
        }
        let table = I2cTable {
            columns,
            addresses_are_doubled: highest > 0x7F || (ends_in_direction && lowest >= LOWEST_DOUBLED_ADDRESS),
            longest_step_in_packet_ns: if numbers_packets { u64::MAX } else { shortest_step_ns.saturating_mul(3) / 2 },
        };
        let digit_ns =
            if let Clock::Time { exponent, .. } = columns.clock { notation.finest_digit_ns(exponent) } else { 1 };
        Ok((table, Summary::of_channels(["SCL".into(), "SDA".into()], RESOLUTION_NS.max(digit_ns))))
    }

    pub fn read(&self, lines: &mut Lines, probes: &[Probe], changes: &mut Changes<'_>) -> Result<()> {
        let gather = Gather::packing(probes.iter().map(|probe| probe.wire));
        let mut bus = Bus { table: self, gather, now_ns: 0, open: None, latest_byte_ns: 0 };
        let mut rows = I2cRows::new(self.columns);
        bus.drive(true, true, changes);
        let read_block = |lines: &mut Lines, changes: &mut Changes<'_>| {
            while lines.advance_within_block() {
                rows.parse(lines)?.inspect(|row| bus.play(row, changes));
            }
            Ok(())
        };
        lines.read_blocks(changes, read_block, |_, _| true)
    }
}

struct Bus<'a> {
    table: &'a I2cTable,
    gather: Gather,
    now_ns: u64,
    /// The transaction that is under way, with its packet's number.
    open: Option<(Target, Option<i128>)>,
    latest_byte_ns: u64,
}

impl Bus<'_> {
    fn play(&mut self, row: &I2cRow<'_>, changes: &mut Changes<'_>) {
        self.now_ns = self.now_ns.max(row.time_ns);
        match row.event {
            Event::Start(target) if row.acknowledged => self.start(target, None, changes),
            Event::Start(_) | Event::Stop => self.stop(changes),
            Event::Byte(byte) if self.open.is_some() => self.send(byte, row.acknowledged, changes),
            Event::Byte(_) => {}
            Event::AddressedByte { target, packet, byte } => {
                let step_ns = row.time_ns - std::mem::replace(&mut self.latest_byte_ns, row.time_ns);
                if self.open != Some((target, packet)) || step_ns > self.table.longest_step_in_packet_ns {
                    self.start(target, packet, changes);
                }
                self.send(byte, row.acknowledged, changes);
            }
        }
    }

    fn start(&mut self, target: Target, packet: Option<i128>, changes: &mut Changes<'_>) {
        self.stop(changes);
        self.open = Some((target, packet));
        self.drive(true, false, changes);
        let doubled = if self.table.addresses_are_doubled { target.address & !1 } else { target.address << 1 };
        self.send(doubled | u8::from(target.reading), true, changes);
    }

    fn send(&mut self, byte: u8, acknowledged: bool, changes: &mut Changes<'_>) {
        for sda in (0..8).rev().map(|bit| byte >> bit & 1 == 1).chain([!acknowledged]) {
            self.drive(false, sda, changes);
            self.drive(true, sda, changes);
        }
    }

    fn stop(&mut self, changes: &mut Changes<'_>) {
        if self.open.take().is_some() {
            [(false, false), (true, false), (true, true)]
                .into_iter()
                .for_each(|(scl, sda)| self.drive(scl, sda, changes));
        }
    }

    fn drive(&mut self, scl: bool, sda: bool, changes: &mut Changes<'_>) {
        changes.move_to(self.now_ns.into(), self.now_ns);
        changes.set(self.gather.apply(u64::from(scl) | u64::from(sda) << 1));
        self.now_ns = self.now_ns.saturating_add(1);
    }
}
