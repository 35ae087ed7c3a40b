//! PNG and SVG pictures that look like the module.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use super::value::Screen;
use crate::module::Colour;

// Sizes in picture pixels.
const DOT: usize = 4;
const PITCH: usize = 5;
const COLUMN_GAP: usize = 4;
const ROW_GAP: usize = 6;
const BEZEL: usize = 10;
const MARGIN: usize = BEZEL + 14;

const BEZEL_COLOUR: Colour = [32, 33, 36];
const CLOSED_COLOUR: Colour = [128, 128, 128];

struct Palette {
    glass: Colour,
    unlit: Colour,
    lit: Colour,
}

fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    [0, 1, 2].map(|i| (f32::from(from[i]) + (f32::from(to[i]) - f32::from(from[i])) * share).round() as u8)
}

fn escape_xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn left(x: usize) -> usize {
    MARGIN + x * PITCH + x / 5 * COLUMN_GAP
}

/// The dots of a screen, placed and coloured.
struct Picture {
    pixels: Vec<Vec<bool>>,
    /// Dot rows between two row gaps.
    cell_height: usize,
    palette: Palette,
}

impl Picture {
    fn top(&self, y: usize) -> usize {
        MARGIN + y * PITCH + y / self.cell_height * ROW_GAP
    }

    fn size(&self) -> (usize, usize) {
        (left(self.pixels[0].len() - 1) + DOT + MARGIN, self.top(self.pixels.len() - 1) + DOT + MARGIN)
    }

    /// The top left corner of each dot, and whether it is lit.
    fn dots(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        let lines = self.pixels.iter().enumerate();
        lines.flat_map(move |(y, line)| line.iter().enumerate().map(move |(x, &lit)| (left(x), self.top(y), lit)))
    }
}

impl Screen {
    fn picture(&self) -> Picture {
        let look = self.module.look;
        let (glass, full) = match self.light.color {
            // Dark dots on a glass that the room lights a little.
            Some(color) => (color.map(|strength| 84 + strength / 3 * 2), [16, 18, 26]),
            None if self.light.backlight == Some(false) => look.unlit,
            None => look.lit,
        };
        // The eye sees light on a curve: half the current looks much more than half as bright.
        let lit = mix(glass, full, self.light.brightness.sqrt());
        let pixels = self.pixels();
        let cell_height = if self.module.rows() == 1 { pixels.len() } else { 8 };
        let washed_out = |colour| mix(colour, CLOSED_COLOUR, if self.closed { 0.6 } else { 0.0 });
        let [glass, unlit, lit] = [glass, mix(glass, full, 0.09), lit].map(washed_out);
        Picture { pixels, cell_height, palette: Palette { glass, unlit, lit } }
    }

    /// What a reader should know of a picture that is not live.
    pub(crate) fn caption(&self) -> Option<&'static str> {
        self.closed.then_some("The display is closed. This was its last screen.")
    }

    /// The picture in words, for someone who cannot see it.
    pub(crate) fn alt_text(&self) -> String {
        let lines = self.printable_lines();
        let rows: Vec<&str> = lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty()).collect();
        let state = match () {
            _ if !self.on => "switched off".into(),
            _ if self.is_graphic => "showing a picture".into(),
            _ if rows.is_empty() => "blank".into(),
            _ => format!("showing: {}", rows.join(" / ")),
        };
        format!("{} display, {state}", if self.caption().is_some() { "Closed character" } else { "Character" })
    }

    /// The picture as a PNG file.
    pub fn png(&self) -> Vec<u8> {
        let picture = self.picture();
        let (width, height) = picture.size();
        let mut indices = vec![0u8; width * height];
        let mut fill = |x: usize, y: usize, w: usize, h: usize, index: u8| {
            indices.chunks_mut(width).skip(y).take(h).for_each(|line| line[x..x + w].fill(index));
        };
        fill(BEZEL, BEZEL, width - 2 * BEZEL, height - 2 * BEZEL, 1);
        picture.dots().for_each(|(x, y, lit)| fill(x, y, DOT, DOT, 2 + u8::from(lit)));

        let Palette { glass, unlit, lit } = picture.palette;
        let mut file = vec![];
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette([BEZEL_COLOUR, glass, unlit, lit].concat());
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&indices));
        written.expect("the image has the stated size, and memory takes any write");
        file
    }

    /// The picture as an SVG document, with the text as its title.
    pub fn svg(&self) -> String {
        let picture = self.picture();
        let (width, height) = picture.size();
        let hex = |[red, green, blue]: Colour| format!("#{red:02x}{green:02x}{blue:02x}");
        let [title, label] = [self.printable_lines().join("\n"), self.alt_text()].map(|text| escape_xml(&text));
        let mut paths = [String::new(), String::new()];
        for (x, y, lit) in picture.dots() {
            let _ = write!(paths[usize::from(lit)], "M{x} {}h{DOT}", y + DOT / 2);
        }
        let [unlit_dots, lit_dots] = paths;
        let Palette { glass, unlit, lit } = picture.palette;
        let [bezel, glass, unlit, lit] = [BEZEL_COLOUR, glass, unlit, lit].map(hex);
        let (glass_width, glass_height) = (width - 2 * BEZEL, height - 2 * BEZEL);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{label}">
<title>{title}</title>
<rect width="{width}" height="{height}" rx="6" fill="{bezel}"/>
<rect x="{BEZEL}" y="{BEZEL}" width="{glass_width}" height="{glass_height}" rx="3" fill="{glass}"/>
<path stroke="{unlit}" stroke-width="{DOT}" d="{unlit_dots}"/>
<path stroke="{lit}" stroke-width="{DOT}" d="{lit_dots}"/>
</svg>
"#
        )
    }

    /// Writes the picture to a `.png` or `.svg` file. Any other ending is an [`io::ErrorKind::InvalidInput`].
    pub fn save(&self, path: &Path) -> io::Result<()> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "png" => fs::write(path, self.png()),
            Some(ending) if ending == "svg" => fs::write(path, self.svg()),
            _ => Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("cannot tell the picture format of {path:?}; end the name in .png or .svg"),
            )),
        }
    }
}
