"""The same application as MicroPython firmware. bath_on_pico.vcd is its bus, recorded on the emulator:

chardisplay run -m hd44780-16x2 --bus 6800-4bit --gpio rs=0,e=1,db4=2,db5=3,db6=4,db7=5 --vcd bath_on_pico.vcd \
bath_on_pico.py
"""

from machine import Pin
from utime import sleep_ms, sleep_us

rs, e, *data = (Pin(number, Pin.OUT, value=0) for number in range(6))


def send_half(bits):
    for index, pin in enumerate(data):
        pin.value(bits >> index & 1)
    e.on()
    e.off()
    sleep_us(100)


def send(register, values):
    rs.value(register)
    for value in values:
        send_half(value >> 4)
        send_half(value)


for half in (3, 3, 3, 2):
    send_half(half)
    sleep_ms(5)
send(0, [0x28, 0x0C, 0x06, 0x01])
sleep_ms(5)
for temperature in (35.0, 36.0, 37.0):
    for address, line in (
        (0x80, b"Bath %5.1f \xdfC" % temperature),
        (0xC0, b"Heating" if temperature < 37 else b"Ready  "),
    ):
        send(0, [address])
        send(1, line)
    sleep_ms(300)
