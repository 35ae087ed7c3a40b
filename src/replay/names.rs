//! What a channel's name says that it is.

use crate::module::Line;

const DISPLAY_PREFIXES: [&str; 7] = ["lcd", "olcd", "oled", "display", "disp", "hd44780", "charlcd"];
const BUS_PREFIXES: [&str; 2] = ["spi", "i2c"];
/// Words that hardware descriptions put before or after a name: for a pin, and for a signal further inside.
const PIN_WORDS: [&str; 7] = ["o", "out", "io", "pin", "pins", "pad", "tb"];
const INNER_WORDS: [&str; 10] = ["i", "in", "r", "w", "q", "s", "reg", "sig", "wire", "dut"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Is(Line),
    /// /WR or /RD, which only an 8080 bus has.
    Intel(Line),
    /// `SCK` or `SCL`, which people also swap.
    Clock(Line),
    /// `CLK`, which is the bus's clock only if nothing else is.
    AnyClock,
    /// E, or what Saleae's SPI analyser calls chip select.
    Enable,
    /// `RST`, which in a simulation is the design's own.
    AnyReset,
}

/// How the words around a name speak for it. More is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dress {
    /// 2 for a prefix such as `lcd`, 1 for one such as `spi`.
    pub prefix: u8,
    /// 2 for a bare name, 1 for one such as `rs_o`, 0 for one such as `rs_reg`.
    pub bareness: u8,
}

/// The first reading of `name` that `understand` accepts, with fewer and fewer of the words around it.
fn read<T>(name: &str, understand: impl Fn(&str, Dress) -> Option<T>) -> Option<(T, Dress)> {
    // A remark may follow, as in `RS (pin 4)`.
    let name = name.split(" (").next().unwrap_or(name).replace("..", "-");
    let unscoped = name.rsplit('.').next().unwrap_or(&name).to_lowercase();
    let mut words: Vec<&str> = unscoped.split(|letter: char| !letter.is_ascii_alphanumeric()).collect();
    words.retain(|word| !word.is_empty());
    [(2, &[][..]), (1, &PIN_WORDS), (0, &[&PIN_WORDS[..], &INNER_WORDS].concat())].into_iter().find_map(
        |(bareness, noise)| {
            let mut words = &words[..];
            while words.len() > 1 {
                words = match words {
                    [first, rest @ ..] if noise.contains(first) => rest,
                    [rest @ .., last] if noise.contains(last) => rest,
                    _ => break,
                };
            }
            let (stem, prefix) = without_prefix(words);
            let dress = Dress { prefix, bareness };
            Some((understand(&stem, dress)?, dress))
        },
    )
}

fn without_prefix(words: &[&str]) -> (String, u8) {
    let names_display = |word: &str| {
        let is_size = |rest: &str| rest.chars().all(|letter| letter.is_ascii_digit() || letter == 'x');
        DISPLAY_PREFIXES.iter().any(|prefix| word.strip_prefix(prefix).is_some_and(is_size))
    };
    let (plain, prefix) = match words {
        [word, rest @ ..] | [rest @ .., word] if names_display(word) && !rest.is_empty() => (rest.concat(), 2),
        _ => (words.concat(), 0),
    };
    let ranked = DISPLAY_PREFIXES.iter().map(|word| (word, 2)).chain(BUS_PREFIXES.iter().map(|word| (word, 1)));
    let stripped =
        ranked.into_iter().find_map(|(word, rank)| Some((plain.strip_prefix(word)?.to_owned(), prefix.max(rank))));
    stripped.unwrap_or((plain, prefix))
}

/// The role of a single line that is not a data line, and whether its name is one that little else has.
pub fn role(name: &str) -> Option<((Role, bool), Dress)> {
    use Line::*;
    read(name, |stem, dress| {
        Some(match stem {
            "rs" | "dc" | "registerselect" | "regsel" => (Role::Is(Rs), true),
            "di" | "a0" => (Role::Is(Rs), false),
            "rw" | "rnw" | "rwn" | "readwrite" => (Role::Is(Rw), true),
            "e" | "en" | "ena" => (Role::Is(E), true),
            "e1" | "en1" | "enable1" => (Role::Is(E), false),
            "e2" | "en2" | "enable2" => (Role::Is(E2), true),
            "enable" => (Role::Enable, false),
            "wr" | "nwr" | "wrn" | "wrb" => (Role::Intel(Rw), false),
            "rd" | "nrd" | "rdn" | "rdb" => (Role::Intel(E), false),
            "cs" | "ncs" | "csn" | "csb" | "ss" | "nss" | "ssn" => (Role::Is(Cs), true),
            "ce" | "lat" | "latch" | "rclk" => (Role::Is(Cs), false),
            "rst" | "reset" if dress.prefix == 0 => (Role::AnyReset, false),
            "res" | "nres" | "resn" | "resb" => (Role::Is(Res), true),
            "rst" | "nrst" | "rstn" | "reset" | "nreset" | "resetn" => (Role::Is(Res), dress.prefix > 0),
            "sck" | "sclk" | "srclk" => (Role::Clock(Sck), true),
            "scl" => (Role::Clock(Scl), true),
            "clk" | "clock" if dress.prefix == 0 => (Role::AnyClock, false),
            "clk" | "clock" => (Role::Clock(Sck), false),
            "mosi" | "sdi" | "copi" => (Role::Is(Mosi), true),
            "si" | "din" | "ser" => (Role::Is(Mosi), false),
            "miso" | "sdo" | "cipo" => (Role::Is(Miso), true),
            "so" | "dout" => (Role::Is(Miso), false),
            "sda" => (Role::Is(Sda), true),
            "bl" | "backlight" => (Role::Is(Backlight), true),
            _ => return None,
        })
    })
}

const DATA_STEMS: [&str; 6] = ["d", "db", "dat", "data", "dbus", "databus"];

/// The stem and the number of a single data line, as in `LCD_D4`.
pub fn data_line(name: &str) -> Option<((String, i64), Dress)> {
    read(name, |stem, _| {
        let (stem, digit) = stem.split_at_checked(stem.len().checked_sub(1)?)?;
        let number = digit.parse().ok().filter(|number| *number < 8 && DATA_STEMS.contains(&stem))?;
        Some((stem.to_owned(), number))
    })
}

/// The stem of a vector of data lines, and the number of its lowest line if the name gives it, as `D4-D7` does.
pub fn data_vector(name: &str) -> Option<((String, Option<i64>), Dress)> {
    let ((stem, lowest, is_input), dress) = read(name, |whole, dress| {
        let stem = whole.split(|letter: char| letter.is_ascii_digit()).next()?;
        let lowest = match whole.replace(stem, "").replace("to", "").replace("down", "").as_str() {
            "" => None,
            "47" | "74" => Some(4),
            "03" | "30" | "07" | "70" => Some(0),
            _ => return None,
        };
        let is_input = ["din", "datain"].contains(&stem);
        let is_data = DATA_STEMS.contains(&stem)
            || ["dout", "do", "dq", "dataout", "sfd", "nibble"].contains(&stem)
            || (dress.prefix == 2 && ["bus", "out", "o"].contains(&stem));
        (is_data || is_input).then(|| (stem.to_owned(), lowest, is_input))
    })?;
    // Beside `data_o`, a bare `data` is as likely to be the design's input.
    Some(((stem, lowest), Dress { bareness: u8::from(dress.bareness > 0 && !is_input), ..dress }))
}
