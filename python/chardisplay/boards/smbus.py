"""`smbus`: the older binding, of which `smbus2` is a superset."""

from . import smbus2


class SMBus(smbus2.SMBus):
    _too_long = OverflowError

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int = smbus2.I2C_SMBUS_BLOCK_MAX, force: bool | None = None
    ) -> list[int]:
        return super().read_i2c_block_data(i2c_addr, register, length)
