//! Bytes on their way from a thread that may block to a reader that must not.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Weak};
use std::time::Duration;

use crate::error::Error;

/// A stream that gives nothing for this long has fallen silent. It is a large part of the time until a change shows.
const SILENCE: Duration = Duration::from_millis(20);
const BLOCK_BYTES: usize = 64 << 10;

/// The writing end. Dropping it ends the stream.
pub struct Inlet {
    blocks: SyncSender<io::Result<Vec<u8>>>,
    reader: Weak<()>,
}

impl Inlet {
    /// Waits for room, and says whether anyone still reads.
    pub fn send(&self, block: io::Result<Vec<u8>>) -> bool {
        self.blocks.send(block).is_ok()
    }

    pub fn is_read(&self) -> bool {
        self.reader.strong_count() > 0
    }

    /// Copies from what `open` gives, on a thread that ends with the stream or with its first block after the reader.
    pub fn pump<R: Read>(self, open: impl FnOnce() -> io::Result<R> + Send + 'static) {
        let copy = |inlet: &Inlet| {
            let (mut source, mut block) = (open()?, vec![0; BLOCK_BYTES]);
            while inlet.is_read() {
                match source.read(&mut block) {
                    Ok(0) => break,
                    Ok(length) => drop(inlet.send(Ok(block[..length].to_vec()))),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(SILENCE / 4),
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        };
        std::thread::spawn(move || copy(&self).map_err(|error| self.send(Err(error))));
    }
}

/// The reading end. It gives [`ErrorKind::WouldBlock`] at each moment of silence.
pub struct Inflow {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    interrupted: Box<dyn Fn() -> bool + Send>,
    _alive: Arc<()>,
}

impl Inflow {
    /// A pipe that holds up to `most_blocks`.
    pub fn new(most_blocks: usize) -> (Inlet, Inflow) {
        let ((sender, blocks), alive) = (sync_channel(most_blocks), Arc::new(()));
        let inlet = Inlet { blocks: sender, reader: Arc::downgrade(&alive) };
        (inlet, Inflow { blocks, block: Cursor::default(), interrupted: Box::new(|| false), _alive: alive })
    }

    /// Ends the read with [`Error::Interrupted`] once `interrupted` says so.
    pub fn until(self, interrupted: impl Fn() -> bool + Send + 'static) -> Inflow {
        Inflow { interrupted: Box::new(interrupted), ..self }
    }
}

impl Read for Inflow {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.position() == self.block.get_ref().len() as u64 {
            if (self.interrupted)() {
                return Err(io::Error::other(Error::Interrupted));
            }
            match self.blocks.recv_timeout(SILENCE) {
                Ok(block) => self.block = Cursor::new(block?),
                Err(RecvTimeoutError::Timeout) => return Err(ErrorKind::WouldBlock.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.block.read(buffer)
    }
}
