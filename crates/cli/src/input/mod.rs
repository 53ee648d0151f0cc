//! Opens files and reads them, however they were compressed or saved.

mod format;
mod gzip;
mod lines;
mod sequences;
#[cfg(test)]
mod tests;
mod text;

use std::fs::{self, File};
use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::output::{Status, escape};
pub(crate) use format::{Interpretation, open_sequences};
pub(crate) use lines::{LineBlock, LineReader};
pub(crate) use sequences::{Layout, SequenceReader};

/// Large enough to make system calls cheap, and small enough to stay in the cache.
const BUFFER_BYTES: usize = 128 << 10;

/// A named, buffered stream that can be looked into before it is read.
pub(crate) struct Input {
    name: String,
    source: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// A terminal goes on after the end of its input, so the end is remembered.
    ended: bool,
}

impl Input {
    pub(crate) fn new(name: &str, source: impl Read + Send + 'static) -> Self {
        Self {
            name: name.to_owned(),
            source: Box::new(source),
            buffer: vec![0; BUFFER_BYTES],
            start: 0,
            end: 0,
            ended: false,
        }
    }

    /// Opens a file, or standard input for `-`, and decompresses it if it is gzip.
    pub(crate) fn open(path: &Path, status: &Status) -> Result<Self> {
        let name = display_name(path);
        let source: Box<dyn Read + Send> = if is_stdin(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(|error| Error::in_file(&name, error))?)
        };
        let status = status.clone();
        Self::new(&name, Counted { source, status }).decompressed()
    }

    fn decompressed(mut self) -> Result<Self> {
        // Browsers and pipelines sometimes compress a file a second time.
        for _ in 0..2 {
            if self.peek(gzip::MAGIC.len())?.starts_with(gzip::MAGIC) {
                self = self.through(gzip::Members::new);
            }
        }
        Ok(self)
    }

    fn through<R: Read + Send + 'static>(self, filter: impl FnOnce(Self) -> R) -> Self {
        Self::new(&self.name.clone(), filter(self))
    }

    /// The name to use in messages.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The unread bytes at hand: at least `len`, unless the stream or the buffer is shorter.
    fn peek(&mut self, len: usize) -> Result<&[u8]> {
        self.fill_to(len)
            .map_err(|error| Error::in_file(&self.name, error))?;
        Ok(self.at_hand())
    }

    fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn fill_to(&mut self, len: usize) -> io::Result<()> {
        while !self.ended && self.end - self.start < len.min(BUFFER_BYTES) {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && !self.ended {
            return self.source.read(out);
        }
        let count = self.at_hand().read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Input {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            self.fill_to(1)?;
        }
        Ok(self.at_hand())
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

/// Moves the progress bar.
struct Counted {
    source: Box<dyn Read + Send>,
    status: Status,
}

impl Read for Counted {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.source
            .read(out)
            .inspect(|&count| self.status.advance(count as u64))
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn display_name(path: &Path) -> String {
    if is_stdin(path) {
        return "standard input".to_owned();
    }
    escape::shown(path.as_os_str().as_encoded_bytes())
}

/// Checks that the files exist before any work is done, and adds up their sizes if all have one.
pub(crate) fn total_size<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<Option<u64>> {
    let mut total = Some(0_u64);
    for path in paths {
        let mut size = None;
        if !is_stdin(path) {
            let name = display_name(path);
            let metadata = fs::metadata(path).map_err(|error| Error::in_file(&name, error))?;
            if metadata.is_dir() {
                return Err(Error::in_file(
                    &name,
                    "is a directory; name the files in it",
                ));
            }
            size = metadata.is_file().then_some(metadata.len());
        }
        total = total
            .zip(size)
            .map(|(total, size)| total.saturating_add(size));
    }
    Ok(total)
}
