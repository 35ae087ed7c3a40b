//! The choices of how text is laid into its rows.

use crate::choices::named_enum;

named_enum! {
    /// Where a short line stands in its row.
    pub enum Align as "alignment" {
        Left = "left",
        Center = "center",
        Right = "right",
    }
}

impl Align {
    /// How many of a row's `spare` cells go before the text.
    pub(super) fn margin(self, spare: usize) -> usize {
        match self {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        }
    }
}

named_enum! {
    /// What becomes of text that does not fit. [`Fit`] has more choices.
    pub enum Overflow as "overflow" {
        Clip = "clip",
        /// Goes on in the next row, from the last space if there is one. Rows past the last are clipped.
        Wrap = "wrap",
        /// Nothing changes, and the call fails.
        Error = "error",
    }
}

named_enum! {
    /// What becomes of text that does not fit: the choices of [`Overflow`], and more.
    #[non_exhaustive]
    pub enum Fit as "overflow" {
        Clip = "clip",
        Wrap = "wrap",
        Error = "error",
        /// Clipped, but what shows of a cut number is `#`s, and other cut text ends in `→`.
        Mark = "mark",
        /// The row scrolls by itself. It needs the background sender.
        Scroll = "scroll",
    }
}

impl From<Overflow> for Fit {
    fn from(overflow: Overflow) -> Fit {
        match overflow {
            Overflow::Clip => Fit::Clip,
            Overflow::Wrap => Fit::Wrap,
            Overflow::Error => Fit::Error,
        }
    }
}
