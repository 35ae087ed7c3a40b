//! What comes before a CSV's first sample: titles, comments and the header row.

use super::cells::{is_comment, look_like_samples, without_comment_mark};
use super::clock::is_time_title;
use super::fields::Fields;
use crate::Result;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::quoted;
use crate::waveform::time::{SampleRate, unit_exponent};

/// Commas and spaces come last, since they also occur inside fields.
pub const DELIMITERS: [u8; 5] = *b"\t;|, ";

#[derive(Debug)]
pub struct Preamble {
    pub delimiter: u8,
    /// How many fields the first row of samples has.
    pub sample_width: usize,
    pub header_line: u64,
    pub titles: Vec<String>,
    pub rate: Option<SampleRate>,
    /// The same, if sigrok wrote the file.
    pub sigrok_rate: Option<SampleRate>,
}

/// The lines above the samples, and what their comments state.
pub struct Above {
    /// One for each delimiter.
    splitters: Vec<Fields>,
    lines: Vec<String>,
    rate: Option<SampleRate>,
    sigrok_channels: Vec<String>,
}

impl Above {
    pub fn new() -> Above {
        Above { splitters: DELIMITERS.map(Fields::new).into(), lines: vec![], rate: None, sigrok_channels: vec![] }
    }

    /// Takes the line that `lines` is on, and gives the preamble if that is the first row of samples.
    pub fn take(&mut self, lines: &Lines) -> Result<Option<Preamble>> {
        let mut splitters = std::mem::take(&mut self.splitters);
        if let Some(fields) = splitters.iter_mut().find_map(|fields| self.starts_samples(lines.text(), fields)) {
            return self.preamble(lines, fields).map(Some);
        }
        self.splitters = splitters;
        self.add(lines).map(|()| None)
    }

    fn starts_samples<'a>(&self, line: &str, fields: &'a mut Fields) -> Option<&'a mut Fields> {
        // Too many columns are reported once the rows are read.
        fields.split(line);
        // Channels may be named with bare numbers.
        let is_header = || fields.iter().any(is_time_title) || self.repeats_channel_names(fields);
        (look_like_samples(fields) && !is_comment(line, fields) && !is_header()).then_some(fields)
    }

    fn repeats_channel_names(&self, fields: &Fields) -> bool {
        fields.iter().map(str::to_lowercase).eq(self.sigrok_channels.iter().map(|name| name.to_lowercase()))
    }

    fn add(&mut self, lines: &Lines) -> Result<()> {
        self.lines.push(lines.text().to_owned());
        // A spreadsheet treats a comment as a row, and so adds quotes and delimiters to it.
        let is_padding = |character: char| character.is_whitespace() || "\",;|".contains(character);
        let Some((key, value)) = without_comment_mark(lines.text()).split_once([':', '=']) else { return Ok(()) };
        let (key, value) = (key.to_ascii_lowercase().replace([' ', '_'], ""), value.trim_matches(is_padding));
        if key.starts_with("channels(") {
            let names = value.split([',', ';', '\t', '|']).map(|name| name.trim_matches(is_padding).to_owned());
            self.sigrok_channels = names.collect();
        } else if key == "samplerate" || key == "metasamplerate" {
            let invalid = || lines.refuse(format!("{} is not a sample rate; write it like 24 MHz", quoted(value)));
            let unit_end = value.to_ascii_lowercase().find("hz").map_or(value.len(), |start| start + "Hz".len());
            self.rate = Some(SampleRate::parse(&value[..unit_end]).ok_or_else(invalid)?);
        }
        Ok(())
    }

    /// `fields` holds the first row of samples, which `lines` is on.
    fn preamble(&self, lines: &Lines, fields: &mut Fields) -> Result<Preamble> {
        let (first_sample_line, sample_width) = (lines.number(), fields.width());
        let (header_line, mut titles) = match self.header(fields, sample_width) {
            Some(header) => header,
            None if sample_width == self.sigrok_channels.len() => (first_sample_line, self.sigrok_channels.clone()),
            None => return Err(lines.refuse("the columns have no names; add a header row such as Time [s],RS,E,D4")),
        };
        // By default sigrok titles each column with its unit, and lists the names in a comment.
        let is_unit = |title: &str| title.eq_ignore_ascii_case("logic");
        if titles.iter().filter(|title| is_unit(title)).count() > 1 {
            let channel_titles = titles.iter().filter(|title| !is_time_title(title));
            if channel_titles.skip(self.sigrok_channels.len()).any(|title| is_unit(title)) {
                let reason = "no comment names every \"logic\" column; export with sigrok-cli -O csv:label=channel";
                return Err(lines.refuse_line(header_line, reason));
            }
            if titles.iter().skip(1).any(|title| is_time_title(title)) {
                let reason = "the columns have been moved, so the comment no longer names them; title each one";
                return Err(lines.refuse_line(header_line, reason));
            }
            let channel_titles = titles.iter_mut().filter(|title| !is_time_title(title));
            channel_titles.zip(&self.sigrok_channels).for_each(|(title, name)| match is_unit(title) {
                true => title.clone_from(name),
                false => title.clear(),
            });
        }
        let (delimiter, sigrok_rate) = (fields.delimiter(), self.rate.filter(|_| !self.sigrok_channels.is_empty()));
        Ok(Preamble { delimiter, sample_width, header_line, titles, rate: self.rate, sigrok_rate })
    }

    /// The number and titles of the header. Oscilloscopes put the time's unit in a row of its own below it.
    fn header(&self, fields: &mut Fields, sample_width: usize) -> Option<(u64, Vec<String>)> {
        let with_units_row = |fields: &mut Fields| {
            let last = self.lines.iter().rposition(|line| line.contains(char::is_alphabetic))?;
            let (number, mut titles) = Above::header_row(&self.lines[..last], fields, sample_width)?;
            let column = titles.iter().position(|title| is_time_title(title))?;
            fields.split(&self.lines[last]);
            let unit = fields.get(column).trim_matches(['(', ')', '[', ']']).to_lowercase();
            // sigrok titles its time column with a bare unit.
            unit_exponent(&unit).filter(|_| self.sigrok_channels.is_empty())?;
            titles[column] = format!("Time [{unit}]");
            Some((number, titles))
        };
        with_units_row(fields).or_else(|| Above::header_row(&self.lines, fields, sample_width))
    }

    /// The last of `lines` with several fields. NumPy writes its header as a comment.
    fn header_row(lines: &[String], fields: &mut Fields, sample_width: usize) -> Option<(u64, Vec<String>)> {
        lines.iter().enumerate().rev().find_map(|(index, line)| {
            fields.split(line);
            // A header whose first title is empty starts with the delimiter, which may also mark comments.
            let starts_untitled = fields.get(0).is_empty() && fields.iter().any(is_time_title);
            let is_comment = is_comment(line, fields) && !starts_untitled;
            if is_comment {
                fields.split(without_comment_mark(line));
            }
            let has_titles = fields.iter().filter(|title| !title.is_empty()).count() >= 2;
            let fits_samples = is_time_title(fields.get(0)) && fields.width() == sample_width;
            let is_header = has_titles && (!is_comment || fits_samples);
            is_header.then(|| (index as u64 + 1, fields.iter().map(str::to_owned).collect()))
        })
    }
}
