"""Seeded random calls leave the same glass in the background as in the foreground."""

import contextlib
import random
import warnings

import pytest
from test_random_calls import everyday_call, feature_call

from chardisplay import Display
from support import SPLC780D, US2066, WS0010


@pytest.mark.parametrize(
    ("module", "bus"),
    [
        (SPLC780D, "6800-4bit"),
        (SPLC780D, "pcf8574"),
        (SPLC780D, "mcp23008"),
        ("hd44780-40x4", "6800-8bit"),
        ("hd44780-40x4", "pcf8574"),
        (WS0010, "8080-4bit"),
        (WS0010, "spi"),
        (US2066, "6800-4bit"),
        (US2066, "i2c"),
    ],
)
@pytest.mark.parametrize("clear", [True, False])
def test_the_sender_and_its_checks_change_nothing_but_the_timing(module, bus, clear):
    blocking, posting = Display(module, bus=bus), Display(module, bus=bus, clear=clear)
    with warnings.catch_warnings(), posting.background(check_every_s=0.001) as sender:
        warnings.simplefilter("ignore")
        for step in range(60):
            for lcd in (blocking, posting):
                generator = random.Random(f"{module}{bus}{step}")
                with lcd.batch() if generator.random() < 0.2 else contextlib.nullcontext():
                    for _ in range(generator.randrange(1, 4)):
                        generator.choice([everyday_call] * 3 + [feature_call])(lcd, generator)
            assert posting.cursor == blocking.cursor, step
            if step % 10 == 9:
                # Which characters get the slots depends on the frames before, so leave none without one.
                for lcd in (blocking, posting):
                    lcd.show(["ab", "XY"])
        assert sender.repairs == 0
    assert (posting.emulator.screen, posting.emulator.violations) == (blocking.emulator.screen, [])
