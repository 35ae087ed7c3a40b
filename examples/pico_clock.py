"""A MicroPython stopwatch for a Pico with a 16x2 LCD on a PCF8574. A button on GP15 restarts it.

chardisplay run -m hd44780-16x2 --bus pcf8574 --seconds 3600 examples/pico_clock.py
"""

import time

from machine import I2C, Pin
from micropython import const

ADDRESS = const(0x27)
DATA, ENABLE, BACKLIGHT = const(1), const(4), const(8)

i2c = I2C(0, sda=Pin(0), scl=Pin(1), freq=100_000)
button = Pin(15, Pin.IN, Pin.PULL_UP)


def send_half(bits):
    bits |= BACKLIGHT
    i2c.writeto(ADDRESS, bytes([bits, bits | ENABLE, bits]))


def send(byte, register=0):
    send_half(byte & 0xF0 | register)
    send_half(byte << 4 & 0xF0 | register)


def show(row, text):
    send(0x80 | row * 0x40)
    for character in text:
        send(ord(character), DATA)


for half in (0x30, 0x30, 0x30, 0x20):
    send_half(half)
    time.sleep_ms(5)
for instruction in (0x28, 0x0C, 0x06, 0x01):
    send(instruction)
time.sleep_ms(5)
show(0, "Stopwatch")

seconds, due = 0, time.ticks_ms()
while True:
    if not button.value():
        seconds = 0
    show(1, f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}")
    seconds, due = seconds + 1, time.ticks_add(due, 1000)
    time.sleep_ms(time.ticks_diff(due, time.ticks_ms()))
