"""Rows that scroll by themselves."""

import pytest

from chardisplay import Display

TEXT = "Valve 3 is open, check the seal"
PATIENCE_S = 60


@pytest.fixture
def lcd():
    with Display("hd44780-16x2") as lcd, lcd.background():
        yield lcd


def test_only_the_long_row_moves_and_showing_it_again_does_not_restart_it(lcd):
    def show_again(screen):
        lcd.show(["Pump", TEXT], align="right", overflow="scroll")
        return screen == ["Pump".rjust(16), TEXT[2:18]]

    lcd.wait_for(show_again, PATIENCE_S)


def test_other_digits_do_not_restart_it_and_other_words_do(lcd):
    lcd.show(TEXT, overflow="scroll")
    lcd.wait_for([TEXT[1:17]], PATIENCE_S)
    lcd.show(TEXT.replace("3", "4"), overflow="scroll")
    assert not lcd.wait_for("4 is", PATIENCE_S)[0].startswith("Valve")
    lcd.show(TEXT.upper(), overflow="scroll")
    lcd.wait_for([TEXT.upper()[:16]], PATIENCE_S)


def test_text_scrolls_within_its_own_cells(lcd):
    lcd[1] = "." * 16
    lcd.region(0).show({"State": TEXT}, overflow="scroll")
    lcd.region(1, column=4, columns=6).show(TEXT, overflow="scroll")
    lcd.wait_for(lambda screen: screen.lines[0] == f"State {TEXT[1:11]}", PATIENCE_S)
    lcd.wait_for(lambda screen: screen[1] == f"....{TEXT[2:8]}......", PATIENCE_S)


def test_drawing_over_a_row_ends_its_scrolling(lcd):
    lcd.show([TEXT, TEXT], overflow="scroll")
    lcd.write_at(0, 0, "v")
    lcd.wait_for(["valve 3 is open→", TEXT[2:18]], PATIENCE_S)


def test_no_part_of_a_number_is_left_when_the_sender_stops():
    lcd = Display("hd44780-16x2")
    with lcd.background():
        lcd.write_at(0, 0, "Pressure 1.25e-10", overflow="scroll")
    assert lcd.emulator.screen == "Pressure #######"
    with pytest.raises(ValueError, match="only in the background"):
        lcd.show("x", overflow="scroll")
