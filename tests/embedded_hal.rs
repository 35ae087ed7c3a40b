//! The emulator's `embedded-hal` pins, buses and delay, driven as the datasheets draw the transfers.

use chardisplay::{Bus, EmulatedPin, Emulator, EmulatorOptions, Error, Rule, Signal};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin, StatefulOutputPin};
use embedded_hal::i2c::{self, Error as _, I2c};
use embedded_hal::spi::{self, SpiDevice};

fn beside(module: &str, bus: Bus, other: Option<&Emulator>) -> Emulator {
    let mut options = EmulatorOptions::default();
    (options.wiring.bus, options.powered, options.beside) = (Some(bus), true, other.cloned());
    let emulator = Emulator::new(&module.parse().unwrap(), &options).unwrap();
    [0x38, 0x06, 0x0C].into_iter().for_each(|byte| emulator.command(byte));
    emulator.delay().delay_ms(1);
    emulator
}

fn initialised(module: &str, bus: Bus) -> Emulator {
    beside(module, bus, None)
}

fn rules(emulator: &Emulator) -> Vec<Rule> {
    emulator.violation_counts().into_iter().map(|(rule, _)| rule).collect()
}

struct Pins {
    rs: EmulatedPin,
    rw: EmulatedPin,
    e: EmulatedPin,
    data: Vec<EmulatedPin>,
}

impl Pins {
    fn new(emulator: &Emulator, kind: fn(EmulatedPin) -> EmulatedPin) -> Pins {
        let [rs, rw, e] = [Signal::Rs, Signal::Rw, Signal::E].map(|signal| emulator.pin(signal).unwrap());
        Pins { rs, rw, e, data: Signal::ALL[..8].iter().map(|&signal| kind(emulator.pin(signal).unwrap())).collect() }
    }

    fn begin(&mut self, rs: bool, rw: bool, byte: u8) {
        self.rs.set_state(rs.into()).unwrap();
        self.rw.set_state(rw.into()).unwrap();
        (0..).zip(&mut self.data).for_each(|(bit, pin)| pin.set_state((byte >> bit & 1 == 1).into()).unwrap());
        self.e.set_high().unwrap();
    }
}

#[test]
fn pins_write_and_a_strobe_lasts_exactly_as_long_as_its_delay() {
    for (width_ns, broken) in [(450, vec![]), (449, vec![Rule::StrobeWidth])] {
        let emulator = initialised("hd44780-16x2", Bus::Motorola8);
        let mut pins = Pins::new(&emulator, |pin| pin);
        pins.begin(true, false, b'A');
        emulator.delay().delay_ns(width_ns);
        pins.e.toggle().unwrap();
        assert!(emulator.screen().matches(&["A"]));
        assert_eq!((rules(&emulator), pins.e.is_set_low(), pins.rs.is_set_high()), (broken, Ok(true), Ok(true)));
    }
}

#[test]
fn open_drain_pins_poll_the_busy_flag_and_read_the_address() {
    let emulator = initialised("hd44780-16x2", Bus::Motorola8);
    let mut pins = Pins::new(&emulator, EmulatedPin::into_open_drain);
    emulator.command(0xC5);
    let began_ns = emulator.now_ns();
    pins.begin(false, true, 0xFF);
    assert!((0..100_000).any(|_| pins.data[7].is_low().unwrap()));
    assert_eq!(emulator.now_ns() - began_ns, 37_000);
    assert_eq!(pins.data.iter_mut().rev().fold(0, |byte, pin| byte << 1 | u8::from(pin.is_high().unwrap())), 0x45);
    assert_eq!(rules(&emulator), []);
}

#[test]
fn push_pull_pins_fight_a_read() {
    let emulator = initialised("hd44780-16x2", Bus::Motorola8);
    Pins::new(&emulator, |pin| pin).begin(false, true, 0xFF);
    assert_eq!(rules(&emulator), [Rule::BusContention]);
}

#[test]
fn neighbouring_i2c_operations_share_a_start_and_a_change_of_direction_repeats_it() {
    let emulator = initialised("us2066-20x4", Bus::I2c);
    let mut i2c = emulator.i2c().unwrap();
    // After a second START, "xyz" would begin with a control byte.
    i2c.transaction(0x3C, &mut [i2c::Operation::Write(&[0x40]), i2c::Operation::Write(b"xyz")]).unwrap();
    let (mut dummy, mut text) = ([0], [0; 2]);
    let [dummy_read, read] = [&mut dummy[..], &mut text[..]].map(i2c::Operation::Read);
    i2c.transaction(0x3C, &mut [i2c::Operation::Write(&[0x80, 0x81, 0x40]), dummy_read, read]).unwrap();
    assert!(emulator.screen().matches(&["xyz"]));
    assert_eq!((&text, rules(&emulator)), (b"yz", vec![]));
}

#[test]
fn an_i2c_bus_reaches_each_emulator_on_it_and_reports_a_missing_one() {
    let oled = initialised("us2066-20x4", Bus::I2c);
    let _lcd = beside("hd44780-16x2", Bus::Mcp23008, Some(&oled));
    let (mut i2c, mut direction) = (oled.i2c().unwrap(), [0]);
    let missing = i2c.write(0x27, &[0]).unwrap_err();
    assert_eq!(missing.kind(), i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address));
    i2c.write_read(0x20, &[0x00], &mut direction).unwrap();
    assert_eq!(direction, [0xFF]);
    assert!(matches!(i2c.read(0x20, &mut []), Err(Error::InvalidArgument(_))));
}

#[test]
fn an_spi_device_writes_waits_and_reads_under_one_select() {
    for mode in [spi::MODE_0, spi::MODE_3] {
        let emulator = initialised("us2066-20x4", Bus::Spi);
        emulator.set_clock_hz(Some(1_000_000)).unwrap();
        let mut device = emulator.spi(mode).unwrap();
        // The start byte for data, then "A" and "B", each as two halves with the low bit first.
        let [a, b] = [&[0xFA, 0x80, 0x20][..], &[0x40, 0x20]].map(spi::Operation::Write);
        device.transaction(&mut [a, spi::Operation::DelayNs(10_000), b]).unwrap();
        assert!(emulator.screen().matches(&["AB"]));
        emulator.delay().delay_us(50);
        // The status alternates between the address and the part's number, 0x21.
        let (mut in_place, mut longer, mut alone) = ([0xFC, 0], [0; 2], [0]);
        device.transfer_in_place(&mut in_place).unwrap();
        device.transfer(&mut longer, &[0xFC]).unwrap();
        device.transaction(&mut [spi::Operation::Write(&[0xFC]), spi::Operation::Read(&mut alone)]).unwrap();
        assert_eq!([in_place[1], longer[1], alone[0]].map(u8::reverse_bits), [0x02, 0x21, 0x02]);
        assert_eq!(rules(&emulator), []);
    }
}

#[test]
fn what_the_bus_lacks_is_refused() {
    let emulator = initialised("hd44780-16x2", Bus::Motorola8);
    assert!(matches!(emulator.i2c(), Err(Error::Unsupported(_))));
    assert!(matches!(emulator.spi(spi::MODE_0), Err(Error::Unsupported(_))));
    assert!(emulator.pin(Signal::Sda).unwrap_err().to_string().contains("no line sda"));
}

#[test]
fn a_delay_passes_in_virtual_time() {
    let emulator = initialised("hd44780-16x2", Bus::Motorola8);
    let began_ns = emulator.now_ns();
    emulator.delay().delay_ms(3_600_000);
    assert_eq!(emulator.now_ns() - began_ns, 3_600_000_000_000);
}
