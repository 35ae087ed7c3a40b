//! The crate as a Rust program uses it. The Python tests cover the behaviour in depth.

use chardisplay::{Backend, Bus, Display, DisplayOptions, Error, Module, Pattern};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn open(module: &Module, bus: Bus) -> Display {
    let mut options = DisplayOptions::default();
    options.wiring.bus = Some(bus);
    Display::open(module, &Backend::NewEmulator, &options).unwrap()
}

#[test]
fn a_batch_is_one_round_trip_and_keeps_what_came_before_an_error() {
    let mut lcd = open(&"hd44780-16x2".parse().unwrap(), Bus::Motorola4);
    let emulator = lcd.emulator().unwrap().clone();
    let transfers = emulator.usb_transfers();
    let outcome = lcd.batch(|lcd| {
        lcd.define_glyph("♥", &Pattern::from_rows(&[0, 10, 31, 31, 14, 4, 0, 0]))?;
        lcd.set_row(1, "I ♥ Rust")?;
        lcd.set_row(2, "off the screen")
    });
    assert!(matches!(outcome, Err(Error::InvalidArgument(_))));
    assert!(emulator.screen().matches(&["", "I ♥ Rust"]));
    assert_eq!(emulator.usb_transfers(), transfers + 2);
}

#[test]
fn a_setting_that_the_controller_lacks_changes_nothing() {
    let mut lcd = open(&"hd44780-16x2".parse().unwrap(), Bus::Motorola8);
    let outcome = lcd.configure(|settings| (settings.one_line, settings.reverse) = (true, true));
    assert!(matches!(outcome, Err(Error::Unsupported(_))));
    assert_eq!(lcd.rows(), 2);
}

#[test]
fn an_interrupt_check_ends_a_long_call() {
    let mut options = DisplayOptions::default();
    options.interrupted = || true;
    // A WS0010's power-on wait is long enough to be asked.
    let outcome = Display::open(&"ws0010-16x2".parse().unwrap(), &Backend::NewEmulator, &options);
    assert_eq!(outcome.err(), Some(Error::Interrupted));
}

fn module_and_bus() -> impl Strategy<Value = (Module, Bus)> {
    let controllers = prop::sample::select(vec!["hd44780", "st7066u", "ws0010", "us2066"]);
    let module = (controllers, 1..=40, 1..=4)
        .prop_filter_map("a size that the chip drives", |(name, columns, rows)| {
            format!("{name}-{columns}x{rows}").parse::<Module>().ok()
        });
    module.prop_flat_map(|module| (Just(module.clone()), prop::sample::select(module.controller().buses())))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_on_any_module_is_shown_as_believed(
        (module, bus) in module_and_bus(),
        texts in prop::collection::vec(any::<String>(), 1..6),
        cells: i64,
    ) {
        let mut lcd = open(&module, bus);
        let emulator = lcd.emulator().unwrap().clone();
        lcd.show(&texts)?;
        lcd.shift(cells)?;
        lcd.move_cursor(cells)?;
        lcd.write(&texts[0])?;
        prop_assert_eq!(lcd.screen(), emulator.screen());
        prop_assert_eq!(lcd.screen().pixels(), emulator.screen().pixels());
        prop_assert_eq!(emulator.violations(), []);
    }

    #[test]
    fn no_name_makes_a_panic_or_an_unexplained_error(name in "(hd44780-|ftdi://)?[-x0-9:/]{0,12}|\\PC*") {
        for error in [name.parse::<Module>().err(), name.parse::<Backend>().err()].into_iter().flatten() {
            prop_assert!(error.to_string().contains("; "), "{}", error);
        }
    }
}
