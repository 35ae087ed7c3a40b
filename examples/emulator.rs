//! Drives the emulator from Rust, breaks it, and heals it: `cargo run --example emulator`.

use chardisplay::{Backend, Bus, Display, DisplayOptions, Emulator, EmulatorOptions, Fault, Module};

fn main() -> chardisplay::Result<()> {
    let module: Module = "NHD-0420CW-AR3".parse()?;
    let mut options = EmulatorOptions::default();
    options.wiring.bus = Some(Bus::I2c);
    let emulator = Emulator::new(&module, &options)?;

    let mut oled = Display::open(&module, &Backend::Emulator(emulator.clone()), &DisplayOptions::default())?;
    let lines = ["Bath  21.5 °C", "Flow  3.2 µL/s"];
    oled.show(&lines)?;

    emulator.inject(Fault::CorruptCell { row: 0, column: 7, code: Some(b'9') })?;
    println!("{}\nwrong cells: {:?}", emulator.screen(), oled.verify()?);
    oled.restore()?;
    println!("{}", emulator.screen());

    assert!(emulator.screen().matches(&lines));
    assert_eq!(emulator.violations(), []);
    Ok(())
}
