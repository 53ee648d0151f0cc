//! Cuts a pattern list into rows and cells, whatever separates them.

use super::list::PatternFile;
use super::table::{Row, is_long_dna};
use crate::alphabet::{Alphabet, plain_bases};
use crate::error::{Error, Result};

/// The rows that are neither blank nor comments.
pub(super) fn split(file: &PatternFile, alphabet: Alphabet) -> Result<Vec<Row>> {
    // Exact patterns may hold commas, quotes, spaces and '#'.
    let exact = alphabet == Alphabet::Bytes;
    let lines: Vec<_> = (1..)
        .zip(file.text.split(|&byte| byte == b'\n'))
        .filter(|(_, line)| !line.trim_ascii().is_empty() && (exact || !is_comment(line)))
        .collect();
    let lines_with = |byte: &u8| {
        lines
            .iter()
            .filter(|(_, line)| line.trim_ascii().contains(byte))
            .count()
    };
    // R's `write.table` puts a space between quoted cells.
    let is_spaced = |(_, line): &(u64, &[u8])| line.windows(3).any(|gap| gap == b"\" \"");
    // Of equals the last wins.
    let delimiter = b"|,;\t"
        .iter()
        .max_by_key(|byte| lines_with(byte))
        .filter(|byte| lines_with(byte) > 0)
        .or_else(|| lines.iter().all(is_spaced).then_some(&b' '));
    let is_csv = file
        .name
        .to_ascii_lowercase()
        .trim_end_matches(".gz")
        .ends_with(".csv")
        || lines.first().is_some_and(|&(number, line)| {
            Row::new(number, line.split(|byte| b",;".contains(byte))).is_certain_header()
        });

    let mut rows = match delimiter {
        _ if exact && !is_csv => lines
            .iter()
            .map(|&(number, line)| Row::new(number, line.split(|&byte| byte == b'\t')))
            .collect(),
        None | Some(b'\t') if !exact && !file.text.contains(&b'"') => lines
            .iter()
            .map(|&(number, line)| split_typed(number, line))
            .collect(),
        _ => split_quoted(file, delimiter.copied().unwrap_or(b','), exact)?,
    };
    rows.retain(|row: &Row| {
        let names_delimiter = row.line == 1 && row.cell(0).starts_with(b"sep=");
        (exact || !is_comment(&row.cells.join(&b'\t')))
            && !names_delimiter
            && row.cells.iter().any(|cell| !cell.is_empty())
    });
    Ok(rows)
}

/// Whether a line starts with `#`, other than as the name `#1` before a sequence.
fn is_comment(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [b'#', b'0'..=b'9', rest @ ..] => !rest
            .split(|byte| !byte.is_ascii_alphabetic())
            .any(is_dna_word),
        line => line.starts_with(b"#"),
    }
}

fn is_dna_word(word: &[u8]) -> bool {
    (word.len() > 2 && plain_bases(word) == word.len()) || is_long_dna(word)
}

/// Splits a line at its tabs, or else before its last word.
fn split_typed(number: u64, line: &[u8]) -> Row {
    if line.trim_ascii().contains(&b'\t') {
        return Row::new(number, line.split(|&byte| byte == b'\t').map(trim));
    }
    let line = trim(line);
    let words = line
        .split(|&byte| byte == b' ')
        .filter(|word| !word.is_empty());
    match line.iter().rposition(|&byte| byte == b' ') {
        // A name may hold spaces, but a sequence with spaces must not pass for one.
        Some(gap) if !words.clone().rev().skip(1).any(is_dna_word) => {
            Row::new(number, [&line[..gap], &line[gap..]].map(trim))
        }
        _ => Row::new(number, words),
    }
}

fn split_quoted(file: &PatternFile, delimiter: u8, exact: bool) -> Result<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    let mut rows = Vec::new();
    for record in builder.from_reader(&file.text[..]).into_byte_records() {
        let record = record.map_err(|error| Error::in_file(&file.name, error))?;
        // A record's position lies before the blank lines that precede it.
        let line = record.position().map_or(1, |position| {
            let rest = file.text.iter().skip(position.byte() as usize);
            position.line() + rest.take_while(|&&byte| byte == b'\n').count() as u64
        });
        let row = Row::new(
            line,
            record
                .iter()
                .map(|cell| if exact { cell } else { trim(cell) }),
        );
        // A quote that is never closed would swallow the rows below it.
        if !exact && row.cells.iter().any(|cell| swallows_rows(cell, delimiter)) {
            let message = "a quoted cell runs over other rows; a closing '\"' may be missing";
            return Err(Error::at_line(&file.name, line, message));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn swallows_rows(cell: &[u8], delimiter: u8) -> bool {
    let later_lines = cell.split(|&byte| byte == b'\n').skip(1);
    later_lines
        .filter(|line| line.contains(&delimiter))
        .any(|line| line.split(|&byte| byte == delimiter).any(is_long_dna))
}

/// Drops white space, no-break spaces and quotes that follow a space from both ends.
fn trim(cell: &[u8]) -> &[u8] {
    let cell = match std::str::from_utf8(cell) {
        Ok(text) => text.trim_matches(is_blank).as_bytes(),
        Err(_) => cell.trim_ascii(),
    };
    match cell {
        [b'"', inside @ .., b'"'] if !inside.contains(&b'"') => inside,
        _ => cell,
    }
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}
