//! The voltage that a Sitronix controller puts on its glass, from its booster, its follower and its contrast.

/// The follower's gains, in percent.
const GAINS: [u32; 8] = [100, 125, 150, 180, 200, 250, 300, 375];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct GlassDrive {
    /// The booster doubles a supply of 3.3 V, and must be off on one of 5 V.
    pub boosted: bool,
    /// 0 to 7.
    pub gain: u8,
    /// 0 to 63.
    pub contrast: u8,
}

impl GlassDrive {
    /// For common glass, which takes about 5 V.
    pub(super) const AT_3V3: GlassDrive = GlassDrive { boosted: true, gain: 4, contrast: 40 };
    pub(super) const AT_5V: GlassDrive = GlassDrive { boosted: false, gain: 1, contrast: 40 };

    /// On the supply that the booster's setting is meant for.
    pub fn glass_mv(self) -> u32 {
        let (supply_mv, most_mv) = if self.boosted { (3300, 6600) } else { (5000, 5000) };
        (supply_mv * GAINS[usize::from(self.gain)] * (u32::from(self.contrast) + 36) / 10_000).min(most_mv)
    }

    /// With `level` out of 255 of this contrast.
    pub fn scaled(self, level: u8) -> GlassDrive {
        GlassDrive { contrast: ((u32::from(self.contrast) * u32::from(level) + 127) / 255) as u8, ..self }
    }

    /// How dark the dots look, from 0 to 1 at the `rated` drive. A liquid crystal responds steeply.
    pub fn darkness(self, rated: GlassDrive) -> f32 {
        (self.glass_mv() as f32 / rated.glass_mv() as f32).min(1.0).powi(6)
    }
}
