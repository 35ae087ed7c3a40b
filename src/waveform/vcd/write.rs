//! Writes a trace as a VCD.

use std::io::{self, BufWriter, ErrorKind, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Writer};

use crate::waveform::limits;

/// Ends our `$version`. Without it, a reader would take evenly spaced edges for a low sample rate.
pub const EXACT_TIMES_MARK: &str = "(times exact to 1 ns)";

/// Writes one-bit wires in a scope named `scope`, with a timescale of 1 ns, for GTKWave, PulseView or
/// [`Recording`](crate::capture::Recording).
///
/// `changes` gives `(time_ns, levels)` in time order, with bit n for `names[n]`. The first item is the initial
/// state, and of items that share a time the last wins. The file ends at `end_ns`, or just after the last change
/// if that is later. Spaces in names become underscores.
pub fn write_vcd(
    out: impl Write,
    scope: &str,
    comment: &str,
    names: &[&str],
    changes: impl Iterator<Item = (u64, u64)>,
    end_ns: u64,
) -> io::Result<()> {
    if names.len() > limits::CHANNELS {
        return Err(io::Error::new(ErrorKind::InvalidInput, "levels have room for only 64 wires"));
    }
    let mut writer = Writer::new(BufWriter::new(out));
    let wires = write_definitions(&mut writer, scope, comment, names)?;
    let mut changes = changes.peekable();
    let mut written: Option<(u64, u64)> = None;
    while let Some((time_ns, levels)) = changes.next() {
        match changes.peek() {
            Some(&(next_ns, _)) if next_ns < time_ns => {
                return Err(io::Error::new(ErrorKind::InvalidInput, "the changes are not in time order"));
            }
            Some(&(next_ns, _)) if next_ns == time_ns => continue,
            _ => {}
        }
        match written {
            Some((_, previous)) if previous == levels => continue,
            Some((_, previous)) => {
                writer.timestamp(time_ns)?;
                write_levels(&mut writer, &wires, levels, levels ^ previous)?;
            }
            None => {
                writer.timestamp(time_ns)?;
                writer.begin(SimulationCommand::Dumpvars)?;
                write_levels(&mut writer, &wires, levels, u64::MAX)?;
                writer.end()?;
            }
        }
        written = Some((time_ns, levels));
    }
    // sigrok makes samples only up to the last timestamp, so it would miss an edge that lies on it.
    writer.timestamp(written.map_or(end_ns, |(last_ns, _)| end_ns.max(last_ns.saturating_add(1))))?;
    writer.flush()
}

fn write_definitions(
    writer: &mut Writer<impl Write>,
    scope: &str,
    comment: &str,
    names: &[&str],
) -> io::Result<Vec<IdCode>> {
    writer.version(&format!("chardisplay {} {EXACT_TIMES_MARK}", env!("CARGO_PKG_VERSION")))?;
    if !comment.is_empty() {
        writer.comment(&comment.replace("$end", "$ end"))?;
    }
    writer.timescale(1, TimescaleUnit::NS)?;
    writer.add_module(&as_one_word(scope))?;
    let wires = names.iter().map(|name| writer.add_wire(1, &as_one_word(name))).collect::<io::Result<_>>()?;
    writer.upscope()?;
    writer.enddefinitions()?;
    Ok(wires)
}

fn write_levels(writer: &mut Writer<impl Write>, wires: &[IdCode], levels: u64, mask: u64) -> io::Result<()> {
    let mut chosen = wires.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
    chosen.try_for_each(|(bit, &wire)| writer.change_scalar(wire, levels >> bit & 1 == 1))
}

fn as_one_word(name: &str) -> String {
    name.replace(|character: char| character.is_whitespace() || character == '$', "_")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::waveform::Recording;
    use crate::waveform::testing::{contents, file_with, read, seeded_runner};

    fn written(comment: &str, names: &[&str], changes: &[(u64, u64)], end_ns: u64) -> io::Result<String> {
        let mut bytes = Vec::new();
        write_vcd(&mut bytes, "lcd", comment, names, changes.iter().copied(), end_ns)?;
        Ok(String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn only_the_last_state_at_each_time_is_written() {
        let text = written("", &["rs", "e"], &[(0, 0), (0, 1), (50, 3), (70, 0), (70, 3), (90, 2)], 0).unwrap();
        let definitions = "$timescale 1 ns $end\n$scope module lcd $end\n$var wire 1 ! rs $end\n\
                           $var wire 1 \" e $end\n$upscope $end\n$enddefinitions $end\n";
        assert_eq!(text.split_once(definitions).unwrap().1, "#0\n$dumpvars\n1!\n0\"\n$end\n#50\n1\"\n#90\n0!\n#91\n");
    }

    #[test]
    fn evenly_spaced_edges_still_read_back_at_one_nanosecond() {
        let text = written("", &["chip select"], &[(0, 0), (1000, 1)], 5000).unwrap();
        assert!(text.ends_with("#5000\n"));
        assert_eq!(read(text), contents(&["chip_select"], 1, &[(0, 0), (1000, 1)]));
    }

    #[test]
    fn the_comment_reads_back_and_cannot_end_itself() {
        let file = file_with(written("bus=spi  µ\n$end #5", &["e"], &[(0, 0)], 0).unwrap());
        assert_eq!(Recording::open(file.path(), None).unwrap().comment(), "bus=spi  µ\n$ end #5");
    }

    #[test]
    fn falling_times_and_too_many_wires_are_refused() {
        assert_eq!(written("", &["e"], &[(5, 0), (4, 1)], 0).unwrap_err().kind(), ErrorKind::InvalidInput);
        assert_eq!(written("", &["e"; 65], &[(0, 0)], 0).unwrap_err().kind(), ErrorKind::InvalidInput);
    }

    #[test]
    fn any_trace_of_64_wires_reads_back() {
        let names: Vec<String> = (0..64).map(|bit| format!("wire{bit}")).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let traces = prop::collection::btree_map(1..u64::MAX, 1..u64::MAX, 0..20);
        let outcome = seeded_runner(100).run(&traces, |later| {
            let mut changes: Vec<_> = [(0, 0)].into_iter().chain(later).collect();
            changes.dedup_by_key(|&mut (_, levels)| levels);
            prop_assert_eq!(read(written("", &names, &changes, 0).unwrap()), contents(&names, 1, &changes));
            Ok(())
        });
        outcome.unwrap();
    }
}
