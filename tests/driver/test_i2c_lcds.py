"""The write-only I²C LCDs: what the driver sends them, and what the emulator makes of their makers' sequences."""

import io
import itertools

import pytest
from PIL import Image

from chardisplay import Display, Emulator, Module, NoResponseError, UnsupportedError, doctor, replay
from support import CIZ, I2C_LCDS, cell_dots, log_of

BIZ = "NHD-C0220BiZ-FSW-FBW-3V3M"
GAINS = [1, 1.25, 1.5, 1.8, 2, 2.5, 3, 3.75]
ADDRESS = 0x3E


def glass_volts(emulator, supply):
    """The formula in Sitronix's sheets."""
    registers = emulator.registers
    return GAINS[registers["gain"]] * supply * (registers["contrast"] + 36) / 100


def powered(module):
    emulator = Emulator(module)
    emulator.advance(0.05)
    return emulator


def send(emulator, instructions, wait_s=0.003, address=ADDRESS):
    for byte in bytes.fromhex(instructions):
        emulator.i2c_write(address, [0x00, byte])
        emulator.advance(wait_s)


def type_text(emulator, text, address=ADDRESS):
    for byte in text:
        emulator.i2c_write(address, [0x40, byte])
        emulator.advance(0.001)


def started(module=CIZ, four_bytes="14 78 5D 6D", address=ADDRESS):
    emulator = powered(module)
    send(emulator, f"38 39 {four_bytes}", address=address)
    emulator.advance(0.2)
    send(emulator, "38 0C 01 06", address=address)
    type_text(emulator, b"Hi", address)
    return emulator


def rules(emulator):
    return [violation.rule for violation in emulator.violations]


@pytest.mark.parametrize("slowness", [1, 380 / 350])
@pytest.mark.parametrize("module", I2C_LCDS)
def test_each_shows_text_and_glyphs(module, slowness):
    emulator = Emulator(module, slowness=270 / 190 if Module(module).controller == "AiP31068" else slowness)
    lcd = Display(module, emulator)
    lines = ["21 °C █Ж", "Flow 3 µL/s", "third"][: lcd.rows]
    lcd.show(lines)
    assert (emulator.screen, emulator.screen.pixels, emulator.violations) == (lines, lcd.screen.pixels, [])


@pytest.mark.parametrize(
    ("module", "controller", "address"),
    [(CIZ, "ST7032", 0x3E), (BIZ, "ST7036", 0x3C), ("st7032i-8x2", "ST7032", 0x3E), ("grove-rgb", "AiP31068", 0x3E)],
)
def test_names_and_addresses(module, controller, address):
    assert (Module(module).controller, Module(module).buses) == (controller, ["i2c"])
    assert started(module, "", address).registers["D"] == 1


@pytest.mark.parametrize("name", ["st7032-20x4", "st7036-20x3", "st7036-40x2", "aip31068-40x4"])
def test_sizes_that_the_chips_cannot_drive(name):
    with pytest.raises(ValueError, match="cannot drive"):
        Module(name)


@pytest.mark.parametrize("module", [CIZ, "aip31068-16x2"])
def test_nothing_can_be_read(module):
    lcd = Display(module)
    for call in (lcd.read_screen, lcd.verify, lcd.calibrate, lcd.read_status):
        with pytest.raises(UnsupportedError, match="only listens"):
            call()
    with pytest.raises(NoResponseError):
        lcd.emulator.i2c_read(ADDRESS, 1)


@pytest.mark.parametrize(
    ("module", "supply", "booster", "rated"),
    [(CIZ, 3.3, 1, 4.95), (BIZ, 3.3, 1, 5.61), ("st7032-16x2", 3.3, 1, 5.016), ("st7036-20x2", 5, 0, 4.75)],
)
def test_no_contrast_takes_the_glass_past_its_rating(module, supply, booster, rated):
    lcd = Display(module, supply=f"{supply}v")
    assert (lcd.contrast, lcd.emulator.registers["booster"], lcd.emulator.registers["follower"]) == (255, booster, 1)
    volts = []
    for contrast in range(256):
        lcd.contrast = contrast
        volts.append(glass_volts(lcd.emulator, supply))
    assert (volts == sorted(volts), max(volts), volts[0] < 0.7 * rated) == (True, pytest.approx(rated), True)
    assert lcd.emulator.violations == []


def test_not_even_between_the_two_writes_of_a_change():
    lcd = Display(CIZ)
    for old, new in itertools.permutations([0, 160, 170, 255], 2):
        lcd.contrast = old
        contrast = lcd.emulator.registers["contrast"]
        lcd.emulator.clear_history()
        lcd.contrast = new
        for text in log_of(lcd.emulator):
            if "low bits" in text:
                contrast = contrast & 0x30 | int(text.split()[-1])
            elif "high bits" in text:
                contrast = contrast & 0x0F | int(text.split()[-1]) << 4
            assert contrast <= 0x18, (old, new)


