"""Saleae's tables of decoded I²C bytes."""

import io

import pytest

from chardisplay import CaptureError, replay

LCD = "hd44780-16x2"
BYTE_S = 90e-6


def pcf8574(text, pause_s=0.002):
    """Return transactions of a pause, an address and bytes: the 4-bit start, and then `text`."""
    halves = [(0, half) for half in (3, 3, 3, 2, 2, 8, 0, 12, 0, 6, 0, 1)]
    halves += [(1, half) for byte in text for half in divmod(byte, 16)]
    return [
        (0.005 if index < 2 else pause_s, 0x27, [half << 4 | 8 | e | rs for e in (0, 4, 0)])
        for index, (rs, half) in enumerate(halves)
    ]


def timed(transactions):
    now_s = 0.05
    for number, (pause_s, address, data) in enumerate(transactions):
        yield number, now_s, address, [(now_s + (index + 1) * BYTE_S, byte) for index, byte in enumerate(data)]
        now_s += (len(data) + 1) * BYTE_S + pause_s


def analyser_export(transactions, spell="0x{:02X}".format, doubled=False, packet=str):
    rows = [
        f"{time_s:.9f},{packet(number)},{spell(address << doubled)},{spell(byte)},Write,ACK"
        for number, _, address, data in timed(transactions)
        for time_s, byte in data
    ]
    return "\n".join(["Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK", *rows, ""])


def data_table(transactions):
    rows = ['name,type,start_time,duration,"ack","address","read","data"']
    for _, start_s, address, data in timed(transactions):
        rows += [
            f'"I2C","start",{start_s:.8f},2e-08,,,,',
            f'"I2C","address",{start_s:.8f},8e-05,true,0x{address:02X},false,',
        ]
        rows += [f'"Async Serial","data",{start_s:.8f},8e-05,,,,0xFF']
        rows += [f'"I2C","data",{time_s:.8f},8e-05,true,,,0x{byte:02X}' for time_s, byte in data]
        rows += [f'"I2C","stop",{data[-1][0] + BYTE_S:.8f},2e-08,,,,']
    return "\n".join(rows)


def search_results(transactions):
    rows = ["Time [s], Analyzer Name, Decoded Protocol Result"]
    for _, start_s, address, data in timed(transactions):
        rows += [f"{start_s:.15f},I2C,Setup Write to [0x{address * 2:02X}] + ACK"]
        rows += [f"{time_s:.15f},I2C,0x{byte:02X} + ACK" for time_s, byte in data]
    return "\r\n".join(rows)


FORMS = {
    "hexadecimal": analyser_export,
    "8-bit addresses": lambda each: analyser_export(each, doubled=True),
    "decimal": lambda each: analyser_export(each, str),
    "binary": lambda each: analyser_export(each, lambda byte: f"0b  {byte >> 4:04b}  {byte & 15:04b}"),
    "ASCII and hex": lambda each: analyser_export(each, "'{0}' (0x{0:02X})".format),
    "no packet numbers": lambda each: analyser_export(each, packet=lambda _: ""),
    "a spreadsheet's": lambda each: analyser_export(each).replace(",", ";").replace(".", ",").upper(),
    "data table": data_table,
    "no names": lambda each: "\n".join(row.partition(",")[2] for row in data_table(each).split("\n")),
    "search results": search_results,
    "no-break spaces": lambda each: search_results(each).replace("Setup ", "Setup\xa0"),
}


@pytest.fixture(params=["file", "stream"])
def play(request, tmp_path):
    def play(text, module=LCD):
        (tmp_path / "table.csv").write_bytes(text.encode())
        return replay(tmp_path / "table.csv" if request.param == "file" else io.BytesIO(text.encode()), module)

    return play


@pytest.mark.parametrize("form", FORMS)
def test_a_backpack_beside_a_clock(play, form):
    transactions = pcf8574(b"Pump 7")
    transactions.insert(14, (0.001, 0x68, [0x00, 0x59]))
    emulator = play(FORMS[form](transactions))
    assert (emulator.screen, emulator.bus, emulator.violations) == (["Pump 7"], "pcf8574", [])


@pytest.mark.parametrize("form", FORMS)
def test_a_us2066_needs_the_ends_of_its_transactions(play, form):
    transactions = [
        (0, 0x3C, [0x00, 0x80]),
        (0, 0x3C, [0x40, *b"one"]),
        (0, 0x3C, [0x00, 0xC0]),
        (0, 0x3C, [0x40, *b"two"]),
    ]
    emulator = play(FORMS[form](transactions), "us2066-16x2")
    assert (emulator.screen, emulator.violations) == (["one", "two"], [])


def test_the_wait_after_a_clear_is_still_judged(play):
    assert {each.rule for each in play(analyser_export(pcf8574(b"Pump 7", pause_s=0))).violations} == {
        "write-while-busy"
    }


def test_an_address_that_nothing_answers_is_passed_over(play):
    header, rows = analyser_export(pcf8574(b"ok")).split("\n", 1)
    assert play(f"{header}\n0.01,,0x3F,,Write,NAK\n{rows}").screen == ["ok"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            analyser_export(pcf8574(b"1"), lambda byte: "N" if byte == 0x4E else "8", doubled=True),
            "line 2.*radix to hexadecimal",
        ),
        (analyser_export(pcf8574(b"1")).replace("0x3C", "0x3G", 1), 'line 3: "0x3G" is not a byte'),
        (analyser_export(pcf8574(b"1"))[:-12], "neither read nor write.*cut short"),
        (data_table(pcf8574(b"1")).rpartition("\n")[0][:-1], "cut short"),
        (data_table(pcf8574(b"1")).replace('"I2C","address"', '"I2C [1]","address"', 1), "two I²C buses"),
        (analyser_export(pcf8574(b"1")).replace("0.050090000", "#DIV/0!"), "line 2.*not a time"),
        (analyser_export(pcf8574(b"1")).replace("0.050090000", "").replace(",", ";"), "line 2.*not a time"),
    ],
    ids=["ASCII", "damage", "cut row", "cut byte", "two buses", "spreadsheet error", "no time"],
)
def test_what_is_unclear_is_refused(play, text, words):
    with pytest.raises(CaptureError, match=words):
        play(text)
