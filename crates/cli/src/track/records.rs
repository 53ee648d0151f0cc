//! Where each record lies in the one text that is tracked.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::input::SequenceReader;
use crate::output::escape::{quoted, unescape};

/// How many record names a message lists.
const NAMES_SHOWN: usize = 3;

pub(super) struct Record {
    pub(super) name: Vec<u8>,
    /// The position of its first letter in the text.
    pub(super) start: usize,
    pub(super) len: usize,
    /// How many of its first letters are repeated after its last, if it is circular.
    pub(super) repeated: usize,
    line: u64,
    /// The header line of another record with the same name.
    namesake: Option<u64>,
}

impl Record {
    /// Whether the site of `len` letters at `start` in the text is one of this record's.
    pub(super) fn owns(&self, start: usize, len: usize) -> bool {
        let offset = start - self.start;
        offset < self.len && len <= self.len && offset + len <= self.len + self.repeated
    }

    /// The writes to `text` that put `letters` at `position` in the record. No site overlaps two.
    pub(super) fn writes<'a>(
        &self,
        text: &[u8],
        position: usize,
        letters: &'a [u8],
    ) -> impl Iterator<Item = (usize, Cow<'a, [u8]>)> + use<'a> {
        let start = self.start + position;
        let again = &letters[..self.repeated.saturating_sub(position).min(letters.len())];
        let writes = if again.is_empty() {
            [Some((start, letters.into())), None]
        } else if self.len - letters.len() > self.repeated {
            [
                Some((start, letters.into())),
                Some((start + self.len, again.into())),
            ]
        } else {
            let between = &text[start + letters.len()..start + self.len];
            [
                Some((start, [letters, between, again].concat().into())),
                None,
            ]
        };
        writes.into_iter().flatten()
    }
}

pub(super) struct Records {
    file: String,
    records: Vec<Record>,
    by_name: FxHashMap<Vec<u8>, usize>,
}

impl Records {
    /// Reads the whole file into one text. Each record is followed by up to `wrap` of its first
    /// letters.
    pub(super) fn read(mut reader: SequenceReader, wrap: usize) -> Result<(Self, Vec<u8>)> {
        let (mut text, mut records) = (Vec::new(), Vec::<Record>::new());
        let mut by_name = FxHashMap::<_, usize>::default();
        while reader.next_record()? {
            let start = text.len();
            reader.read_all(&mut text)?;
            let len = text.len() - start;
            let repeated = wrap.min(len);
            if text.try_reserve(repeated).is_err() {
                return Err(Error::in_file(reader.file_name(), "out of memory"));
            }
            text.extend_from_within(start..start + repeated);
            let (name, line) = (reader.record_name().to_vec(), reader.header_line());
            match by_name.entry(name.clone()) {
                Entry::Vacant(entry) => _ = entry.insert(records.len()),
                // An empty record cannot be edited, so it makes no name ambiguous.
                Entry::Occupied(_) if len == 0 => {}
                Entry::Occupied(mut entry) if records[*entry.get()].len == 0 => {
                    _ = entry.insert(records.len())
                }
                Entry::Occupied(entry) => records[*entry.get()].namesake = Some(line),
            }
            records.push(Record {
                name,
                start,
                len,
                repeated,
                line,
                namesake: None,
            });
        }
        if let (false, [record]) = (reader.has_headers(), &records[..]) {
            let last_part = record
                .name
                .rsplit(|&byte| std::path::is_separator(byte.into()))
                .next();
            by_name.extend(last_part.map(|name| (name.to_vec(), 0)));
        }
        let file = reader.file_name().to_owned();
        Ok((
            Self {
                file,
                records,
                by_name,
            },
            text,
        ))
    }

    /// The record that holds a position of the text.
    pub(super) fn at(&self, position: usize) -> &Record {
        &self.records[self
            .records
            .partition_point(|record| record.start <= position)
            - 1]
    }

    /// The record with this name, as the file or a row spells it. `kind` is its word in a message.
    pub(super) fn named(&self, name: &[u8], kind: &str) -> std::result::Result<&Record, String> {
        let index = self
            .by_name
            .get(name)
            .or_else(|| self.by_name.get(&unescape(name)));
        match index.map(|&index| &self.records[index]) {
            Some(Record {
                line,
                namesake: Some(other),
                ..
            }) => Err(format!(
                "{kind} {} is ambiguous: it names the records on lines {line} and {other} of {}",
                quoted(name),
                self.file
            )),
            Some(record) => Ok(record),
            None => Err(format!(
                "{kind} {} is not in {}{}",
                quoted(name),
                self.file,
                self.advice(name)
            )),
        }
    }

    /// The likely reason why no record is called `name`.
    fn advice(&self, name: &[u8]) -> String {
        let wanted = stem(name);
        let is_alike = |record: &&Record| {
            record
                .name
                .split(|&byte| byte == b'|')
                .any(|part| stem(part) == wanted)
        };
        if let Some(record) = self.records.iter().find(is_alike) {
            let alike = quoted(&record.name);
            return format!(
                ", which has {alike}: the two files probably name their records differently"
            );
        }
        let names: Vec<_> = self
            .records
            .iter()
            .take(NAMES_SHOWN)
            .map(|record| quoted(&record.name))
            .collect();
        let more = if self.records.len() > NAMES_SHOWN {
            ", ..."
        } else {
            ""
        };
        if names.is_empty() {
            return ", which has no records".to_owned();
        }
        format!(
            ", which has {}{more}: it may be another assembly, or only a part of this one",
            names.join(", ")
        )
    }
}

/// A name without what sources disagree on: case, `chr`, a version, and M or MT.
fn stem(name: &[u8]) -> Vec<u8> {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix(b"chr").unwrap_or(&name);
    match name.split(|&byte| byte == b'.').next().unwrap_or(name) {
        b"mt" => b"m".to_vec(),
        stem => stem.to_vec(),
    }
}
