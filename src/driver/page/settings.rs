//! The controllers' features, gathered in one value.

use crate::choices::named_enum;
use crate::error::{Result, invalid};
use crate::font::Rom;
use crate::module::Module;

named_enum! {
    /// Which way the cursor moves after a character.
    pub enum Direction as "direction" {
        Right = "right",
        Left = "left",
    }
}

named_enum! {
    /// The US2066's brightness animation.
    pub enum Fade as "fade" {
        Off = "off",
        /// Dims to dark and stays so.
        Out = "out",
        /// Dims and brightens without end.
        Blink = "blink",
    }
}

named_enum! {
    /// Which rows are twice as tall. Each takes the place of another row.
    pub enum DoubleHeight as "double height layout" {
        Off = "off",
        /// Needs two rows or more.
        Top = "top",
        /// Needs three rows or more.
        Middle = "middle",
        /// Needs four rows.
        Bottom = "bottom",
        /// Two tall rows out of four.
        Both = "both",
    }
}

named_enum! {
    /// Which way up the picture is.
    pub enum Orientation as "orientation" {
        Normal = "normal",
        /// Left and right exchanged.
        Mirrored = "mirrored",
        /// Top and bottom exchanged.
        Flipped = "flipped",
        /// Turned by 180 degrees.
        Rotated = "rotated",
    }
}

named_enum! {
    /// The US2066's own spare pin, in the order of its register's values.
    pub enum Gpio as "GPIO mode" {
        Off = "off",
        Input = "input",
        Low = "low",
        High = "high",
    }
}

/// Calls `$user!` with every setting: its docs, name, type and default. Each dialect lists those that it has.
macro_rules! with_settings {
    ($user:ident) => {
        $user! {
            /// Entry mode: which way `write` and `data` move the cursor.
            direction: Direction = Direction::Right;
            /// Entry mode: whether they shift the display, so that the cursor seems to stand still.
            auto_shift: bool = false;
            /// Drive only the first line of the glass.
            one_line: bool = false;
            /// The 5x10 font, which implies one line and leaves four glyph slots.
            tall_font: bool = false;
            /// The converter that lights the panel.
            internal_power: bool = true;
            /// The brightness, 0 to 255.
            contrast: u8 = 0x7F;
            /// Fade out, or blink by fading.
            fade: Fade = Fade::Off;
            /// Frames in each step of a fade: 8, 16 and so on to 128.
            fade_frames: u8 = 8;
            /// Which rows are twice as tall.
            double_height: DoubleHeight = DoubleHeight::Off;
            /// Dots across a cell, 5 or 6. Six leaves 16 columns of 20.
            font_width: u8 = 5;
            /// Show the cursor by inverting its cell.
            invert_cursor: bool = false;
            /// Reverse video, over the whole glass.
            reverse: bool = false;
            /// Mirror, flip or rotate the picture.
            orientation: Orientation = Orientation::Normal;
            /// The rows that `shift` moves, while `scroll_dots` is 0.
            shift_rows: [bool; 4] = [true; 4];
            /// The rows that `scroll_dots` moves.
            scroll_rows: [bool; 4] = [true; 4];
            /// Move the picture left by 0 to 48 dots.
            scroll_dots: u8 = 0;
            /// Let the glyphs that are marked so blink.
            glyph_blink: bool = false;
            /// CGRAM slots: 8, 6 or 0. The codes given up show the ROM.
            glyph_slots: u8 = 8;
            /// What the oscillator is divided by for the display clock, 1 to 16.
            clock_divider: u8 = 1;
            /// The oscillator's step, 0 to 15. Higher is faster.
            oscillator: u8 = 7;
            /// The length of the first drive phase, 0 to 15.
            phase1: u8 = 1;
            /// The length of the second drive phase, 1 to 15.
            phase2: u8 = 15;
            /// The VCOMH level, 0 to 4, for 0.65, 0.71, 0.77, 0.83 or 1 times VCC.
            vcomh: u8 = 4;
            /// Whether the glass takes odd and even columns from the two banks of segment drivers.
            segment_alternate: bool = true;
            /// Exchange the two banks of segment drivers.
            segment_remap: bool = false;
            /// Use an external VSL.
            external_vsl: bool = false;
            /// The controller's spare pin.
            gpio: Gpio = Gpio::Off;
        }
    };
}
#[cfg(feature = "python")]
pub(crate) use with_settings;

macro_rules! declare {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr;)+) => {
        /// The controllers' features. The US2066's defaults are those of Newhaven's sample program.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])* pub $name: $type,)+
        }

        impl Default for Settings {
            fn default() -> Settings {
                Settings { $($name: $default,)+ }
            }
        }

        impl Settings {
            /// The names of the settings that are not at their defaults.
            pub(crate) fn changed(&self) -> impl Iterator<Item = &'static str> {
                let default = Settings::default();
                [$((self.$name != default.$name).then_some(stringify!($name))),+].into_iter().flatten()
            }
        }
    };
}
with_settings!(declare);

impl Settings {
    pub(crate) fn check_ranges(&self, module: &Module) -> Result<()> {
        let rows_needed = match self.double_height {
            DoubleHeight::Off => 1,
            DoubleHeight::Top => 2,
            DoubleHeight::Middle => 3,
            DoubleHeight::Bottom | DoubleHeight::Both => 4,
        };
        if module.rows() < rows_needed {
            let (layout, name) = (self.double_height, module.name());
            return Err(invalid!(
                "double height \"{layout}\" needs {rows_needed} rows, and {name} has fewer; choose another"
            ));
        }
        let frames = self.fade_frames;
        let limits = [
            ("fade_frames", frames, frames.is_multiple_of(8) && (8..=128).contains(&frames), "8, 16 and so on to 128"),
            ("font_width", self.font_width, matches!(self.font_width, 5 | 6), "5 or 6"),
            ("scroll_dots", self.scroll_dots, self.scroll_dots <= 48, "0 to 48"),
            ("glyph_slots", self.glyph_slots, matches!(self.glyph_slots, 0 | 6 | 8), "8, 6 or 0"),
            ("clock_divider", self.clock_divider, (1..=16).contains(&self.clock_divider), "1 to 16"),
            ("oscillator", self.oscillator, self.oscillator <= 15, "0 to 15"),
            ("phase1", self.phase1, self.phase1 <= 15, "0 to 15"),
            ("phase2", self.phase2, (1..=15).contains(&self.phase2), "1 to 15"),
            ("vcomh", self.vcomh, self.vcomh <= 4, "0 to 4"),
        ];
        match limits.iter().find(|(_, _, allowed, _)| !allowed) {
            Some((name, value, _, choices)) => Err(invalid!("{name} cannot be {value}; give {choices}")),
            None => Ok(()),
        }
    }

    pub(super) fn entry(&self) -> Entry {
        Entry { direction: self.direction, auto_shift: self.auto_shift }
    }
}

/// What the cursor and the display do after each character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entry {
    pub direction: Direction,
    pub auto_shift: bool,
}

/// Everything that lives in the controller's configuration registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Config {
    pub settings: Settings,
    pub rom: Rom,
}
