"""Each stand-in does what its library's documentation says. An MCP23008's registers and a US2066 are the far end."""

import errno
import time
from importlib import import_module

import pytest

from board_scripts import GPIO
from chardisplay import Emulator, UnsupportedError
from chardisplay.boards import attach
from support import US2066

# Here the programs leave things unwired on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:the program")
EREMOTEIO = 121
EXPANDER, ABSENT = 0x20, 0x21
# Two neighbouring registers of the MCP23008 that hold any value. The pointer moves on after each byte.
DEFVAL, INTCON = 0x03, 0x04


@pytest.fixture
def outside():
    with attach(Emulator("hd44780-16x2", bus="mcp23008")) as board:
        yield board


@pytest.fixture
def gpio(outside):
    module = import_module("RPi.GPIO")
    module.setmode(module.BCM)
    return module


@pytest.mark.parametrize("name", ["smbus", "smbus2"])
def test_smbus(outside, name):
    with import_module(name).SMBus(1) as bus:
        bus.write_quick(EXPANDER)
        bus.write_word_data(EXPANDER, DEFVAL, 0x1234)
        assert bus.read_i2c_block_data(EXPANDER, DEFVAL, 2) == [0x34, 0x12]
        bus.write_i2c_block_data(EXPANDER, DEFVAL, [1, 2])
        assert bus.read_word_data(EXPANDER, DEFVAL) == 0x0201
        bus.write_block_data(EXPANDER, DEFVAL, [7])
        assert (bus.read_byte_data(EXPANDER, DEFVAL), bus.read_block_data(EXPANDER, DEFVAL)) == (1, [7])
        bus.write_byte_data(EXPANDER, INTCON, ~4)
        bus.write_byte(EXPANDER, INTCON)
        assert bus.read_byte(EXPANDER) == 0xFB
        with pytest.raises(OverflowError if name == "smbus" else ValueError):
            bus.write_i2c_block_data(EXPANDER, 0, [0] * 33)
    with pytest.raises(OSError, match="Bad file"):
        bus.read_byte(EXPANDER)


def test_smbus2_combined_transactions(outside):
    from smbus2 import SMBus, i2c_msg

    reply = i2c_msg.read(EXPANDER, 2)
    SMBus(1).i2c_rdwr(i2c_msg.write(EXPANDER, "\3ab"), i2c_msg.write(EXPANDER, [DEFVAL]), reply)
    assert (list(reply), bytes(reply), len(reply)) == ([97, 98], b"ab", 2)


@pytest.mark.parametrize(
    ("call", "number"),
    [
        (lambda: import_module("smbus").SMBus(1).write_byte(ABSENT, 0), EREMOTEIO),
        (lambda: import_module("smbus2").SMBus(1).read_byte_data(ABSENT, 0), EREMOTEIO),
        (lambda: import_module("smbus2").SMBus(1).read_byte(0x80), errno.EINVAL),
        (lambda: import_module("board").I2C().writeto(ABSENT, b""), EREMOTEIO),
        (lambda: import_module("machine").I2C(0).writeto(ABSENT, b"x"), errno.EIO),
        (lambda: import_module("machine").SoftI2C(scl=1, sda=0).readfrom(ABSENT, 1), errno.ENODEV),
    ],
)
def test_no_acknowledge_has_each_librarys_errno(outside, call, number):
    with pytest.raises(OSError, match="Errno") as raised:
        call()
    assert raised.value.errno == number


def test_busio_i2c(outside):
    import board
    import busio

    assert board.I2C() is board.STEMMA_I2C()
    with busio.I2C(board.SCL, board.SDA) as i2c:
        assert (i2c.try_lock(), i2c.try_lock(), i2c.scan()) == (True, False, [EXPANDER])
        i2c.writeto(EXPANDER, bytes([9, DEFVAL, 5, 6, 9]), start=1, end=4)
        i2c.writeto_then_readfrom(EXPANDER, bytes([DEFVAL]), into := bytearray(4), in_start=1, in_end=-1)
        assert into == b"\0\5\6\0"
        i2c.unlock()
        assert i2c.try_lock()
    with pytest.raises(ValueError, match="deinitialised"):
        i2c.scan()


