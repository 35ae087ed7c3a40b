//! The zip around a sigrok session, with limits on all that the zip crate would take on trust.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use zip::ZipArchive;

use crate::waveform::limits;
use crate::waveform::refusal::{EXPORT_AGAIN, quoted, refuse, refuse_at, unreadable};
use crate::{Error, Result};

const BLOCK_BYTES: usize = 64 << 10;

pub struct Archive<'a> {
    path: &'a Path,
    zip: ZipArchive<RationedFile>,
    block: Vec<u8>,
}

impl<'a> Archive<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let file = BufReader::new(File::open(path).map_err(|cause| unreadable(path, cause))?);
        let bytes_left = Rc::new(Cell::new(limits::ZIP_DIRECTORY_BYTES));
        let zip = ZipArchive::new(RationedFile { file, bytes_left: bytes_left.clone() })
            .map_err(|cause| refuse_at(path, "zip directory", format!("{cause}; {EXPORT_AGAIN}")))?;
        bytes_left.set(u64::MAX);
        if zip.len() > limits::ZIP_MEMBERS {
            let reason = format!("there are more than {} members; save a shorter range", limits::ZIP_MEMBERS);
            return Err(refuse_at(path, "zip directory", reason));
        }
        Ok(Archive { path, zip, block: vec![0; BLOCK_BYTES] })
    }

    pub fn metadata_text(&mut self) -> Result<String> {
        let path = self.path;
        if self.zip.index_for_name("metadata").is_none() {
            return Err(refuse(path, "this zip has no \"metadata\", so it is no sigrok session; export as VCD or CSV"));
        }
        let mut bytes = Vec::new();
        self.unpack("metadata", &mut |block| {
            bytes.extend_from_slice(block);
            if bytes.len() > limits::HEADER_BYTES {
                let reason = format!("it is over {} bytes long; {EXPORT_AGAIN}", limits::HEADER_BYTES);
                return Err(refuse_member(path, "metadata", reason));
            }
            Ok(())
        })?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The members that hold the samples, in order: `capture_file` itself in version 1, else its numbered chunks.
    pub fn chunk_names(&self, capture_file: &str) -> Result<Vec<String>> {
        if self.zip.index_for_name(capture_file).is_some() {
            return Ok(vec![capture_file.to_owned()]);
        }
        let prefix = format!("{capture_file}-");
        let count = self.zip.file_names_raw().filter(|name| name.starts_with(prefix.as_bytes())).count();
        let names = (1..=count.max(1)).map(|number| format!("{prefix}{number}"));
        names
            .map(|name| match self.zip.index_for_name(&name) {
                Some(_) => Ok(name),
                None => Err(refuse_member(self.path, &name, format!("it is missing; {EXPORT_AGAIN}"))),
            })
            .collect()
    }

    /// The members' total size once unpacked, as the directory declares it and `unpack` enforces it.
    pub fn unpacked_bytes(&mut self, names: &[String]) -> Result<u64> {
        let mut total_bytes = 0_u64;
        for name in names {
            let member = self.zip.by_name(name).map_err(|cause| damaged(self.path, name, cause))?;
            total_bytes = total_bytes.saturating_add(member.size());
        }
        if total_bytes > limits::UNPACKED_BYTES {
            let reason =
                format!("the samples unpack to over {} GiB; save a shorter range", limits::UNPACKED_BYTES >> 30);
            return Err(refuse_at(self.path, "zip directory", reason));
        }
        Ok(total_bytes)
    }

    /// Hands a member to `consume` a block at a time, and checks its size and checksum.
    pub fn unpack(&mut self, name: &str, consume: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut member = self.zip.by_name(name).map_err(|cause| damaged(self.path, name, cause))?;
        let mut bytes_left = member.size();
        loop {
            let length = member.read(&mut self.block).map_err(|cause| damaged(self.path, name, cause))?;
            if length == 0 && bytes_left == 0 {
                return Ok(());
            }
            if length == 0 || length as u64 > bytes_left {
                return Err(damaged(self.path, name, "its size is not the declared one"));
            }
            bytes_left -= length as u64;
            consume(&self.block[..length])?;
        }
    }
}

pub fn refuse_member(path: &Path, name: &str, reason: impl Display) -> Error {
    refuse_at(path, format_args!("zip member {}", quoted(name)), reason)
}

fn damaged(path: &Path, name: &str, cause: impl Display) -> Error {
    refuse_member(path, name, format!("{cause}; {EXPORT_AGAIN}"))
}

/// The zip crate loads the whole directory, and searches the whole file for a lost one. A ration stops both.
struct RationedFile {
    file: BufReader<File>,
    bytes_left: Rc<Cell<u64>>,
}

impl Read for RationedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        let bytes_left = self.bytes_left.get().checked_sub(length as u64);
        self.bytes_left.set(bytes_left.unwrap_or(0));
        let exhausted = || io::Error::other(format!("it is lost or over {} MiB", limits::ZIP_DIRECTORY_BYTES >> 20));
        bytes_left.map(|_| length).ok_or_else(exhausted)
    }
}

impl Seek for RationedFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }
}
