//! The sizes past which a file is refused. They bound memory and time, and docs/captures.md lists them.

/// Those that are read at once: one bit of a `u64` each.
pub const CHANNELS: usize = 64;
pub const LINE_BYTES: usize = 1 << 20;

/// What may come before the first sample in a text file, or in a session's `metadata`.
pub const HEADER_BYTES: usize = 1 << 20;
pub const HEADER_LINES: u64 = 10_000;

pub const CSV_COLUMNS: usize = 1024;
/// One `$var`, or the path of one scope.
pub const VCD_NAME_BYTES: usize = 4096;
pub const VCD_VECTOR_BITS: usize = 1 << 20;

pub const ZIP_MEMBERS: usize = 65_535;
pub const ZIP_DIRECTORY_BYTES: u64 = 8 << 20;
pub const UNPACKED_BYTES: u64 = 64 << 30;
