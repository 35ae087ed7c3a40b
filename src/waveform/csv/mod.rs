//! Reads CSV exports: a row for each sample or change and a column for each channel, or a row for each I²C byte.

mod cells;
mod clock;
mod columns;
mod fields;
mod i2c_rows;
mod i2c_table;
mod notation;
mod preamble;
mod rows;
mod survey;
mod table;
#[cfg(test)]
mod tests;

pub use i2c_rows::I2cColumns;
pub use i2c_table::I2cTable;
pub use preamble::Above;
pub use table::Table;
