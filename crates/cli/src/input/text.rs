//! Turns text as editors save it into UTF-8 with `\n` line ends and no byte-order mark.

use std::io::{self, BufRead, Read};

use memchr::memchr;

use super::{Input, format};
use crate::error::{Error, Result};

impl Input {
    /// The stream as text. It never waits for more than four bytes or the line being read.
    pub(crate) fn into_text(mut self) -> Result<Self> {
        if let Some(problem) = format::foreign_format(self.peek(4)?) {
            return Err(Error::in_file(self.name(), problem));
        }
        let (mark, code_unit): (_, Option<CodeUnit>) = match *self.at_hand() {
            [0xef, 0xbb, 0xbf, ..] => (3, None),
            [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
            [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
            [1..=0xff, 0, 1..=0xff, 0, ..] => (0, Some(u16::from_le_bytes)),
            [0, 1..=0xff, 0, 1..=0xff, ..] => (0, Some(u16::from_be_bytes)),
            _ => (0, None),
        };
        self.consume(mark);
        if let Some(code_unit) = code_unit {
            self = self.through(|input| Utf16 { input, code_unit });
        }
        Ok(self.through(|input| LineEnds {
            input,
            after_return: false,
        }))
    }
}

type CodeUnit = fn([u8; 2]) -> u16;

struct Utf16 {
    input: Input,
    code_unit: CodeUnit,
}

impl Read for Utf16 {
    /// `out` is the free part of an [`Input`]'s buffer, which has room for a character.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.input.fill_to(2)?;
        if let [first, second, ..] = *self.input.at_hand()
            && (0xd800..0xdc00).contains(&(self.code_unit)([first, second]))
        {
            self.input.fill_to(4)?;
        }
        let (units, _) = self.input.at_hand().as_chunks();
        let (mut consumed, mut written) = (0, 0);
        let characters = char::decode_utf16(units.iter().copied().map(self.code_unit));
        for character in characters.map_while(|character| character.ok()) {
            if character.len_utf8() > out.len() - written {
                break;
            }
            written += character.encode_utf8(&mut out[written..]).len();
            consumed += 2 * character.len_utf16();
        }
        if consumed == 0 && !self.input.at_hand().is_empty() {
            return Err(io::Error::other("truncated or corrupt UTF-16 text"));
        }
        self.input.consume(consumed);
        Ok(written)
    }
}

/// Replaces `\r\n` and a lone `\r` by `\n`.
struct LineEnds {
    input: Input,
    after_return: bool,
}

impl Read for LineEnds {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.input.read(out)?;
            if count == 0 {
                return Ok(0);
            }
            let mut next = usize::from(self.after_return && out[0] == b'\n');
            self.after_return = out[count - 1] == b'\r';
            let mut kept = 0;
            while next < count {
                let carriage_return = memchr(b'\r', &out[next..count]);
                let len = carriage_return.map_or(count - next, |offset| offset + 1);
                if kept != next {
                    out.copy_within(next..next + len, kept);
                }
                (next, kept) = (next + len, kept + len);
                if carriage_return.is_some() {
                    out[kept - 1] = b'\n';
                    next += usize::from(next < count && out[next] == b'\n');
                }
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
