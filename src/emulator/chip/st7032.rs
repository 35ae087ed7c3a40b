//! The ST7032i and ST7036i. Their second table takes the codes of the shifts and of the CGRAM address.

use super::model::{Glass, Model};
use super::state::{Lines, State, function_set_text, on_off};
use super::step::{Step, Touches};
use crate::emulator::Rule;
use crate::font::Rom;
use crate::module::{Controller, GlassDrive, Module, Register};
use crate::screen::Font;

const DDRAM_CELLS: u8 = 80;
const FOLLOWER_NS: u64 = 200_000_000;
/// No sheet that we have gives the glass a limit, only the voltage that it wants.
const TOLERANCE_PERCENT: u32 = 10;

#[derive(Clone)]
struct St7032 {
    module: Module,
    table: u8,
    double_height: bool,
    /// On three rows, whether the upper of the two that are left is the tall one.
    tall_on_top: bool,
    bias: u8,
    icons: bool,
    /// Data goes to the icons until the next address.
    in_icon_ram: bool,
    drive: GlassDrive,
    follower: bool,
    /// When the follower was switched on, until the display is.
    settling_since_ns: Option<u64>,
}

pub(super) fn power_on(module: &Module, rom: Rom) -> (Box<dyn Model>, State) {
    let model = St7032 {
        module: module.clone(),
        table: 0,
        double_height: false,
        tall_on_top: true,
        bias: 0x04,
        icons: false,
        in_icon_ram: false,
        drive: GlassDrive { boosted: false, gain: 2, contrast: 0x20 },
        follower: false,
        settling_since_ns: None,
    };
    let (font, lines) = (Font { rom, lowest_rom_code: 0x10, tall: false, row_mask: 0x1F }, model.lines(false));
    (Box::new(model), State::new(font, lines))
}

impl St7032 {
    fn lines(&self, two: bool) -> Lines {
        match two {
            _ if self.module.rows() == 3 => Lines { count: 3, length: 16, stride: 0x10 },
            false if self.double_height => Lines { count: 1, length: DDRAM_CELLS / 2, stride: 0x80 },
            _ => Lines::one_or_two(two, DDRAM_CELLS),
        }
    }

    fn function_set(&mut self, state: &mut State, byte: u8) -> Step {
        let (two_lines, last_table) =
            (byte & 8 != 0, if self.module.controller() == Controller::St7036 { 2 } else { 1 });
        (self.double_height, self.table) = (byte & 4 != 0, byte & if last_table == 2 { 3 } else { 1 });
        let forbidden = byte & 3 > last_table || (self.double_height && two_lines != (self.module.rows() == 3));
        self.double_height &= !forbidden;
        state.set_lines(self.lines(two_lines));
        let describe =
            |byte, _| format!("{}, double height {}, table {}", function_set_text(byte), on_off(byte & 4), byte & 3);
        Step::new(describe).flawed(forbidden)
    }

    fn second_table(&mut self, time_ns: u64, byte: u8) -> Step {
        let step = match byte >> 4 {
            1 => {
                self.bias = byte & 0x0F;
                return Step::new(|byte, _| format!("Bias 1/{}, oscillator {}", 5 - (byte >> 3 & 1), byte & 7));
            }
            4 => {
                self.in_icon_ram = true;
                return Step::new(|byte, _| format!("Set icon address 0x{:02X}", byte & 0x0F));
            }
            5 => {
                (self.icons, self.drive.boosted) = (byte & 8 != 0, byte & 4 != 0);
                self.drive.contrast = self.drive.contrast & 0x0F | (byte & 3) << 4;
                Step::new(|byte, _| {
                    format!("Icons {}, booster {}, contrast high bits {}", on_off(byte & 8), on_off(byte & 4), byte & 3)
                })
            }
            6 => {
                if !self.follower {
                    self.settling_since_ns = (byte & 8 != 0).then_some(time_ns);
                }
                (self.follower, self.drive.gain) = (byte & 8 != 0, byte & 7);
                Step::new(|byte, _| format!("Follower {}, gain {}", on_off(byte & 8), byte & 7))
            }
            _ => {
                self.drive.contrast = self.drive.contrast & 0x30 | byte & 0x0F;
                Step::new(|byte, _| format!("Contrast low bits {}", byte & 0x0F))
            }
        };
        let most_mv = self.module.rated_drive(false).glass_mv() * (100 + TOLERANCE_PERCENT) / 100;
        let too_high = self.module.board.sheet.is_some() && self.follower && self.drive.glass_mv() > most_mv;
        Step { flaw: too_high.then_some(Rule::GlassVoltage), ..step }
    }
}

impl Model for St7032 {
    fn execute(&mut self, state: &mut State, time_ns: u64, register: Register, byte: u8) -> Step {
        match (register, byte, self.table) {
            (Register::Data, ..) if self.in_icon_ram => {
                Step::new(|byte, _| format!("Write 0x{byte:02X} to the icons")).touching(Touches::Address)
            }
            (Register::Data, ..) => state.execute(register, byte),
            (_, 0x20..0x40, _) => self.function_set(state, byte),
            (_, 0x10..0x20 | 0x40..0x80, 1) => self.second_table(time_ns, byte),
            (_, 0x10..0x20, 2) => {
                self.tall_on_top = byte & 8 != 0;
                Step::new(|byte, _| format!("Double height on {}", if byte & 8 == 0 { "the bottom" } else { "top" }))
            }
            (_, 0x10..0x20 | 0x40..0x80, 2..) => Step::undefined(),
            (_, 0x0C..0x10, _) => {
                let early = self.settling_since_ns.take().is_some_and(|since_ns| time_ns - since_ns < FOLLOWER_NS);
                // An ordinary start that a recording assumes has no times.
                Step { flaw: (early && time_ns > 0).then_some(Rule::FollowerWait), ..state.execute(register, byte) }
            }
            _ => {
                self.in_icon_ram &= !matches!(byte, 0x01..0x04 | 0x40..);
                if byte == 0x01 { super::hd44780::clear(state) } else { state.execute(register, byte) }
            }
        }
    }

    fn usual_setup(&self, module: &Module, _: bool) -> Vec<u8> {
        let (function_set, rated) = (0x30 | u8::from(module.rows() > 1) << 3, module.rated_drive(false));
        vec![
            function_set | 1,
            0x70 | rated.contrast & 0x0F,
            0x54 | rated.contrast >> 4,
            0x68 | rated.gain,
            function_set,
        ]
    }

    fn glass(&self, module: &Module, _: u64) -> Glass {
        let mut glass = Glass::plain(module);
        if self.double_height && module.rows() > 1 {
            glass.rows -= 1;
            glass.effects.double_rows[usize::from(module.rows() == 3 && !self.tall_on_top)] = true;
        }
        // Without the booster, 3.3 V is too little for the glass.
        glass.is_lit = self.follower && (self.drive.boosted || module.board.may_take(5000));
        glass.brightness = self.drive.darkness(module.rated_drive(!self.drive.boosted));
        glass
    }

    fn row_start(&self, _: &Module, row: usize) -> (usize, usize) {
        (row, 0)
    }

    fn registers(&self) -> Vec<(&'static str, u8)> {
        let GlassDrive { boosted, gain, contrast } = self.drive;
        let flags =
            [("DH", self.double_height), ("icons", self.icons), ("booster", boosted), ("follower", self.follower)];
        let numbers = [("IS", self.table), ("bias", self.bias), ("gain", gain), ("contrast", contrast)];
        flags.into_iter().map(|(name, set)| (name, set.into())).chain(numbers).collect()
    }
}
