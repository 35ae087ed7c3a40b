//! The wording that all capture errors share: the file, the place, the cause, the remedy.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::limits;
use crate::Error;

pub const EXPORT_AGAIN: &str = "the file may be damaged or cut short, so export it again";
pub const CUT_SHORT: &str = "the file is cut short within its last time; remove that line, or export it again";

pub fn refuse(path: &Path, reason: impl Display) -> Error {
    Error::Capture(format!("{}: {reason}", path.display()))
}

pub fn refuse_at(path: &Path, place: impl Display, reason: impl Display) -> Error {
    Error::Capture(format!("{}, {place}: {reason}", path.display()))
}

/// A stream passes its own errors through [`io::Error::other`].
pub fn unreadable(path: &Path, cause: io::Error) -> Error {
    cause.downcast().unwrap_or_else(|cause| match cause.kind() {
        io::ErrorKind::Other => refuse(path, format!("cannot be read: {cause}")),
        _ => refuse(path, format!("cannot be read: {cause}; check the path and its permissions")),
    })
}

pub fn too_many_channels() -> String {
    format!("there are more than {} logic channels; export only the display's", limits::CHANNELS)
}

/// Text from the file, made short and printable for a message.
pub fn quoted(text: &str) -> String {
    const SHOWN_CHARACTERS: usize = 40;
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}
