//! The colours of a module's glass, and the letters that give them in Newhaven's part numbers.

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

/// The glass and a dot that is fully on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Look {
    pub lit: (Colour, Colour),
    /// With the backlight off.
    pub unlit: (Colour, Colour),
}

const DARK_DOT: Colour = [24, 32, 62];

pub(super) const WHITE_ON_BLUE: Look =
    Look { lit: ([24, 62, 218], [236, 243, 255]), unlit: ([10, 16, 54], [44, 54, 98]) };
pub(super) const DARK_ON_GREY: Look = Look { lit: ([200, 208, 204], DARK_DOT), unlit: ([134, 144, 130], [22, 28, 48]) };
pub(super) const GREEN_OLED: Look = glowing([96, 255, 112]);

const fn glowing(dot: Colour) -> Look {
    Look { lit: ([6, 6, 8], dot), unlit: ([6, 6, 8], dot) }
}

/// From an ending such as `AB5`: the model, the colour and the supply.
pub(super) fn of_oled(ending: &str) -> Option<Look> {
    match ending.as_bytes() {
        [b'A'..=b'Z', colour, b'3' | b'5'] => match colour {
            b'B' => Some(glowing([84, 196, 255])),
            b'G' => Some(GREEN_OLED),
            b'R' => Some(glowing([255, 64, 48])),
            b'W' => Some(glowing([240, 244, 255])),
            b'Y' => Some(glowing([255, 214, 48])),
            _ => None,
        },
        _ => None,
    }
}

/// From a group such as `ATMI`: the model, the backlight, the glass and the polariser.
pub(super) fn of_four_letters(group: &str) -> Option<Look> {
    let [b'A'..=b'Z', lamp @ b'A'..=b'Z', glass @ b'A'..=b'Z', b'A'..=b'Z'] = *group.as_bytes() else { return None };
    match (lamp, glass) {
        (_, b'M') => Some(WHITE_ON_BLUE),
        (b'Y', _) | (_, b'Y') => of_lcd("FL", "YBW"),
        _ => Some(DARK_ON_GREY),
    }
}

/// From two groups such as `FSW` and `GBW`: the polariser and the backlight, then the glass, view and temperature.
pub(super) fn of_lcd(lighting: &str, glass: &str) -> Option<Look> {
    const YELLOW_GREEN: Colour = [164, 204, 40];
    let (polariser, lamp) = lighting.split_at_checked(1).filter(|(polariser, _)| "FNR".contains(polariser))?;
    let light = match lamp {
        "N" | "SW" | "S(RGB)" => None,
        "L" | "SY" => Some(YELLOW_GREEN),
        "A" | "SA" | "SO" => Some([255, 168, 40]),
        "SB" => Some([96, 160, 255]),
        "SG" | "SPG" => Some([88, 220, 112]),
        "SR" => Some([255, 72, 56]),
        _ => return None,
    };
    let [tint @ (b'B' | b'F' | b'G' | b'T' | b'Y'), b'A'..=b'Z', b'A'..=b'Z'] = *glass.as_bytes() else { return None };
    let white = WHITE_ON_BLUE.lit.1;
    let look = match (polariser, tint) {
        (_, b'B') => Look { lit: (WHITE_ON_BLUE.lit.0, light.unwrap_or(white)), ..WHITE_ON_BLUE },
        ("N", b'F' | b'T') => Look { lit: ([14, 14, 22], light.unwrap_or(white)), unlit: ([8, 8, 12], [40, 42, 50]) },
        (_, b'Y') => Look { lit: (light.unwrap_or(YELLOW_GREEN), DARK_DOT), unlit: ([124, 146, 56], DARK_DOT) },
        _ => Look { lit: (light.unwrap_or(DARK_ON_GREY.lit.0), DARK_DOT), ..DARK_ON_GREY },
    };
    Some(if lamp == "N" { Look { lit: look.unlit, ..look } } else { look })
}
