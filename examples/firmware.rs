//! Tests firmware that uses a published `embedded-hal` driver, with no board: `cargo run --example firmware`.

use chardisplay::{Bus, Emulator, EmulatorOptions, Rule};
use embedded_hal::{delay::DelayNs, i2c::I2c};
use i2c_character_display::{CharacterDisplayError, CharacterDisplayPCF8574T, LcdDisplayType};

/// The firmware's own code, which knows no emulator.
fn count_down<I: I2c>(i2c: I, mut delay: impl DelayNs + Clone) -> Result<(), CharacterDisplayError<I>> {
    let mut lcd = CharacterDisplayPCF8574T::new(i2c, LcdDisplayType::Lcd16x2, delay.clone());
    lcd.init()?;
    lcd.backlight(true)?.print("Pump starts in")?;
    for seconds in ["3", "2", "1"] {
        lcd.set_cursor(0, 1)?.print(seconds)?;
        delay.delay_ms(1000);
    }
    lcd.clear()?.print("Pump on")?;
    Ok(())
}

fn main() -> chardisplay::Result<()> {
    let mut options = EmulatorOptions::default();
    (options.wiring.bus, options.clock_hz, options.powered) = (Some(Bus::Pcf8574), Some(100_000), true);
    let emulator = Emulator::new(&"hd44780-16x2".parse()?, &options)?;

    count_down(emulator.i2c()?, emulator.delay()).expect("the display answers");

    let history = emulator.history();
    for (time_ns, screen) in &history {
        println!("At {:.2} s\n{screen}", *time_ns as f64 / 1e9);
    }
    assert!(history.iter().any(|(_, screen)| screen.matches(&["Pump starts in", "2"])));
    assert!(emulator.screen().matches(&["Pump on"]));

    // This driver does not wait after its first Clear, and moves RS together with E.
    println!("{}", emulator.describe_violations());
    assert!(emulator.violations().iter().all(|each| matches!(each.rule, Rule::WriteWhileBusy | Rule::AddressSetup)));
    Ok(())
}
