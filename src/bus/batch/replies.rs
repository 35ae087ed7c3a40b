//! Asking for replies, and picking readings and acknowledges out of them.

use ftdi_mpsse::MpsseCmdBuilder;

use super::commands::Batch;
use super::pins::{LOWER, UPPER};
use super::readings::{Reading, Replies, Source};
use crate::module::Pin;

/// The engine halts when its reply buffer fills, so the replies of a batch stay within one USB packet.
const MOST_REPLIES: usize = 500;

impl Batch {
    pub(in crate::bus) fn reply_room(&self) -> usize {
        MOST_REPLIES.saturating_sub(self.replies.count)
    }

    /// Starts a byte, whose bits come from the samples and replies added next.
    pub(in crate::bus) fn begin_reading(&mut self, is_check: bool) {
        self.replies.readings.push(Reading { byte: 0, is_check, after_write: None });
    }

    /// Reads pins now, each as a bit of the current reading.
    pub(in crate::bus) fn sample(&mut self, bits: &[(u8, Pin)]) {
        for port in [LOWER, UPPER] {
            let on_port = bits.iter().filter(|(_, pin)| pin.mask() & port != 0);
            if on_port.clone().next().is_some() {
                self.push(if port == LOWER { MpsseCmdBuilder::gpio_lower } else { MpsseCmdBuilder::gpio_upper });
                self.replies.count += 1;
                self.take_bits(self.replies.count - 1, on_port.map(|&(bit, pin)| (bit, pin.index() % 8)));
            }
        }
    }

    /// Fills bits of the current reading from a reply: pairs of the reading's bit and the reply's.
    pub(in crate::bus) fn take_bits(&mut self, reply: usize, bits: impl Iterator<Item = (u8, u8)>) {
        let reading = self.replies.readings.len() - 1;
        if self.replies.sources.last().is_none_or(|source| source.reading != reading) {
            self.replies.readings[reading].after_write = self.last_write.map(|write| self.now.since(write));
        }
        self.replies.sources.extend(bits.map(|(bit, reply_bit)| Source { reading, bit, reply, reply_bit }));
    }

    pub(in crate::bus) fn expect_acknowledges(&mut self, replies: std::ops::Range<usize>) {
        self.replies.acknowledges.extend(replies);
    }

    pub fn reply_count(&self) -> usize {
        self.replies.count
    }

    /// The bytes that were read, or `None` if an I²C byte went unacknowledged.
    pub fn decode(self, replies: &[u8]) -> Option<Vec<Reading>> {
        let Replies { mut readings, sources, acknowledges, .. } = self.replies;
        for source in sources {
            readings[source.reading].byte |= (replies[source.reply] >> source.reply_bit & 1) << source.bit;
        }
        acknowledges.iter().all(|&reply| replies[reply] & 1 == 0).then_some(readings)
    }
}