def test_a_3_3_v_module_refuses_5_v():
    with pytest.raises(ValueError, match=r"takes 3\.3 V at most"):
        Display(CIZ, supply="5v")


def test_an_aip31068_gets_none_of_the_sitronix_bytes():
    lcd = Display("aip31068-16x2")
    assert [text for text in log_of(lcd.emulator) if "CGRAM" in text or "Shift" in text] == []
    with pytest.raises(UnsupportedError, match="no contrast"):
        lcd.contrast = 10


def test_the_picture_fades_with_the_contrast():
    lcd, shades = Display(CIZ), []
    lcd.show("B")
    for contrast in (255, 128, 0):
        lcd.contrast = contrast
        assert lcd.screen._repr_png_() == lcd.emulator.screen._repr_png_()
        shades.append(Image.open(io.BytesIO(lcd.screen._repr_png_())).convert("L").getpixel((25, 25)))
    assert shades[0] < shades[1] < shades[2]


def test_the_sitronix_rom_has_its_own_small_a():
    lcd = Display(CIZ)
    lcd.show("a")
    assert cell_dots(lcd.emulator.screen, 0, 0) == [0x00, 0x00, 0x0E, 0x01, 0x0F, 0x11, 0x0F, 0x00]


@pytest.mark.parametrize("reset", ["D7", None])
@pytest.mark.parametrize("mess", ["39 40", "39 60 50", "34 05 1C", "39 7F 6F"])
def test_opening_recovers_from_any_mode(mess, reset):
    emulator = Emulator("st7032-16x2", pins={"res": reset})
    fresh = Display("st7032-16x2", emulator).emulator.registers
    send(emulator, mess)
    Display("st7032-16x2", emulator).show("é")
    assert (emulator.screen, emulator.registers | {"AC": 0}) == (["é"], fresh)


def test_raw_instructions_in_the_second_table_last_until_the_next_call():
    lcd = Display(CIZ)
    for byte in (0x39, 0x72, 0x40):
        lcd.command(byte)
    lcd.show("é")
    assert (lcd.emulator.screen, lcd.emulator.registers["IS"], lcd.emulator.violations) == (["é"], 0, [])


@pytest.mark.parametrize("warm", [False, True])
def test_opening_without_clearing(warm):
    emulator = Emulator(CIZ)
    if warm:
        Display(CIZ, emulator).show("kept")
    Display(CIZ, emulator, clear=False)[1] = "new"
    assert (emulator.screen, emulator.violations) == (["kept" * warm, "new"], [])


def test_the_sheets_start_shows_text():
    assert (started().screen, started().violations) == (["Hi"], [])


@pytest.mark.parametrize("four_bytes", ["14 78 5D 65", "14 78 59 6D", ""])
def test_the_glass_is_blank_without_follower_or_booster(four_bytes):
    emulator = started(four_bytes=four_bytes)
    assert (emulator.screen.on, any(map(any, emulator.screen.pixels))) == (False, False)


def test_the_follower_needs_200_ms():
    emulator = powered(CIZ)
    send(emulator, "38 39 14 78 5D 6D 0C")
    assert rules(emulator) == ["follower-wait"]


def test_too_much_contrast_is_reported():
    assert rules(started(four_bytes="14 78 5E 6D")) == ["glass-voltage"]


def test_a_run_at_400_khz_outpaces_the_controller():
    emulator = started()
    emulator.i2c_write(ADDRESS, b"\x40abcd")
    assert set(rules(emulator)) == {"write-while-busy"}


def test_the_reset_pulse_needs_100_us():
    emulator = started()
    emulator.set_pins(res=0)
    emulator.advance(50e-6)
    emulator.set_pins(res=1)
    send(emulator, "38")
    assert [(each.rule, each.limit_ns) for each in emulator.violations] == [
        ("reset-width", 100_000),
        ("power-on-wait", 40_000_000),
    ]


def test_in_the_second_table_a_cgram_address_is_the_icons():
    emulator = started()
    send(emulator, "39 40")
    type_text(emulator, b"\x1f")
    send(emulator, "38 82")
    type_text(emulator, b"\x00")
    assert (emulator.screen.codes[0][:3], cell_dots(emulator.screen, 0, 2)) == (b"Hi\x00", [0] * 8)


def test_double_height_and_forbidden_function_sets():
    emulator = started()
    small = cell_dots(emulator.screen, 0, 0)
    send(emulator, "34")
    assert cell_dots(emulator.screen, 0, 0, 16) == [row for row in small for _ in range(2)]
    send(emulator, "3C 3A")
    assert rules(emulator) == ["undefined-instruction"] * 2


