//! Decompresses gzip and bgzip, and notices every truncation.
//!
//! A bgzip file is a series of gzip members, so one that was cut between two members is still valid
//! gzip. It is told from a whole one by the empty member that ends every bgzip file.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use super::Input;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

pub(super) struct Members {
    /// `None` after the last member.
    decoder: Option<GzDecoder<Compressed>>,
    member_is_empty: bool,
}

impl Members {
    pub(super) fn new(input: Input) -> Self {
        Self {
            decoder: Some(GzDecoder::new(Compressed { input, offset: 0 })),
            member_is_empty: true,
        }
    }

    fn next_member(&mut self) -> io::Result<()> {
        let Some(decoder) = self.decoder.take() else {
            return Ok(());
        };
        let extra = decoder.header().and_then(|header| header.extra());
        let needs_more =
            !self.member_is_empty && extra.is_some_and(|extra| extra.starts_with(b"BC"));
        let mut compressed = decoder.into_inner();
        // Tapes and some archivers pad a file with zeros.
        while compressed.fill_buf()?.first() == Some(&0) {
            compressed.consume(1);
        }
        if !compressed.fill_buf()?.is_empty() {
            self.decoder = Some(GzDecoder::new(compressed));
            self.member_is_empty = true;
        } else if needs_more {
            return Err(io::Error::other(format!(
                "truncated bgzip data: no end-of-file block after byte {}",
                compressed.offset
            )));
        }
        Ok(())
    }
}

impl Read for Members {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            match decoder.read(out) {
                Ok(0) if !out.is_empty() => self.next_member()?,
                Ok(count) => {
                    self.member_is_empty &= count == 0;
                    return Ok(count);
                }
                Err(error) => {
                    let offset = decoder.get_ref().offset;
                    return Err(io::Error::other(match error.kind() {
                        io::ErrorKind::UnexpectedEof => {
                            format!("truncated gzip data: the file ends at byte {offset}")
                        }
                        _ => format!("corrupt gzip data before byte {offset}: {error}"),
                    }));
                }
            }
        }
        Ok(0)
    }
}

/// The compressed bytes, counted for messages.
struct Compressed {
    input: Input,
    offset: u64,
}

impl Read for Compressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Compressed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
        self.input.consume(count);
    }
}
