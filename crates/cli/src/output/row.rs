//! One row, tab-separated or as a JSON object.

use super::escape;
use crate::args::Format;

const MISMATCH_COLOR: &[u8] = b"\x1b[1;31m";
const NO_COLOR: &[u8] = b"\x1b[0m";

/// The columns and the format of a run's output.
#[derive(Clone, Copy)]
pub(crate) struct Table {
    columns: &'static [&'static str],
    json: bool,
}

impl Table {
    pub(crate) fn new(columns: &'static [&'static str], format: Format) -> Self {
        let json = format == Format::Jsonl;
        Self { columns, json }
    }

    /// The line above the rows; JSON Lines has none.
    pub(crate) fn header(self) -> Vec<u8> {
        if self.json {
            return Vec::new();
        }
        format!("#{}\n", self.columns.join("\t")).into_bytes()
    }

    /// Starts a row at the end of `out`. It ends by itself with its last column.
    pub(crate) fn row(self, out: &mut Vec<u8>) -> Row<'_> {
        Row {
            table: self,
            column: 0,
            out,
        }
    }
}

pub(crate) struct Row<'a> {
    table: Table,
    column: usize,
    out: &'a mut Vec<u8>,
}

impl Row<'_> {
    #[inline]
    fn cell(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> &mut Self {
        let Table { columns, json } = self.table;
        if json {
            self.out
                .extend_from_slice(if self.column == 0 { b"{\"" } else { b",\"" });
            self.out.extend_from_slice(columns[self.column].as_bytes());
            self.out.extend_from_slice(b"\":");
        }
        write(self.out);
        self.column += 1;
        match (json, self.column == columns.len()) {
            (false, false) => self.out.push(b'\t'),
            (false, true) => self.out.push(b'\n'),
            (true, false) => {}
            (true, true) => self.out.extend_from_slice(b"}\n"),
        }
        self
    }

    pub(crate) fn text(&mut self, bytes: &[u8]) -> &mut Self {
        match bytes {
            _ if self.table.json => self.cell(|out| {
                out.push(b'"');
                escape::json(out, bytes);
                out.push(b'"');
            }),
            // Other tools would take the row for a comment.
            [b'#', rest @ ..] if self.column == 0 => self.cell(|out| {
                out.extend_from_slice(br"\x23");
                escape::text(out, rest);
            }),
            _ => self.cell(|out| escape::text(out, bytes)),
        }
    }

    /// Like [`Self::text`], with the positions that `is_marked` holds for in colour.
    pub(crate) fn marked(&mut self, bytes: &[u8], is_marked: impl Fn(usize) -> bool) -> &mut Self {
        if self.table.json {
            return self.text(bytes);
        }
        self.cell(|out| {
            let mut start = 0;
            // A character of several bytes is coloured whole.
            for character in escape::characters(bytes) {
                let marked = (start..start + character.len()).any(&is_marked);
                out.extend_from_slice(if marked { MISMATCH_COLOR } else { b"" });
                escape::text(out, character);
                out.extend_from_slice(if marked { NO_COLOR } else { b"" });
                start += character.len();
            }
        })
    }

    pub(crate) fn number(&mut self, value: u64) -> &mut Self {
        self.cell(|out| out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()))
    }

    /// A distance, where `None` stands for one above `k`.
    pub(crate) fn distance(&mut self, value: Option<usize>) -> &mut Self {
        let missing: &[u8] = if self.table.json { b"null" } else { b"." };
        match value {
            Some(value) => self.number(value as u64),
            None => self.cell(|out| out.extend_from_slice(missing)),
        }
    }
}