def test_machine_i2c(outside):
    from machine import Pin, SoftI2C

    i2c = SoftI2C(scl=Pin(1), sda=Pin(0), freq=100_000)
    assert (i2c.scan(), i2c.writevto(EXPANDER, [b"\3", "ab"])) == ([EXPANDER], 3)
    i2c.writeto_mem(EXPANDER, INTCON, b"c")
    i2c.writeto(EXPANDER, b"\3", False)
    assert i2c.readfrom(EXPANDER, 2) == b"ac"
    i2c.start()
    assert i2c.write(bytes([EXPANDER << 1, DEFVAL])) + i2c.write(b"d") == 3
    i2c.stop()
    i2c.readfrom_mem_into(EXPANDER, DEFVAL, memoryview(into := bytearray(3))[1:])
    assert into == b"\0dc"


def test_a_second_display_answers_at_its_own_address():
    first = Emulator("hd44780-16x2", bus="pcf8574")
    second = Emulator("hd44780-16x2", bus="pcf8574", address=0x26, beside=first)
    with attach(first):
        from RPLCD.i2c import CharLCD

        CharLCD("PCF8574", 0x27).write_string("one")
        CharLCD("PCF8574", 0x26).write_string("two")
    assert (first.screen, second.screen, first.violations, second.violations) == (["one"], ["two"], [], [])


def through_spidev():
    device = import_module("spidev").SpiDev()
    device.open(0, 0)
    device.mode, device.max_speed_hz, device.lsbfirst = 3, 500_000, True
    return device.xfer2


def through_machine():
    machine = import_module("machine")
    spi = machine.SPI(0, 500_000, polarity=1, phase=1, firstbit=machine.SPI.LSB)
    select = machine.Signal(machine.Pin(5, machine.Pin.OUT, value=1), invert=True)
    return lambda frame: (select.on(), [spi.write(bytes([byte])) for byte in frame], select.off())


def through_busio():
    spi = import_module("board").SPI()
    spi.configure(baudrate=500_000, polarity=1, phase=1)
    return lambda frame: spi.write(bytes(int(f"{byte:08b}"[::-1], 2) for byte in frame))


@pytest.mark.parametrize(("opened", "wires"), [(through_spidev, {}), (through_machine, {"cs": 5}), (through_busio, {})])
def test_spi(opened, wires):
    emulator = Emulator(US2066, bus="spi")
    with attach(emulator, wires):
        send = opened()
        # The sheet's frame, low bit first: five ones, R/W and RS, and then each half of the byte with four zeros.
        for start, byte in [(0x1F, 0x0C), (0x5F, ord("H")), (0x5F, ord("i"))]:
            send([start, byte & 0x0F, byte >> 4])
            time.sleep(0.001)
    assert (emulator.screen.lines[0].strip(), emulator.screen.on, emulator.violations) == ("Hi", True, [])


@pytest.mark.parametrize(("releases", "rules"), [(True, set()), (False, {"bus-contention"})])
def test_a_read_needs_the_data_pins_to_be_inputs(releases, rules):
    emulator = Emulator("hd44780-16x2")
    data = list(range(8, 16))
    with attach(emulator, {"rs": 2, "rw": 3, "e": 4} | {f"db{bit}": pin for bit, pin in enumerate(data)}):
        from machine import Pin

        rs, rw, e, *lines = (Pin(number, Pin.OUT, value=0) for number in [2, 3, 4, *data])
        for bit, line in enumerate(lines):
            line(0x95 & 1 << bit)
        e.on(), e.off(), time.sleep_ms(1)
        for line in lines * releases:
            line.init(Pin.IN)
        rs.off(), rw.on(), e.on()
        status = sum(line() << bit for bit, line in enumerate(lines))
        e.off()
    assert ({each.rule for each in emulator.violations}, status) == (rules, 0x15 if releases else 0x95)


