//! The chips that light a Grove RGB display. They sit beside its controller on the I²C bus.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BacklightChip {
    /// Up to version 4. It dims by PWM.
    Pca9633,
    /// In version 5. It sets a current, which is never quite zero.
    Sgm31323,
}

impl BacklightChip {
    /// In the order in which to look for them.
    pub const ALL: [BacklightChip; 2] = [BacklightChip::Sgm31323, BacklightChip::Pca9633];

    pub fn address(self) -> u8 {
        match self {
            Self::Pca9633 => 0x62,
            Self::Sgm31323 => 0x30,
        }
    }

    /// Of red, green and blue.
    pub fn level_registers(self) -> [u8; 3] {
        match self {
            Self::Pca9633 => [0x04, 0x03, 0x02],
            Self::Sgm31323 => [0x06, 0x07, 0x08],
        }
    }

    fn top_step(self) -> u32 {
        match self {
            Self::Pca9633 => 255,
            Self::Sgm31323 => 191,
        }
    }

    /// The register's value for a level from 0 to 255.
    pub fn step(self, level: u8) -> u8 {
        ((u32::from(level) * self.top_step() + 127) / 255) as u8
    }

    /// The level from 0 to 255 that a register's value gives.
    pub fn level(self, step: u8) -> u8 {
        ((u32::from(step).min(self.top_step()) * 255 + self.top_step() / 2) / self.top_step()) as u8
    }
}
