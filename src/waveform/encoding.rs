//! Bytes to text, whatever the encoding and the line ends.

use std::io::{self, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Byte-order marks, which joining files leaves in mid-text, and the end-of-file mark of DOS.
const INVISIBLE_MARKS: [char; 2] = ['\u{feff}', '\u{1a}'];

pub type Input = Box<dyn Read>;

/// Turns UTF-16 into UTF-8 and passes other bytes through. It waits only for the first few bytes of a stream.
pub fn without_utf16(mut input: Input) -> io::Result<Input> {
    let (mut start, mut length) = (vec![0; 512], 0);
    while length < 8 {
        match input.read(&mut start[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            Err(error) => return Err(error),
        }
    }
    start.truncate(length);
    let encoding = Encoding::for_bom(&start).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&start));
    let whole = Cursor::new(start).chain(input);
    Ok(match encoding.filter(|encoding| [UTF_16LE, UTF_16BE].contains(encoding)) {
        None => Box::new(whole),
        utf16 => Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(whole)),
    })
}

/// Text that is mostly ASCII has a zero in most of its UTF-16 units, and always on the same side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let mostly_zero = |side| start.chunks_exact(2).filter(|unit| unit[side] == 0).count() > start.len() / 4;
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Appends whole lines to `text`, each with a plain newline at its end.
pub fn append_lines(mut bytes: &[u8], text: &mut String) {
    let plain = str::from_utf8(bytes).ok().filter(|all| all.is_ascii() && memchr::memchr(0x1A, bytes).is_none());
    if let Some(mut rest) = plain {
        while let Some(end) = memchr::memchr(b'\r', rest.as_bytes()) {
            text.push_str(&rest[..end]);
            rest = &rest[end + 1..];
            if !rest.starts_with('\n') {
                text.push('\n');
            }
        }
        return text.push_str(rest);
    }
    while let Some(end) = memchr::memchr2(b'\r', b'\n', bytes) {
        match str::from_utf8(&bytes[..end]) {
            Ok(line) => text.push_str(line.trim_matches(INVISIBLE_MARKS)),
            // Only names and comments go beyond ASCII, so the wrong code page cannot change a sample.
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(&bytes[..end]).0),
        }
        text.push('\n');
        bytes = &bytes[end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
    }
}