def test_cleanup_strobes_nothing():
    emulator = Emulator("hd44780-16x2", bus="6800-4bit")
    with attach(emulator, GPIO):
        from RPi import GPIO as gpio

        gpio.setmode(gpio.BCM)
        gpio.setup(list(GPIO.values()), gpio.OUT)
        gpio.cleanup()
        assert gpio.getmode() is None
    assert (emulator.log, emulator.violations) == ([], [])


def test_rpi_gpio_levels(gpio, outside):
    gpio.setup([5, 6], gpio.OUT, initial=gpio.HIGH)
    gpio.output((5, 6), [0, 4])
    assert (outside.get_pin(5), outside.get_pin("GPIO6"), gpio.input(6)) == (False, True, 1)
    gpio.setup(7, gpio.IN, pull_up_down=gpio.PUD_UP)
    for level, seen in [(None, 1), (False, 0), (None, 1)]:
        outside.set_pin(7, level)
        assert gpio.input(7) == seen
    assert (gpio.gpio_function(5), gpio.gpio_function(7)) == (gpio.OUT, gpio.IN)
    gpio.PWM(5, 100).start(30)
    assert outside.get_pin(5)


def test_rpi_gpio_edges(gpio, outside):
    pressed, start = [], time.monotonic()
    gpio.setup([5, 6], gpio.IN, gpio.PUD_UP)
    gpio.add_event_detect(5, gpio.FALLING, lambda channel: pressed.append(round(time.monotonic() - start, 2)), 200)
    for after_s, level in [(1, 0), (1.01, 1), (1.02, 0), (1.5, 1), (2, 0)]:
        outside.set_pin(5, level, after_s=after_s)
    outside.set_pin(6, 0, after_s=60)
    assert (gpio.wait_for_edge(6, gpio.FALLING, timeout=5000), pressed) == (None, [1, 2])
    assert (gpio.event_detected(5), gpio.event_detected(5)) == (True, False)
    assert (gpio.wait_for_edge(6, gpio.BOTH), round(time.monotonic() - start)) == (6, 60)


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("gpio.cleanup(); gpio.setup(5, gpio.OUT)", RuntimeError),
        ("gpio.setmode(gpio.BOARD)", ValueError),
        ("gpio.cleanup(); gpio.setmode(gpio.BOARD); gpio.setup(6, gpio.OUT)", ValueError),
        ("gpio.setup(54, gpio.OUT)", ValueError),
        ("gpio.setup(5, gpio.OUT, gpio.PUD_UP)", ValueError),
        ("gpio.output(5, 1)", RuntimeError),
        ("gpio.input(5)", RuntimeError),
        ("gpio.setup(5, gpio.IN); gpio.output(5, 1)", RuntimeError),
        ("gpio.setup([5, 6], gpio.OUT); gpio.output([5, 6], [1])", RuntimeError),
        ("gpio.setup(5, gpio.OUT); gpio.PWM(5, 50).start(101)", ValueError),
        ("import board, digitalio; digitalio.DigitalInOut(board.D5).value = 1", AttributeError),
        ("import digitalio; digitalio.DigitalInOut(5)", TypeError),
        ("import spidev; spidev.SpiDev().xfer([0])", OSError),
        ("import spidev; spidev.SpiDev(0, 0).writebytes([0] * 4097)", OverflowError),
        ("import spidev; spidev.SpiDev().mode = 4", TypeError),
    ],
)
def test_errors_are_the_librarys_own(gpio, source, error):
    with pytest.raises(error):
        exec(source)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("import machine; machine.ADC", "machine.ADC"),
        ("import busio; busio.UART", "busio.UART"),
        ("import pigpio; pigpio.pi().wave_clear()", "pigpio.pi.wave_clear"),
        ("import pigpio; pigpio.pi().store_script(b'tag 1 jmp 1')", "'tag'"),
        ("import smbus2; smbus2.SMBus(1).enable_pec()", "smbus2.SMBus.pec"),
    ],
)
def test_what_is_not_covered_is_named(outside, source, name):
    with pytest.raises(UnsupportedError, match=name):
        exec(source)


