//! Searching a stream through a buffer of fixed size.

use std::io::{self, Read};

use super::cursor::{Buffered, Scan};

/// The fewest alignments for each filling of the buffer: it fits the second-level cache.
const STARTS_PER_FILLING: usize = 1 << 18;

pub(super) struct ReaderMatches<C: Scan<u8>, R> {
    matches: Buffered<C, C::Item>,
    /// `None` once it has ended or failed.
    reader: Option<R>,
    failure: Option<io::Error>,
    buffer: Vec<u8>,
    /// The position in the stream of the buffer's first byte.
    offset: usize,
    /// The starts in the buffer at which every pattern can be judged.
    starts: usize,
}

impl<C: Scan<u8>, R: Read> ReaderMatches<C, R> {
    pub(super) fn new(scan: C, reader: R) -> Self {
        Self {
            matches: Buffered::new(scan),
            reader: Some(reader),
            failure: None,
            buffer: Vec::new(),
            offset: 0,
            starts: 0,
        }
    }

    fn refill(&mut self, mut reader: R) {
        self.buffer.drain(..self.starts);
        self.offset += self.starts;
        self.matches.restart();

        let reach = self.matches.scan.reach();
        let starts = STARTS_PER_FILLING.max(4 * reach);
        let wanted = starts + reach - self.buffer.len();
        self.buffer.reserve_exact(wanted);
        match reader
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.buffer)
        {
            Ok(read) if read == wanted => {
                self.starts = starts;
                self.reader = Some(reader);
            }
            outcome => {
                self.starts = self.buffer.len();
                self.failure = outcome.err();
            }
        }
    }
}

impl<C: Scan<u8>, R: Read> Iterator for ReaderMatches<C, R> {
    type Item = io::Result<C::Item>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(found) = self.matches.next(&self.buffer, self.starts) {
                return Some(Ok(C::shifted(found, self.offset)));
            }
            match self.reader.take() {
                Some(reader) => self.refill(reader),
                None => return self.failure.take().map(Err),
            }
        }
    }
}