@pytest.mark.parametrize("module", ["grove-rgb", "grove-rgb-v5"])
def test_a_grove_lights_in_any_colour(module):
    lcd = Display(module)
    assert lcd.emulator.screen.color == (255, 255, 255)
    lcd.color = (255, 128, 0)
    assert (lcd.emulator.screen.color, lcd.screen.color) == ((255, 128, 0), (255, 128, 0))
    lcd.backlight = False
    assert (lcd.emulator.screen.color, lcd.emulator.screen.backlight) == ((0, 0, 0), False)
    lcd.backlight = True
    lcd.emulator.faults.power_cycle()
    assert lcd.emulator.screen.color == (0, 0, 0)
    lcd.restore()
    assert (lcd.emulator.screen.color, lcd.emulator.violations) == ((255, 128, 0), [])


@pytest.mark.parametrize(
    ("module", "address", "writes", "other"),
    [
        ("grove-rgb", 0x62, [(0, 0), (8, 0xFF), (1, 0x20), (4, 255), (3, 0), (2, 255)], 0x30),
        ("grove-rgb-v5", 0x30, [(0, 7), (4, 0x15), (6, 255), (7, 0), (8, 255)], 0x62),
    ],
)
def test_the_makers_writes_light_each_backlight_chip(module, address, writes, other):
    emulator = powered(module)
    for write in writes:
        emulator.i2c_write(address, write)
    assert emulator.screen.color == (255, 0, 255)
    with pytest.raises(NoResponseError):
        emulator.i2c_write(other, [0, 0])


def test_a_background_check_lights_a_grove_again_after_a_power_cut():
    lcd = Display("grove-rgb")
    lcd.color = (0, 0, 255)
    with lcd.background(check_every_s=0.01):
        lcd.emulator.faults.power_cycle()
        lcd.emulator.wait_for(lambda screen: screen.color == (0, 0, 255), timeout_s=60)


def test_the_driver_finds_the_backlight_chip_whatever_the_name():
    plain = Emulator("grove-rgb", address=0x3F)
    newer = Emulator("grove-rgb-v5", beside=plain)
    Display("grove-rgb", plain).color = (0, 255, 0)
    assert (newer.screen.color, plain.screen.color) == ((0, 255, 0), (0, 0, 0))


def test_a_grove_without_its_backlight_chip_and_one_that_is_missing():
    grove = Emulator("grove-rgb", address=0x3F)
    Emulator("aip31068-16x2", beside=grove)
    grove.faults.no_acknowledge()
    with pytest.raises(NoResponseError, match="no backlight chip does at 0x30 or 0x62"):
        Display("grove-rgb", grove, address=0x3E)
    with pytest.raises(NoResponseError, match="nothing acknowledged I²C address 0x3F"):
        Display("grove-rgb", grove)


@pytest.mark.parametrize("module", I2C_LCDS)
def test_the_doctor_finds_it_and_sends_a_test_card(module):
    emulator = Emulator(module)
    report = doctor(module, emulator)
    verdicts = {check.name: check.verdict for check in report.checks}
    assert (report.verdict, verdicts["I²C scan"], verdicts["test card"]) == ("unchecked", "passed", "passed")
    assert (emulator.screen, emulator.violations) == (report.test_card, [])


def test_the_doctor_on_a_wrong_address_and_on_chips_that_share_one():
    assert "`address=0x3F`" in str(doctor(BIZ, Emulator(BIZ, address=0x3F), address=0x3C))
    assert "st7032-16x2" in str(doctor("aip31068-16x2"))
    assert "aip31068-16x2" in str(doctor("st7032-16x2"))


@pytest.mark.parametrize("module", [CIZ, BIZ, "grove-rgb"])
def test_a_trace_replays(module, tmp_path):
    lcd = Display(module)
    lcd.show(["Pump 7", "ok"])
    lcd.emulator.save_vcd(tmp_path / "trace.vcd")
    played = replay(tmp_path / "trace.vcd", module)
    assert (played.screen, played.screen.on, played.violations) == (["Pump 7", "ok"], True, [])
    assert played.screen.color == lcd.screen.color


def test_a_recording_that_begins_with_a_change_of_contrast_is_no_start(tmp_path):
    emulator = powered(CIZ)
    send(emulator, "39 74 38 01")
    type_text(emulator, b"late")
    emulator.save_vcd(tmp_path / "trace.vcd")
    lines = (tmp_path / "trace.vcd").read_text()
    # Without its own note, a trace is like any other recording, which may begin at any time.
    (tmp_path / "plain.vcd").write_text(lines[lines.index("$timescale") :])
    played = replay(tmp_path / "plain.vcd", CIZ)
    assert (played.screen, played.screen.on) == (["late"], True)
