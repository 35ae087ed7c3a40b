"""VCD files in the shapes that simulators give them, and CSV files that were cut or saved again."""

import io
from pathlib import Path

import pytest

from chardisplay import CaptureError, Display, Emulator, replay
from support import ALL_PAIRS, US2066, log_of, shared
from waveforms import GREETING, BackpackSketch, Sketch

LCD = "hd44780-16x2"


@pytest.fixture(params=["file", "stream"])
def play(request, tmp_path):
    """Replay a text, from a file and from a stream."""

    def play(text, module=LCD, **options):
        (tmp_path / "recording").write_text(text, encoding="utf-8", newline="")
        return replay(
            tmp_path / "recording" if request.param == "file" else io.BytesIO(text.encode()), module, **options
        )

    return play


def bits(levels, lines):
    return "".join(str(levels[f"d{line}"]) for line in reversed(lines))


def line(name):
    return lambda levels, _: str(levels[name])


def byte(levels, _):
    return bits(levels, range(8))


def half(levels, _):
    return bits(levels, range(4, 8))


def counter(width):
    return lambda _, step: f"{step * 37 % 2**width:0{width}b}"


def dump(wave, wires):
    """`wires` maps `scope.name [range]` to a function of the levels and their number. One function is one net."""
    codes = {value: f"n{number}" for number, value in enumerate(dict.fromkeys(wires.values()))}
    text = ["$timescale 1ns $end"]
    for path, value in wires.items():
        *scopes, name = path.split(".")
        text += [f"$scope module {scope} $end" for scope in scopes]
        text += [f"$var wire {len(value(wave.states[0][1], 0))} {codes[value]} {name} $end"]
        text += ["$upscope $end"] * len(scopes)
    text.append("$enddefinitions $end")
    for step, (time_ns, levels) in enumerate(wave.states):
        text += [f"#{time_ns}", *(f"b{value(levels, step)} {code}" for value, code in codes.items())]
    return "\n".join(text) + "\n"


RS, E = line("rs"), line("e")
CONTROL = {"tb.rs": RS, "tb.e": E}


def greeting(width):
    return Sketch(width).begin().greet()


def assert_greets(emulator, width):
    assert (emulator.screen, emulator.bus, emulator.violations) == (GREETING, f"6800-{width}bit", [])


@pytest.mark.parametrize(
    "name", ["wide-bench.vcd", "range-name.vcd", "port-and-register.vcd", "i2c-analyser-export.csv"]
)
def test_the_shared_cases(play, name):
    emulator = play(shared(f"cases/captures/{name}").read_text())
    assert (emulator.screen, emulator.violations) == (["Pump 7", "ok"], [])


@pytest.mark.parametrize(
    "name",
    ["dout [7:0]", "data_o[7:0]", "lcd_d [7:0]", "o_lcd_data", "LCD_DB [7:0]", "D0-D7", "lcd_bus", "data [15:8]"],
)
def test_names_of_a_whole_bus(play, name):
    assert_greets(play(dump(greeting(8), CONTROL | {f"tb.{name}": byte})), 8)


@pytest.mark.parametrize("name", ["data [3:0]", "lcd_d [7:4]", "D4-D7", "DB7_DB4", "d", "SF_D [11:8]", "dout"])
def test_a_vector_of_four_bits_is_the_upper_lines(play, name):
    assert_greets(play(dump(greeting(4), CONTROL | {f"tb.{name}": half})), 4)


def test_a_bus_in_two_vectors(play):
    wires = CONTROL | {"tb.data [7:4]": half, "tb.data [3:0]": lambda levels, _: bits(levels, range(4))}
    assert_greets(play(dump(greeting(8), wires)), 8)


@pytest.mark.parametrize(
    ("rs", "e"), [("rs_o", "e_o"), ("o_lcd_rs", "o_lcd_en"), ("oLCD_RS", "oLCD_EN"), ("rs_reg", "lcd1602_e")]
)
def test_names_of_ports(play, rs, e):
    assert_greets(play(dump(greeting(8), {rs: RS, e: E, "data": byte})), 8)


def test_hundreds_of_other_signals_do_not_count(play):
    others = {f"tb.cpu.r{number} [31:0]": counter(32) for number in range(300)}
    others |= {
        "tb.uart.data [7:0]": counter(8),
        "tb.uart.en": counter(1),
        "tb.cpu.rw": counter(1),
        "tb.clk": counter(1),
    }
    wires = others | {"tb.panel.rs": RS, "tb.panel.e": E, "tb.panel.data [3:0]": half}
    assert_greets(play(dump(Sketch().greet(), wires)), 4)


