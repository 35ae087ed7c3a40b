use std::io::Cursor;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::waveform::testing::*;

const METADATA: &str = "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes=8\n\
                        samplerate=1 MHz\nprobe1=RS\nprobe2=E\nunitsize=1\n";

fn session(metadata: &str, samples: &[u8]) -> Vec<u8> {
    zip_of(&[("version", b"2"), ("metadata", metadata.as_bytes()), ("logic-1-1", samples)])
}

#[test]
fn samples_become_changes() {
    let expected = contents(&["RS", "E"], 1000, &[(0, 0b01), (2000, 0b11), (4000, 0b00)]);
    assert_eq!(read(session(METADATA, &[1, 1, 3, 3, 0])), expected);
}

#[test]
fn version_1_has_one_member_and_spaces() {
    let metadata = b"[device 1]\r\ncapturefile = logic-1\r\nunitsize = 1\r\nsamplerate = 24 MHz\r\nprobe1 = LCD E\r\n";
    let bytes = zip_of(&[("version", b"1"), ("logic-1", &[0, 1, 0, 1]), ("metadata", metadata)]);
    assert_eq!(read(bytes), contents(&["LCD E"], 42, &[(0, 0), (42, 1), (83, 0), (125, 1)]));
}

#[test]
fn disabled_probes_and_analog_channels_are_left_out() {
    let metadata = br"capturefile=logic-1
        samplerate=1 GHz
        probe10=\\sync
        probe2=a
        probe3=b
        analog17=VCC
        unitsize=2";
    let samples = [0x02, 0x00, 0xFB, 0xFD, 0x04, 0x02];
    let bytes = zip_of(&[("metadata", metadata), ("analog-1-17-1", &[7; 12]), ("logic-1-1", &samples)]);
    assert_eq!(read(bytes), contents(&["a", "b", r"\sync"], 1, &[(0, 0b001), (2, 0b110)]));
}

#[test]
fn chunks_are_joined_in_numeric_order_even_within_a_sample() {
    let metadata = METADATA.replace("unitsize=1", "unitsize=3").replace("probe2", "probe24");
    let samples = [0, 0, 0, 1, 0, 0, 1, 0, 0x80, 0, 0, 0x80];
    let mut names: Vec<_> = (0..12).map(|index| (format!("logic-1-{}", index + 1), index)).collect();
    names.sort();
    let mut members: Vec<_> = names.iter().map(|(name, index)| (name.as_str(), &samples[*index..=*index])).collect();
    members.push(("metadata", metadata.as_bytes()));
    assert_eq!(read(zip_of(&members)).changes, [(0, 0b00), (1000, 0b01), (2000, 0b11), (3000, 0b10)]);
}

#[test]
fn the_64th_probe_is_read() {
    let metadata = METADATA.replace("unitsize=1", "unitsize=8").replace("probe2", "probe64");
    assert_eq!(read(session(&metadata, &(1_u64 << 63).to_le_bytes())).changes, [(0, 0b10)]);
}

#[test]
fn a_given_rate_applies_only_where_none_is_stated() {
    let unrated = session(&METADATA.replace("1 MHz", "0 Hz"), &[0, 1]);
    assert_refused(&unrated, &["metadata", "sample_rate"]);
    assert_eq!(try_read(unrated, Some(2e6)).unwrap().changes, [(0, 0), (500, 1)]);
    assert_eq!(try_read(session(METADATA, &[0, 1]), Some(2e6)).unwrap().changes, [(0, 0), (1000, 1)]);
}

#[test]
fn bad_metadata_is_refused() {
    for (good, bad, phrase) in [
        ("unitsize=1", "unitsize=0", "unitsize cannot be \"0\""),
        ("unitsize=1", "", "unitsize is missing"),
        ("unitsize=1", "unitsize=9", "more than 64"),
        ("probe2", "probe9", "probe9 does not fit"),
        ("1 MHz", "fast", "samplerate cannot be \"fast\""),
        ("capturefile=logic-1", "", "no logic channels"),
        ("unitsize=1", "[device 2]\ncapturefile=logic-2", "more than one device"),
        ("[global]", &"#".repeat(1 << 20), "over 1048576 bytes"),
    ] {
        assert_refused(session(&METADATA.replace(good, bad), &[0]), &["member \"metadata\"", phrase]);
    }
}

#[test]
fn missing_parts_are_named() {
    let gap = zip_of(&[("metadata", METADATA.as_bytes()), ("logic-1-1", &[0]), ("logic-1-3", &[0])]);
    assert_refused(gap, &["logic-1-2", "missing"]);
    assert_refused(session(METADATA, &[]), &["logic-1-1", "whole sample"]);
    assert_refused(session(&METADATA.replace("unitsize=1", "unitsize=2"), &[0; 3]), &["logic-1-1", "whole sample"]);
    assert_refused(zip_of(&[("meta.json", b"{}")]), &["no sigrok session"]);
    assert_refused(&session(METADATA, &[0])[..200], &["zip directory", "cut short"]);
}

const CHECKSUM_OFFSET: usize = 16;
const UNPACKED_SIZE_OFFSET: usize = 24;

/// Overwrites one field in the zip directory's entry of every chunk.
fn with_chunk_field(mut zip: Vec<u8>, field_offset: usize, value: u32) -> Vec<u8> {
    for entry in 0..zip.len() {
        if zip[entry..].starts_with(b"PK\x01\x02") && zip[entry + 46..].starts_with(b"logic") {
            zip[entry + field_offset..][..4].copy_from_slice(&value.to_le_bytes());
        }
    }
    zip
}

#[test]
fn a_chunk_must_match_its_declared_size_and_checksum() {
    for (field_offset, value) in [(UNPACKED_SIZE_OFFSET, 99), (UNPACKED_SIZE_OFFSET, 101), (CHECKSUM_OFFSET, 1)] {
        assert_refused(with_chunk_field(session(METADATA, &[1; 100]), field_offset, value), &["logic-1-1", "damaged"]);
    }
}

#[test]
fn an_oversized_session_is_refused_before_it_is_unpacked() {
    let names: Vec<_> = (1..=33).map(|number| format!("logic-1-{number}")).collect();
    let mut members: Vec<_> = names.iter().map(|name| (name.as_str(), [0].as_slice())).collect();
    members.push(("metadata", METADATA.as_bytes()));
    assert_refused(with_chunk_field(zip_of(&members), UNPACKED_SIZE_OFFSET, 2 << 30), &["64 GiB"]);
}

#[test]
fn an_oversized_directory_is_refused() {
    let empty_members = |count, name_length| {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        (0..count).for_each(|number| zip.start_file(format!("{number:name_length$}"), stored).unwrap());
        zip.finish().unwrap().into_inner()
    };
    assert_refused(empty_members(65_536, 5), &["more than 65535 members"]);
    assert_refused(empty_members(150, 60_000), &["zip directory", "over 8 MiB"]);
}

#[test]
fn damaged_sessions_never_panic() {
    assert_survives_damage(&session(METADATA, &[0, 1, 1, 3, 2, 2, 0, 1]));
}
