//! What the readers' tests share.

use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tempfile::NamedTempFile;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Recording;
use crate::{Error, Result};

/// All that a [`Recording`] tells.
#[derive(Debug, PartialEq)]
pub struct Contents {
    pub channels: Vec<String>,
    pub resolution_ns: u64,
    pub changes: Vec<(u64, u64)>,
}

pub fn contents(channels: &[&str], resolution_ns: u64, changes: &[(u64, u64)]) -> Contents {
    Contents { channels: channels.iter().map(|&name| name.into()).collect(), resolution_ns, changes: changes.into() }
}

pub fn file_with(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

pub fn zip_of(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn try_read(bytes: impl AsRef<[u8]>, sample_rate_hz: Option<f64>) -> Result<Contents> {
    let file = file_with(bytes);
    let recording = Recording::open(file.path(), sample_rate_hz)?;
    let mut changes = Vec::new();
    recording.read(u64::MAX, &mut |time_ns, levels| {
        changes.push((time_ns, levels));
        Ok(())
    })?;
    Ok(Contents { channels: recording.channels().into(), resolution_ns: recording.resolution_ns(), changes })
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Contents {
    try_read(bytes, None).unwrap()
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    match try_read(bytes, None) {
        Err(Error::Capture(message)) => assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}"),
        other => panic!("expected a refusal with {phrases:?}, got {other:?}"),
    }
}

pub fn seeded_runner(cases: u32) -> TestRunner {
    TestRunner::new(Config { cases, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::default() })
}

/// Splices bytes into `intact` and cuts it short. Each result is refused, or keeps the promises of [`Recording`].
pub fn assert_survives_damage(intact: &[u8]) {
    read(intact);
    let syntax = b"0123456789999 \n\r\t,;.:-+e\"#$[]bxz\0\xff".as_slice();
    let inserted = prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(syntax)], 0..4);
    let splices = prop::collection::vec((any::<Index>(), 0..4_usize, inserted), 0..4);
    let damage = (splices, prop::option::weighted(0.2, any::<Index>()));
    let outcome = seeded_runner(2000).run(&damage, |(splices, cut)| {
        let mut bytes = intact.to_vec();
        for (place, removed, inserted) in splices {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match try_read(&bytes, None) {
            Ok(Contents { channels, resolution_ns, changes }) => {
                prop_assert!((1..=64).contains(&channels.len()) && resolution_ns > 0);
                prop_assert_eq!(changes[0].0, 0);
                prop_assert!(changes.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 != pair[1].1));
                prop_assert!(changes.iter().all(|&(_, levels)| u128::from(levels) >> channels.len() == 0));
            }
            Err(error) => prop_assert!(matches!(error, Error::Capture(_))),
        }
        Ok(())
    });
    outcome.unwrap();
}