def test_digitalio(outside):
    import board
    from digitalio import DigitalInOut, Direction, DriveMode, Pull

    with DigitalInOut(board.GP5) as pin:
        assert (pin.direction, pin.pull, pin.value) == (Direction.INPUT, None, False)
        pin.pull = Pull.UP
        assert (pin.pull, pin.value) == (Pull.UP, True)
        pin.direction = Direction.OUTPUT
        assert not outside.get_pin(5)
        pin.switch_to_output(True, DriveMode.OPEN_DRAIN)
        outside.set_pin(5, False)
        assert not pin.value


def test_machine_pins_timers_and_clock(outside):
    import machine
    import utime

    led, button, seen = machine.Pin("LED", machine.Pin.OUT), machine.Pin(15, machine.Pin.IN, machine.Pin.PULL_UP), []
    button.irq(seen.append, trigger=machine.Pin.IRQ_FALLING)
    outside.set_pin("GP15", 0, after_s=0.1)
    outside.set_pin("GP15", 1, after_s=0.2)
    timer = machine.Timer(freq=10, callback=lambda _: led.toggle())
    machine.RTC().datetime((2024, 2, 28, 2, 23, 59, 59, 0))
    utime.sleep_ms(1150)
    timer.deinit()
    utime.sleep_ms(100)
    assert (seen, outside.get_pin("LED")) == ([button], True)
    assert utime.localtime() == time.localtime() == (2024, 2, 29, 0, 0, 0, 3, 60)
    assert utime.ticks_diff(utime.ticks_add(2**30 - 5, 10), 2**30 - 5) == 10


def test_pigpio(outside):
    import pigpio

    pi = pigpio.pi()
    script = pi.store_script(b"w 5 p1 mils 3 trig 6 10 0")
    start = pi.get_current_tick()
    assert pi.run_script(script, [0, 1]) == 0
    assert (pi.read(5), pi.read(6), pigpio.tickDiff(start, pi.get_current_tick()) // 10) == (1, 1, 301)
    handle = pi.i2c_open(1, EXPANDER)
    pi.i2c_write_byte_data(handle, DEFVAL, 9)
    assert pi.i2c_read_byte_data(handle, DEFVAL) == 9
    with pytest.raises(pigpio.error):
        pi.i2c_write_byte(pi.i2c_open(1, ABSENT), 0)
    pigpio.exceptions = False
    assert (pi.delete_script(script), pi.run_script(script), pi.write(5, 2)) == (0, -48, -5)


def test_a_test_cannot_set_the_displays_pins():
    with attach(Emulator("hd44780-16x2", bus="6800-4bit"), GPIO) as board, pytest.raises(ValueError, match="spare"):
        board.set_pin(17, 1)


def test_an_i2c_message_holds_chars_and_the_bus_names_its_functions():
    with attach(Emulator("hd44780-16x2", bus="pcf8574")):
        from smbus2 import I2cFunc, SMBus, i2c_msg

        bus, reply = SMBus(1), i2c_msg.read(0x27, 2)
        bus.i2c_rdwr(i2c_msg.write(0x27, [0x01]), reply)
        assert (reply.buf[0], reply.buf[:2], list(reply)) == (b"\x01", b"\x01\x01", [1, 1])
        assert (bus.funcs & I2cFunc.SMBUS_QUICK, I2cFunc.SMBUS_I2C_BLOCK) == (0x1_0000, 0xC00_0000)


def test_micropython_times_a_pulse_and_inverts_a_pwm():
    with attach(Emulator("hd44780-16x2", bus="pcf8574")) as board:
        from machine import PWM, Pin, time_pulse_us

        echo = Pin(3, Pin.IN)
        board.set_pin(3, True, after_s=0.01)
        board.set_pin(3, False, after_s=0.0125)
        assert [time_pulse_us(echo, level, 50_000) for level in (1, 1, 0)] == [2500, -2, -1]
        lamp = PWM(Pin(4), duty_u16=0, invert=True)
        assert board.get_pin(4)
        lamp.duty_u16(0xFFFF)
        assert not board.get_pin(4)
