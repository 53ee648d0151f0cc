//! `track --edits`.

use super::{Change, Label, Report, Tracker, parse_position, substitute};
use crate::alphabet::Alphabet;
use crate::error::{self, Error};
use crate::input::{LineBlock, LineReader};
use crate::output::escape::{quoted, unescape};
use crate::output::{Output, alone};
use crate::patterns::Probe;

const FORMS: &str = "expected `text RECORD POS LETTER` or `pattern NAME POS LETTER`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Text,
    Pattern,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Edit<'a> {
    pub(super) target: Target,
    pub(super) name: &'a [u8],
    pub(super) position: usize,
    /// Normalized.
    pub(super) letter: u8,
}

/// Applies the edits in order. A block's rows are written before the next block is waited for.
pub(super) fn apply(
    mut lines: LineReader,
    tracker: &mut Tracker,
    report: &Report,
    output: &mut Output<'_>,
) -> error::Result<()> {
    let (mut block, mut changes) = (LineBlock::default(), Vec::new());
    while lines.read(&mut block)? {
        alone(output, |rows| {
            for (number, line) in block.lines() {
                let applied = parse(line, report.probes.alphabet).and_then(|edit| match edit {
                    Some(edit) if edit.target == Target::Text => {
                        edit.text(tracker, report, &mut changes)
                    }
                    Some(edit) => edit.pattern(tracker, report, &mut changes),
                    None => Ok(()),
                });
                applied.map_err(|message| Error::at_line(lines.name(), number, message))?;
                report.add(Label::Line(number), &mut changes, rows)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

impl Edit<'_> {
    fn text(
        &self,
        tracker: &mut Tracker,
        report: &Report,
        changes: &mut Vec<Change>,
    ) -> Result<(), String> {
        let record = report.records.named(self.name, "record")?;
        self.check_position("record", record.len)?;
        substitute(tracker, record, self.position, &[self.letter], changes)
    }

    fn pattern(
        &self,
        tracker: &mut Tracker,
        report: &Report,
        changes: &mut Vec<Change>,
    ) -> Result<(), String> {
        let all = &report.probes.probes;
        let named = |is_name: &dyn Fn(&Probe) -> bool| {
            let indexes: Vec<_> = (0..all.len())
                .filter(|&index| is_name(&all[index]))
                .collect();
            (!indexes.is_empty()).then_some(indexes)
        };
        let unescaped = unescape(self.name);
        let ignores_case = report.probes.alphabet != Alphabet::Bytes;
        let indexes = named(&|probe| probe.name == self.name)
            .or_else(|| named(&|probe| probe.name == unescaped))
            .or_else(|| named(&|probe| ignores_case && probe.name.eq_ignore_ascii_case(self.name)))
            .ok_or_else(|| {
                let (name, first) = (quoted(self.name), quoted(&all[0].name));
                format!("no pattern is called {name}; the first is {first}, and edits do not change names")
            })?;
        let first = &all[indexes[0]];
        if indexes[1..]
            .iter()
            .any(|&index| all[index].reverse == first.reverse)
        {
            return Err(format!("several patterns are called {}", quoted(self.name)));
        }
        self.check_position("pattern", first.len())?;
        for index in indexes {
            let probe = &all[index];
            let class = probe
                .class(report.probes.alphabet, self.letter)
                .map_err(|error| error.to_string())?;
            tracker
                .set_pattern(index, probe.oriented(self.position), class, changes)
                .map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    fn check_position(&self, kind: &str, len: usize) -> Result<(), String> {
        if self.position < len {
            return Ok(());
        }
        Err(format!(
            "position {} is out of range: {kind} {} has {len} letters, counted from 0",
            self.position,
            quoted(self.name)
        ))
    }
}

/// The edit on a line; `None` for a blank line, a comment or a header row.
pub(super) fn parse(line: &[u8], alphabet: Alphabet) -> Result<Option<Edit<'_>>, String> {
    let line = line.trim_ascii();
    if matches!(line.first(), None | Some(b'#')) {
        return Ok(None);
    }
    let malformed = || format!("{FORMS}, found {}", quoted(line));
    let [target, name, position, letter] = fields(line).ok_or_else(malformed)?;
    let is_any = |word: &[u8], known: &[&str]| {
        known
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
    };
    let target = match target {
        _ if is_any(position, &["pos", "position"]) => return Ok(None),
        _ if is_any(target, &["text"]) => Target::Text,
        _ if is_any(target, &["pattern"]) => Target::Pattern,
        _ => return Err(malformed()),
    };
    let position = parse_position(position)?;
    let is_letter = |byte| match target {
        Target::Text => alphabet.is_pattern_letter(byte) || byte == b'-',
        Target::Pattern => alphabet.is_pattern_letter(byte),
    };
    let letter = match unescape(letter)[..] {
        [byte] if is_letter(byte) => alphabet.normalize(byte),
        [_] => return Err(format!("{} is no {alphabet} letter", quoted(letter))),
        _ => return Err(format!("LETTER must be one byte, found {}", quoted(letter))),
    };
    Ok(Some(Edit {
        target,
        name,
        position,
        letter,
    }))
}

/// The first word, the last two, and between them the name, which may hold spaces.
fn fields(line: &[u8]) -> Option<[&[u8]; 4]> {
    fn last_word(text: &[u8]) -> Option<(&[u8], &[u8])> {
        let gap = text.iter().rposition(u8::is_ascii_whitespace)?;
        Some((text[..gap].trim_ascii(), &text[gap + 1..]))
    }
    let (target, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace)?);
    let (rest, letter) = last_word(rest.trim_ascii())?;
    let (name, position) = last_word(rest)?;
    Some([target, name, position, letter])
}