def test_a_signal_in_several_scopes_under_several_names(play):
    wires = {"tb.lcd_rs": RS, "tb.lcd_e": E, "tb.lcd_data": byte, "tb.dut.rs": RS, "tb.dut.en": E, "tb.dut.dout": byte}
    assert_greets(play(dump(greeting(8), wires)), 8)


@pytest.mark.parametrize(("inner", "outer"), [("data", "dout"), ("lcd_data", "data"), ("data_i", "data_o")])
def test_the_bus_is_the_vector_that_initialises_the_module(play, inner, outer):
    wires = CONTROL | {f"tb.{inner}": lambda *_: "01000001", f"tb.{outer}": byte}
    assert_greets(play(dump(greeting(8), wires)), 8)


def test_the_designs_own_enable_reset_and_write_are_not_the_modules(play):
    own = {"tb.clk": counter(1), "tb.rst": lambda _, step: str(int(step < 2)), "tb.wr": lambda *_: "1"}
    wires = own | CONTROL | {"tb.lcd_enable": lambda *_: "1", "tb.data": byte}
    assert_greets(play(dump(greeting(8), wires)), 8)
    assert play(dump(Sketch(8).greet(), wires), US2066).screen == ["hello,", "", "world!"]


def test_candidates_that_differ_only_between_strobes_agree(play):
    def port(levels, step):
        return byte(levels, step) if levels["e"] else "00000000"

    assert_greets(play(dump(greeting(8), CONTROL | {"tb.data": byte, "tb.dout": port})), 8)


def test_candidates_that_differ_late_are_refused_and_can_be_chosen(play):
    def other(levels, step):
        return byte(levels, step).replace("01110111", "01010111")

    text = dump(greeting(8), CONTROL | {"tb.data": byte, "tb.dout": other})
    with pytest.raises(CaptureError, match=r'"data\[7:0\]", "dout\[7:0\]" could each be db, and they differ'):
        play(text)
    assert play(text, channels={"db": "data"}).screen == GREETING
    assert play(text, channels={"db": "tb.dout[7:0]"}).screen == ["hello,", "World!"]


def test_a_vector_is_mapped_whole_or_in_part(play):
    text = dump(greeting(4), CONTROL | {"tb.gpio [11:0]": lambda levels, _: f"01{half(levels, 0)}101010"})
    assert_greets(play(text, channels={"db": "gpio[9:6]"}), 4)
    assert_greets(play(text, channels={"db4": "gpio6", "db5": "gpio[7]", "db6": "tb.gpio8", "db7": 4}), 4)
    for name, words in [("gpio", "has 12 bits"), ("absent", 'no vector "absent"')]:
        with pytest.raises(CaptureError, match=words):
            play(text, channels={"db": name})
    with pytest.raises(CaptureError, match=r'"gpio\[11:0\]".*"db": "VECTOR"'):
        play(text)


def test_a_bus_clock_beside_the_systems(play):
    wave = BackpackSketch(0x27).begin().greet()
    emulator = play(dump(wave, {"tb.clk": counter(1), "tb.scl": line("scl"), "tb.sda": line("sda")}))
    assert (emulator.screen, emulator.violations) == (GREETING, [])


@pytest.mark.parametrize(
    ("width", "known", "spoilt"), [(8, "01110111", "xxxxxxxx"), (8, "01110111", "011101x1"), (4, "0100", "01x0")]
)
def test_unknown_data_is_a_violation_and_no_letter(play, width, known, spoilt):
    def data(levels, step):
        value = bits(levels, range(8 - width, 8))
        return spoilt if value == known and levels["rs"] else value

    emulator = play(dump(greeting(width), CONTROL | {"tb.data": data}))
    assert [each.rule for each in emulator.violations] == ["unknown-level"]
    assert emulator.screen.codes[1].rstrip() == (b"\xfforld!" if width == 8 else b"worl\xff!")


def test_unknown_data_between_strobes_is_harmless(play):
    def data(levels, step):
        return "x" * 8 if step < 3 else byte(levels, step)

    assert_greets(play(dump(greeting(8), CONTROL | {"tb.data": data}) + "#99000000\n$dumpoff bx n1 $end\n"), 8)


