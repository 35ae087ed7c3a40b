//! Compares the ROMs with the tables measured from the datasheets, which are kept outside this repository.

use std::fs;
use std::path::{Path, PathBuf};

use chardisplay::{Dots, Rom};

fn reference_folder() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/reference/roms");
    if !folder.is_dir() {
        eprintln!("skipped: the reference tables are not at {}", folder.display());
        return None;
    }
    Some(folder)
}

fn table_name(rom: Rom) -> String {
    let controller = match rom {
        Rom::A00 | Rom::A02 => "hd44780",
        Rom::EnglishJapanese | Rom::Western1 | Rom::EnglishRussian | Rom::Western2 => "ws0010",
        Rom::A | Rom::B | Rom::C => "us2066",
    };
    format!("{controller}-{}", rom.name())
}

/// The fields of each line, without the comments and the heading.
fn records(path: PathBuf) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    lines.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

fn hex(field: &str) -> u8 {
    u8::from_str_radix(field.trim_start_matches("0x"), 16).unwrap()
}

#[test]
fn characters_and_preferred_codes_match() {
    let Some(folder) = reference_folder() else { return };
    for rom in Rom::ALL {
        let records = records(folder.join(format!("{}.tsv", table_name(rom))));
        assert_eq!(records.len(), 256);
        for record in records {
            let (code, character, note) = (hex(&record[0]), record[2].chars().next(), &record[4]);
            let expected = if note.starts_with("blank:") { Some(' ') } else { character };
            assert_eq!(rom.character(code), expected, "{rom:?} {code:#04X}");
            if let Some(character) = character {
                let preferred = note.strip_prefix("duplicate: prefer ").map_or(code, |rest| hex(&rest[..4]));
                assert_eq!(rom.code(character, 0), Some(preferred), "{rom:?} {character}");
            }
        }
    }
}

#[test]
fn dots_match_down_to_the_tall_rows() {
    let Some(folder) = reference_folder() else { return };
    let tall_rows = records(folder.join("tall-rows.tsv"));
    for rom in Rom::ALL {
        let name = table_name(rom);
        let mut expected = [Dots::default(); 256];
        let mut fill = |first_row: usize, code_and_rows: &[String]| {
            for (row, field) in (first_row..).zip(&code_and_rows[1..]) {
                expected[usize::from(hex(&code_and_rows[0]))][row] = hex(field);
            }
        };
        records(folder.join(format!("{name}.dots.tsv"))).iter().for_each(|record| fill(0, record));
        tall_rows.iter().filter(|record| record[0] == name).for_each(|record| fill(8, &record[1..]));
        for (code, dots) in (0..=u8::MAX).zip(expected) {
            assert_eq!(rom.dots(code), dots, "{rom:?} {code:#04X}");
        }
    }
}
