//! Splits one line into fields.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use crate::waveform::limits;

pub struct Fields {
    delimiter: u8,
    reader: Reader,
    bytes: Vec<u8>,
    /// Where each field ends in `bytes`.
    ends: Vec<usize>,
    count: usize,
}

impl Fields {
    pub fn new(delimiter: u8) -> Fields {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Fields { delimiter, reader, bytes: Vec::new(), ends: vec![0; limits::CSV_COLUMNS], count: 0 }
    }

    pub fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// Loads `line`; false if it has too many fields. A quote left open ends with the line.
    pub fn split(&mut self, line: &str) -> bool {
        let single_spaced;
        let mut line = line;
        if self.delimiter == b' ' {
            single_spaced = line.split_whitespace().collect::<Vec<_>>().join(" ");
            line = &single_spaced;
        }
        self.bytes.resize(line.len() + 1, 0);
        self.reader.reset();
        let (mut result, _, length, mut count) =
            self.reader.read_record(line.as_bytes(), &mut self.bytes, &mut self.ends);
        if result == ReadRecordResult::InputEmpty {
            let last = self.reader.read_record(&[], &mut self.bytes[length..], &mut self.ends[count..]);
            (result, count) = (last.0, count + last.3);
        }
        self.count = count;
        result != ReadRecordResult::OutputEndsFull
    }

    /// The field without padding or quotes; empty past the end of the line.
    pub fn get(&self, column: usize) -> &str {
        if column >= self.count {
            return "";
        }
        let start = column.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        let field = str::from_utf8(&self.bytes[start..self.ends[column]]).unwrap_or_default().trim();
        // The parser sees no quotes behind padding, and no single ones.
        let unquoted = ['"', '\''].into_iter().find_map(|quote| field.strip_prefix(quote)?.strip_suffix(quote));
        unquoted.map_or(field, str::trim)
    }

    /// The number of fields, not counting empty ones at the end.
    pub fn width(&self) -> usize {
        (0..self.count).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.get(column))
    }
}
