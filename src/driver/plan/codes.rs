//! Cells to codes: the ROM's where it has them, and CGRAM slots for the rest.

use std::ops::{Range, RangeInclusive};

use crate::driver::page::{CELLS, Cell, Page};
use crate::font::{self, Dots};
use crate::screen::{Alphabet, Font, Shape};

const BLOCK_ELEMENTS: RangeInclusive<char> = '\u{2580}'..='\u{259F}';

/// What the driver knows of CGRAM. A slot goes by its character code.
#[derive(Clone)]
pub(super) struct Cgram {
    pub bytes: [u8; 64],
    /// Whether the module surely holds each block of eight bytes.
    pub loaded: [bool; 8],
    last_used: [u64; 8],
    uses: u64,
}

impl Default for Cgram {
    fn default() -> Cgram {
        Cgram { bytes: [0; 64], loaded: [false; 8], last_used: [0; 8], uses: 0 }
    }
}

impl Cgram {
    /// Notes that the slots with a bit in `slots` are in use.
    pub fn touch(&mut self, slots: u8) {
        self.uses += 1;
        (0..8).filter(|slot| slots >> slot & 1 == 1).for_each(|slot| self.last_used[slot] = self.uses);
    }

    fn holds(&self, font: Font, slot: u8, dots: &Dots) -> bool {
        self.is_loaded(font, slot) && font.dots(slot, &self.bytes) == *dots
    }

    fn is_loaded(&self, font: Font, slot: u8) -> bool {
        blocks(font, slot).all(|block| self.loaded[block])
    }
}

/// The blocks of eight bytes that a slot takes.
pub(super) fn blocks(font: Font, slot: u8) -> Range<usize> {
    usize::from(slot)..usize::from(slot) + font.height().div_ceil(8)
}

/// The slot that `code` shows, as a bit, or 0.
pub(crate) fn slot_bit(font: Font, code: u8) -> u8 {
    font.cgram_address(code).map_or(0, |address| 1 << (address / 8))
}

pub(crate) fn slots(font: Font) -> impl Iterator<Item = u8> + Clone {
    (0..font.lowest_rom_code.min(8)).step_by(if font.tall { 2 } else { 1 })
}

/// The addresses on the glass, in reading order.
pub(crate) fn visible(wanted: &Page) -> impl Iterator<Item = u8> + '_ {
    let (layout, settings) = (wanted.layout(), wanted.settings());
    (0..layout.glass_rows).flat_map(move |row| {
        let scrolled_in = if settings.scroll_rows[row] { usize::from(settings.scroll_dots).div_ceil(5) } else { 0 };
        (0..layout.glass_columns + scrolled_in).filter_map(move |column| layout.address(wanted.shifts(), row, column))
    })
}

/// What DDRAM and CGRAM have to hold.
pub(super) struct Encoding {
    /// By address. `None` leaves a cell alone: it is out of sight and would need a slot.
    pub codes: [Option<u8>; CELLS],
    pub typed: [Option<char>; CELLS],
    pub loads: Vec<(u8, Dots)>,
    pub slots_used: u8,
    /// The characters that show as something plainer, each with what it shows as.
    pub fallbacks: Vec<(char, char)>,
}

/// A pattern that needs a slot.
struct Demand {
    dots: Dots,
    cells: Vec<(u8, char)>,
    slot: Option<u8>,
    /// Beside kept text, the slots to try first.
    share: Option<Range<usize>>,
}

/// Kept text may show any slot. Programs that own a row each leave each other's glyphs alone by keeping to a share.
fn share_of_slots(wanted: &Page, address: u8) -> Option<Range<usize>> {
    wanted.keeps_old_text().then(|| {
        let (row, rows) = (wanted.layout().nearest_position(wanted.shifts(), address).0, wanted.layout().text_rows);
        row * 8 / rows..(row + 1) * 8 / rows
    })
}

/// Encodes `wanted`, given the slots that are `showing` now.
pub(super) fn encode(wanted: &Page, cgram: &Cgram, showing: u8) -> Encoding {
    let alphabet = wanted.alphabet();
    let mut encoding =
        Encoding { codes: [None; CELLS], typed: [None; CELLS], loads: vec![], slots_used: 0, fallbacks: vec![] };
    let mut plain = true;
    for address in wanted.layout().lines.addresses().map(usize::from) {
        (encoding.codes[address], encoding.typed[address]) = match wanted.cell(address as u8) {
            Cell::Raw(code) => (Some(code), None),
            Cell::Kept => (None, None),
            Cell::Text(character) if alphabet.glyphs.contains_key(&character) => (None, Some(character)),
            Cell::Text(character) => (alphabet.rom_code(character), Some(character)),
        };
        plain &= encoding.codes[address].is_some_and(|code| code >= alphabet.font.lowest_rom_code);
    }
    if !plain {
        encoding.draw_the_rest(wanted, &alphabet, cgram, showing);
    }
    encoding
}

