//! Every line that a module can have. `Signal` is the closed list of those that a module with one chip has.

use super::signal::Signal;
use crate::choices::named_enum;

named_enum! {
    /// A line of the module: any [`Signal`], which converts into it, or one that only some modules have.
    #[non_exhaustive]
    pub enum Line as "signal" {
        Db0 = "db0",
        Db1 = "db1",
        Db2 = "db2",
        Db3 = "db3",
        Db4 = "db4",
        Db5 = "db5",
        Db6 = "db6",
        Db7 = "db7",
        Rs = "rs",
        Rw = "rw",
        E = "e",
        Cs = "cs",
        Res = "res",
        Sck = "sck",
        Mosi = "mosi",
        Miso = "miso",
        Scl = "scl",
        Sda = "sda",
        Backlight = "backlight",
        /// The E of a 40x4's second chip, which has rows 2 and 3.
        E2 = "e2",
    }
}

impl Line {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// The same line in the closed list.
    pub(crate) fn signal(self) -> Option<Signal> {
        Signal::ALL.get(self as usize).copied()
    }

    /// DB0..DB7.
    pub(crate) fn data() -> &'static [Line] {
        &Self::ALL[..8]
    }

    /// Its place in a set of levels. The data lines are the low byte.
    pub(crate) const fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl From<Signal> for Line {
    fn from(signal: Signal) -> Line {
        Line::ALL[signal as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_signal_is_the_line_of_its_name() {
        assert!(Signal::ALL.iter().all(|&signal| Line::from(signal).name() == signal.name()));
    }
}
