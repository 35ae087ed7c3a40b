//! A colour as the registers of a backlight chip.

use super::Batch;
use super::i2c::Device;
use crate::module::BacklightChip;

/// Writes every register that bears on the light, so that it needs no set-up and no reset, which would blink.
pub(super) fn set_color(chip: BacklightChip, color: [u8; 3], batch: &mut Batch) {
    let modes: &[[u8; 2]] = match chip {
        // Awake, open-drain outputs, and each on its own PWM alone.
        BacklightChip::Pca9633 => &[[0x00, 0x00], [0x01, 0x20], [0x08, 0xAA]],
        // Two bits switch each output on.
        BacklightChip::Sgm31323 => &[[0x04, (0..3).map(|led| u8::from(color[led] > 0) << (2 * led)).sum()]],
    };
    let levels = chip.level_registers().into_iter().zip(color).map(|(register, level)| [register, chip.step(level)]);
    let device = Device::unknown(chip.address(), batch);
    levels.chain(modes.iter().copied()).for_each(|write| device.write(write, batch));
}