def test_an_unknown_strobe_is_a_violation(play):
    text = dump(greeting(8), CONTROL | {"tb.data": byte}) + "#99000000\nxn1\n#99001000\n0n1\n"
    assert [each.rule for each in play(text).violations] == ["unknown-level"]


def test_the_shared_case_of_unknown_data(play):
    emulator = play(shared("cases/captures/unknown-data.vcd").read_text())
    assert (emulator.screen.codes[0].rstrip(), len(emulator.violations)) == (b"Pu\xffp 7", 1)


def test_an_8_bit_host_on_four_recorded_lines_is_refused(play):
    for text in (
        dump(greeting(8), CONTROL | {"tb.data": half}),
        shared("cases/captures/upper-lines-only.csv").read_text(),
    ):
        with pytest.raises(CaptureError, match="stays in 8-bit mode, but DB0 to DB3 were not recorded"):
            play(text)


@pytest.mark.parametrize("width", [4, 8])
def test_shortened_delays_decode_without_timing(play, width):
    text = dump(greeting(width), CONTROL | {"tb.data": byte if width == 8 else half}).replace("1ns", "1ps")
    assert play(text).screen != GREETING
    assert_greets(play(text, timing=False), width)


def test_huge_and_many_names_are_shortened(play):
    wires = {"x" * 4000: RS} | {f"signal{number}": counter(1) for number in range(500)}
    with pytest.raises(CaptureError, match="and 477 more") as caught:
        play(dump(Sketch().greet(), wires))
    assert len(str(caught.value)) < 800


def test_a_file_that_is_cut_anywhere_is_not_blamed_on_its_times(play, tmp_path):
    vcd = dump(greeting(8), CONTROL | {"tb.data": byte})
    for text in (vcd, greeting(4).save_csv(tmp_path / "whole.csv").read_text()):
        refusals = []
        for cut in range(1, 45):
            try:
                play(text[:-cut])
            except CaptureError as error:
                refusals.append(str(error))
        assert refusals
        assert [each for each in refusals if "cut short" not in each or "backwards" in each] == []


@pytest.mark.parametrize(
    ("title", "mark"), [("Time [us]", ","), ("Time [us]", "."), ("Time [us]", "'"), ("Sample", ",")]
)
def test_thousands_marks_are_named(play, title, mark):
    rows = "".join(f"{time:,};0;{step % 2};0;0;0;0\n" for step, time in enumerate([0, 500, 999, 1001, 12345]))
    with pytest.raises(CaptureError, match="thousands"):
        play(f"{title};RS;E;D4;D5;D6;D7\n{rows.replace(',', mark)}", sample_rate="1MHz")


@pytest.mark.parametrize("case", [str.upper, str.lower, str.title])
def test_a_sigrok_header_in_any_letter_case(play, case):
    header = "; Channels (7/8): RS, RW, E, D4, D5, D6, D7\n; Samplerate: 1 MHz\nmicroseconds" + ",logic" * 7
    rows = [f"{time // 1000},{','.join(map(str, levels.values()))}" for time, levels in greeting(4).states]
    assert_greets(play("\n".join([case(header), *rows])), 4)


@pytest.mark.parametrize(("module", "bus"), ALL_PAIRS)
def test_our_own_trace_names_its_module_and_gives_the_same_log(module, bus, tmp_path):
    with Display(module, Emulator(module, bus=bus, trace_limit=10**6)) as display:
        display.show("Hi")
        display.emulator.save_vcd(tmp_path / "trace.vcd")
        made = log_of(display.emulator)
    played = replay(tmp_path / "trace.vcd")
    assert (played.module, played.screen, log_of(played)) == (module, ["Hi"], made)


def test_our_own_trace_names_its_rom(tmp_path):
    with Display(LCD, "emulator", rom="a02") as display:
        display.show("Ж")
        display.emulator.save_vcd(tmp_path / "trace.vcd")
    assert replay(tmp_path / "trace.vcd").screen == ["Ж"]


def test_a_trace_of_the_first_release_replays():
    played = replay(Path(__file__).with_name("saved-by-0.1.0.vcd"))
    assert (played.screen, played.bus, played.violations) == (["Bath", "0.1.0"], "6800-8bit", [])
    assert log_of(played)[0] == "Read 0x00 from DDRAM 0x00 (stray strobe)"


def test_other_recordings_must_name_their_module(play):
    with pytest.raises(ValueError, match="give `module`"):
        play(dump(greeting(8), CONTROL | {"tb.data": byte}), None)