impl Encoding {
    fn draw_the_rest(&mut self, wanted: &Page, alphabet: &Alphabet, cgram: &Cgram, showing: u8) {
        let font = alphabet.font;
        let mut demands: Vec<Demand> = vec![];
        for address in visible(wanted) {
            match (self.codes[usize::from(address)], self.typed[usize::from(address)]) {
                (Some(code), _) => self.slots_used |= slot_bit(font, code),
                (None, Some(character)) => match alphabet.shape(character) {
                    Some(Shape::Drawn(dots)) => match demands.iter_mut().find(|demand| demand.dots == dots) {
                        Some(demand) => demand.cells.push((address, character)),
                        None => demands.push(Demand {
                            dots,
                            cells: vec![(address, character)],
                            slot: None,
                            share: share_of_slots(wanted, address),
                        }),
                    },
                    _ => self.fall_back(alphabet, address, character),
                },
                (None, None) => {}
            }
        }
        // Raw cells keep their slots, with the bytes that raw writes gave them.
        let lost = slots(font).filter(|&slot| self.slots_used >> slot & 1 == 1 && !cgram.is_loaded(font, slot));
        self.loads.extend(lost.map(|slot| (slot, font.dots(slot, &cgram.bytes))));

        self.allocate(&mut demands, alphabet, cgram, showing);
        for demand in &demands {
            for &(address, character) in &demand.cells {
                if demand.slot.is_some() {
                    self.codes[usize::from(address)] = demand.slot;
                } else if let Some((code, block)) = nearest_block(character, &demand.dots, &demands, alphabet) {
                    self.substitute(address, character, Some(code), block);
                } else {
                    self.fall_back(alphabet, address, character);
                }
            }
        }
    }

    /// Where slots are short, what is showing keeps its own, then come the user's glyphs, text, and graphs.
    fn allocate(&mut self, demands: &mut [Demand], alphabet: &Alphabet, cgram: &Cgram, showing: u8) {
        let font = alphabet.font;
        let resident =
            |dots: &Dots, among: u8| slots(font).find(|&slot| among >> slot & 1 == 1 && cgram.holds(font, slot, dots));
        demands.sort_by_cached_key(|demand| {
            let is_users = demand.cells.iter().any(|(_, character)| alphabet.glyphs.contains_key(character));
            let is_graph = demand.cells.iter().all(|(_, character)| BLOCK_ELEMENTS.contains(character));
            // The full block is what a bar's other cells can fall back to.
            let is_part_block = is_graph && demand.cells[0].1 != '█';
            (resident(&demand.dots, showing).is_none(), !is_users, is_graph, is_part_block)
        });
        let raw_slots = self.slots_used;
        let mut room = slots(font).count() - raw_slots.count_ones() as usize;
        let mut homeless = vec![];
        for demand in demands {
            demand.slot = resident(&demand.dots, raw_slots);
            if demand.slot.is_none() && room > 0 {
                room -= 1;
                demand.slot = resident(&demand.dots, showing).or_else(|| resident(&demand.dots, u8::MAX));
                match demand.slot {
                    Some(slot) => self.slots_used |= 1 << slot,
                    None => homeless.push(demand),
                }
            }
        }
        for demand in homeless {
            let free = slots(font).filter(|slot| self.slots_used >> slot & 1 == 0);
            demand.slot = free.min_by_key(|&slot| {
                // A program that has cleared takes slots from 0 up, so a share is taken from its top down. Beyond it,
                // an even slot is no other row's first choice.
                let (is_others, order) = match &demand.share {
                    None => (false, slot),
                    Some(share) if share.contains(&slot.into()) => (false, 7 - slot),
                    Some(_) => (true, slot % 2 * 8 + 7 - slot),
                };
                (is_others, showing >> slot & 1, cgram.last_used[usize::from(slot)], order)
            });
            self.slots_used |= demand.slot.map_or(0, |slot| 1 << slot);
            self.loads.extend(demand.slot.map(|slot| (slot, demand.dots)));
        }
    }

    fn fall_back(&mut self, alphabet: &Alphabet, address: u8, character: char) {
        // A raised digit that came down beside another would make a different number: 10⁶ is not 106.
        let before = address.checked_sub(1).and_then(|before| self.typed[usize::from(before)]);
        let misleads =
            |plain: char| plain.is_ascii_digit() && before.is_some_and(|before| before.is_numeric() || before == '?');
        let plain = font::plain_form(character).filter(|&plain| alphabet.rom_code(plain).is_some() && !misleads(plain));
        let plain = plain.unwrap_or('?');
        self.substitute(address, character, alphabet.rom_code(plain), plain);
    }

    fn substitute(&mut self, address: u8, character: char, code: Option<u8>, shown: char) {
        (self.codes[usize::from(address)], self.typed[usize::from(address)]) = (code, Some(shown));
        if !self.fallbacks.contains(&(character, shown)) {
            self.fallbacks.push((character, shown));
        }
    }
}

/// For a block element, the code and name of the blank or the showable block that differs from it in the fewest dots.
fn nearest_block(character: char, dots: &Dots, demands: &[Demand], alphabet: &Alphabet) -> Option<(u8, char)> {
    let is_block = |character| BLOCK_ELEMENTS.contains(&character) && !alphabet.glyphs.contains_key(&character);
    if !is_block(character) {
        return None;
    }
    let in_slots = demands.iter().filter_map(|demand| Some((demand.slot?, demand.cells[0].1)));
    let in_rom = BLOCK_ELEMENTS.chain([' ']).filter_map(|block| Some((alphabet.rom_code(block)?, block)));
    let lit = |dots: Dots| dots.iter().map(|row| row.count_ones()).sum::<u32>();
    // The blank comes last and so loses a tie: in a chart it would stand for a missing value.
    let (distance, nearest) = (in_slots.filter(|&(_, other)| is_block(other)).chain(in_rom))
        .map(|(code, block)| {
            let other = font::drawn(block).unwrap_or_default();
            (lit(std::array::from_fn(|row| dots[row] ^ other[row])), (code, block))
        })
        .min_by_key(|&(distance, _)| distance)?;
    // With no block to be had at all, a nearly full cell is better as `#` than as nothing.
    (distance <= lit(font::drawn('█')?) / 2).then_some(nearest)
}
