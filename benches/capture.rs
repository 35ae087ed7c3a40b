//! How fast recordings are read, and in how much memory: `cargo bench --bench capture`.
//!
//! An item is a sample in a session, and a change in a text file. The targets are 100 million samples a second
//! and 100 MB, to be compared with `max alloc`.

use std::io::{BufWriter, Write};

use chardisplay::capture::{Recording, write_vcd};
use divan::counter::ItemsCount;
use divan::{AllocProfiler, Bencher};
use tempfile::NamedTempFile;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

const NAMES: [&str; 8] = ["rs", "rw", "e", "cs", "d4", "d5", "d6", "d7"];
const SAMPLES_PER_CHUNK: u64 = 4_000_000;
const CHUNKS: u64 = 32;
const TEXT_CHANGES: u64 = 500_000;

fn main() {
    divan::main();
}

/// At 24 MHz, 24 samples are an edge every microsecond without a pause: a bus as busy as a module allows.
#[divan::bench(args = [24, 10_000], consts = [1, 2], sample_count = 3)]
fn session<const SAMPLE_BYTES: usize>(bencher: Bencher, samples_per_change: u64) {
    let file = NamedTempFile::new().unwrap();
    let mut zip = ZipWriter::new(file.as_file());
    let options = SimpleFileOptions::default().compression_level(Some(2));
    zip.start_file("metadata", options).unwrap();
    writeln!(zip, "[device 1]\ncapturefile=logic-1\nsamplerate=24 MHz\nunitsize={SAMPLE_BYTES}").unwrap();
    for (name, number) in NAMES.iter().zip(1..) {
        writeln!(zip, "probe{number}={name}").unwrap();
    }
    for chunk in 0..CHUNKS {
        let indices = chunk * SAMPLES_PER_CHUNK..(chunk + 1) * SAMPLES_PER_CHUNK;
        let mut bytes = Vec::new();
        indices.for_each(|index| bytes.extend(&levels(index / samples_per_change).to_le_bytes()[..SAMPLE_BYTES]));
        zip.start_file(format!("logic-1-{}", chunk + 1), options).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    zip.finish().unwrap();
    let samples = CHUNKS * SAMPLES_PER_CHUNK;
    bencher.counter(ItemsCount::new(samples)).bench_local(|| read(&file, samples.div_ceil(samples_per_change)));
}

#[divan::bench(sample_count = 3)]
fn vcd(bencher: Bencher) {
    let file = NamedTempFile::new().unwrap();
    let changes = (0..TEXT_CHANGES).map(|change| (change * 1000, levels(change)));
    write_vcd(file.as_file(), "lcd", "", &NAMES, changes, 0).unwrap();
    bencher.counter(ItemsCount::new(TEXT_CHANGES)).bench_local(|| read(&file, TEXT_CHANGES));
}

#[divan::bench(sample_count = 3)]
fn csv(bencher: Bencher) {
    let file = NamedTempFile::new().unwrap();
    let mut out = BufWriter::new(file.as_file());
    writeln!(out, "Time [s],{}", NAMES.join(",")).unwrap();
    for change in 0..TEXT_CHANGES {
        write!(out, "{:.9}", change as f64 * 25.0 / 24e6).unwrap();
        (0..NAMES.len()).for_each(|bit| write!(out, ",{}", levels(change) >> bit & 1).unwrap());
        writeln!(out).unwrap();
    }
    out.flush().unwrap();
    bencher.counter(ItemsCount::new(TEXT_CHANGES)).bench_local(|| read(&file, TEXT_CHANGES));
}

/// Bit 0 toggles, so that each step is a change. The rest are scrambled, so that they deflate no better than real data.
fn levels(change: u64) -> u64 {
    (change.wrapping_mul(change).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57 << 1) | (change & 1)
}

fn read(file: &NamedTempFile, expected_changes: u64) {
    let mut changes = 0;
    let mut count = |_, _| {
        changes += 1;
        Ok(())
    };
    Recording::open(file.path(), None).unwrap().read(u64::MAX, &mut count).unwrap();
    assert_eq!(changes, expected_changes);
}
