//! Reads whole lines in blocks, as soon as they arrive.

use std::io::BufRead;

use memchr::{memchr, memchr_iter, memrchr};

use super::Input;
use crate::error::{Error, Result};

/// The longest line, in bytes. A VCF row with a million samples fits.
const LINE_LIMIT: usize = 256 << 20;

pub(crate) struct LineReader {
    input: Input,
    next_line: u64,
}

/// Consecutive lines. Only the last line of a file may lack its `\n`.
#[derive(Default)]
pub(crate) struct LineBlock {
    text: Vec<u8>,
    first_line: u64,
}

impl LineReader {
    pub(crate) fn new(input: Input) -> Result<Self> {
        Ok(Self {
            input: input.into_text()?,
            next_line: 1,
        })
    }

    pub(crate) fn name(&self) -> &str {
        self.input.name()
    }

    /// Fills `block` with the lines at hand, waiting for one if need be; `false` at the end.
    pub(crate) fn read(&mut self, block: &mut LineBlock) -> Result<bool> {
        block.text.clear();
        block.first_line = self.next_line;
        loop {
            let bytes = match self.input.fill_buf() {
                Ok([]) => break,
                Ok(bytes) => bytes,
                Err(error) => return Err(Error::at_line(self.name(), self.next_line, error)),
            };
            let last_line_end = memrchr(b'\n', bytes);
            let len = last_line_end.map_or(bytes.len(), |end| end + 1);
            block.text.extend_from_slice(&bytes[..len]);
            self.input.consume(len);
            if last_line_end.is_some() {
                break;
            }
            if block.text.len() > LINE_LIMIT {
                let message = format!("the line is longer than the limit of {LINE_LIMIT} bytes");
                return Err(Error::at_line(self.name(), self.next_line, message));
            }
        }
        self.next_line += memchr_iter(b'\n', &block.text).count() as u64;
        Ok(!block.text.is_empty())
    }
}

impl LineBlock {
    /// The last line of a file that does not end with `\n`, which is always alone in its block.
    pub(crate) fn unfinished(&self) -> Option<(u64, &[u8])> {
        (!self.text.ends_with(b"\n")).then_some((self.first_line, &self.text))
    }

    /// Each line with its number from 1, and with its `\n` if it has one.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let mut rest = &self.text[..];
        (self.first_line..).zip(std::iter::from_fn(move || {
            let len = memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
            rest.split_off(..len).filter(|line| !line.is_empty())
        }))
    }
}
