//! Strings on disk.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom};
use std::marker::PhantomData;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use nearmatch_primitives::Symbol;

use super::{SymbolSource, check_batch, check_range, past_the_end};
use crate::{Error, Result};

/// Positions at most this many bytes apart share a system call, which costs about as much as
/// copying the bytes between them.
const MAX_GAP_BYTES: usize = 1024;
/// The most bytes that one system call reads.
const MAX_CALL_BYTES: usize = 1 << 18;

/// A file that is read by position, so it can be larger than memory.
///
/// The file is raw symbols, with no format. A batch of positions is read in ascending order, and
/// near positions share one system call. Clones share the open file and can be read from several
/// threads. If the file shrinks after it was opened, a read past its new end is an error.
#[derive(Clone, Debug)]
pub struct FileSource<S = u8> {
    file: Arc<PositionedFile>,
    /// The symbols of the file that make up the string.
    range: Range<usize>,
    symbol: PhantomData<S>,
}

impl FileSource<u8> {
    /// Opens a file of bytes.
    ///
    /// # Errors
    ///
    /// [`Error::Read`] if the file cannot be opened or read by position, as a folder or a pipe.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_little_endian(path)
    }
}

impl<S: Symbol> FileSource<S> {
    const WIDTH: usize = size_of::<S>();

    /// Opens a file of little-endian symbols.
    ///
    /// # Errors
    ///
    /// As [`open`](FileSource::open), and [`Error::InvalidParameter`] if the file ends within a
    /// symbol.
    pub fn open_little_endian(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (file, bytes) = open(path).map_err(|cause| Error::read(path.display(), &cause))?;
        if !bytes.is_multiple_of(Self::WIDTH) {
            return Err(Error::InvalidParameter {
                name: "file size",
                value: format!("{bytes} of {}", path.display()),
                expected: format!("a multiple of {} bytes", Self::WIDTH),
            });
        }
        Ok(Self {
            file: Arc::new(file),
            range: 0..bytes / Self::WIDTH,
            symbol: PhantomData,
        })
    }

    /// The symbols in `range` as a string of their own: a way to skip a header or pick a record.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] unless `range.start <= range.end <= self.length()`.
    pub fn slice(&self, range: Range<usize>) -> Result<Self> {
        let bounds = [
            ("range end", range.end, self.length()),
            ("range start", range.start, range.end),
        ];
        if let Some((what, value, most)) = bounds.into_iter().find(|bound| bound.1 > bound.2) {
            let limit = most + 1;
            return Err(Error::OutOfRange { what, value, limit });
        }
        Ok(Self {
            range: self.range.start + range.start..self.range.start + range.end,
            ..self.clone()
        })
    }

    /// Reads the bytes of `count` symbols in one system call.
    fn fetch(&self, start: usize, count: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        #[cfg(test)]
        nearmatch_tests::tally::add("file reads", 1);
        bytes.resize(count * Self::WIDTH, 0);
        let offset = (self.range.start + start) * Self::WIDTH;
        read_at(&self.file, offset as u64, bytes)
    }

    fn decode(bytes: &[u8]) -> S {
        let mut word = [0; 4];
        word[..Self::WIDTH].copy_from_slice(&bytes[..Self::WIDTH]);
        S::truncate(u32::from_le_bytes(word))
    }
}

impl<S: Symbol> SymbolSource for FileSource<S> {
    type Symbol = S;

    fn length(&self) -> usize {
        self.range.len()
    }

    fn read_positions(&self, positions: &[usize], symbols: &mut [S]) -> io::Result<()> {
        check_batch(positions.len(), symbols.len())?;
        let mut requests: Vec<(usize, usize)> = positions.iter().copied().zip(0..).collect();
        requests.sort_unstable();
        if let Some(&(last, _)) = requests.last().filter(|last| last.0 >= self.length()) {
            return Err(past_the_end(last, self.length()));
        }
        let (max_gap, max_count) = (MAX_GAP_BYTES / Self::WIDTH, MAX_CALL_BYTES / Self::WIDTH);
        let same_call = |left: &(usize, usize), right: &(usize, usize)| {
            right.0 - left.0 <= max_gap && left.0 / max_count == right.0 / max_count
        };
        let mut bytes = Vec::new();
        for call in requests.chunk_by(same_call) {
            let start = call[0].0;
            self.fetch(start, call[call.len() - 1].0 - start + 1, &mut bytes)?;
            for &(position, index) in call {
                symbols[index] = Self::decode(&bytes[(position - start) * Self::WIDTH..]);
            }
        }
        Ok(())
    }

    fn read_range(&self, start: usize, symbols: &mut [S]) -> io::Result<()> {
        check_range(start, symbols.len(), self.length())?;
        let max_count = MAX_CALL_BYTES / Self::WIDTH;
        let mut bytes = Vec::new();
        for (index, call) in symbols.chunks_mut(max_count).enumerate() {
            self.fetch(start + index * max_count, call.len(), &mut bytes)?;
            for (symbol, bytes) in call.iter_mut().zip(bytes.chunks_exact(Self::WIDTH)) {
                *symbol = Self::decode(bytes);
            }
        }
        Ok(())
    }
}

/// The open file and its size in bytes.
fn open(path: &Path) -> io::Result<(PositionedFile, usize)> {
    // Asked before opening, because opening a named pipe waits for a writer.
    let kind = fs::metadata(path)?.file_type();
    #[cfg(unix)]
    let has_positions = kind.is_file() || std::os::unix::fs::FileTypeExt::is_block_device(&kind);
    #[cfg(not(unix))]
    let has_positions = kind.is_file();
    if !has_positions {
        let message = "only a regular file or a block device can be read by position";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let mut file = File::open(path)?;
    let bytes = file.seek(SeekFrom::End(0))?;
    let bytes = usize::try_from(bytes).map_err(|_| io::ErrorKind::FileTooLarge)?;
    #[cfg(not(unix))]
    let file = PositionedFile::new(file);
    Ok((file, bytes))
}

#[cfg(unix)]
type PositionedFile = File;

#[cfg(unix)]
fn read_at(file: &PositionedFile, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
type PositionedFile = std::sync::Mutex<File>;

#[cfg(not(unix))]
fn read_at(file: &PositionedFile, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    let mut file = file.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    file.seek(SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut *file, bytes)
}
