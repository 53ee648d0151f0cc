//! Writes bytes from the input so that they cannot break a row or steer a terminal.

use std::io::Write;

/// The longest piece of input that a message quotes, in bytes.
const QUOTED_BYTES: usize = 80;

/// Control codes, line separators and the marks that reorder text.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn is_plain(bytes: &[u8]) -> bool {
    let plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'\\') & (byte != b'"');
    bytes.iter().fold(true, |all, &byte| all & plain(byte))
}

fn push_hex(out: &mut Vec<u8>, prefix: &str, bytes: &[u8]) {
    for byte in bytes {
        let _ = write!(out, "{prefix}x{byte:02x}");
    }
}

/// Appends `bytes` with `\\`, `\t`, `\n`, `\r` and `\xNN` for all that is not printable UTF-8.
pub(crate) fn text(out: &mut Vec<u8>, bytes: &[u8]) {
    escape(out, bytes, false);
}

/// Appends the inside of a JSON string. A byte that is not UTF-8 becomes the four letters `\xNN`.
pub(crate) fn json(out: &mut Vec<u8>, bytes: &[u8]) {
    escape(out, bytes, true);
}

fn escape(out: &mut Vec<u8>, bytes: &[u8], json: bool) {
    if is_plain(bytes) {
        return out.extend_from_slice(bytes);
    }
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let mut encoded = [0; 4];
            let encoded = character.encode_utf8(&mut encoded).as_bytes();
            match character {
                '\\' => out.extend_from_slice(br"\\"),
                '\t' => out.extend_from_slice(br"\t"),
                '\n' => out.extend_from_slice(br"\n"),
                '\r' => out.extend_from_slice(br"\r"),
                '"' if json => out.extend_from_slice(br#"\""#),
                _ if !is_unsafe(character) => out.extend_from_slice(encoded),
                _ if json => drop(write!(out, "\\u{:04x}", u32::from(character))),
                _ => push_hex(out, r"\", encoded),
            }
        }
        push_hex(out, if json { r"\\" } else { r"\" }, chunk.invalid());
    }
}

/// Cuts `bytes` where a UTF-8 character can start.
pub(crate) fn characters(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.chunk_by(|_, next| next & 0xc0 == 0x80)
}

/// `bytes` as [`text`] writes them.
pub(crate) fn shown(bytes: &[u8]) -> String {
    let mut out = Vec::new();
    text(&mut out, bytes);
    String::from_utf8_lossy(&out).into_owned()
}

/// `bytes` in quotes for a message, cut short if they are many.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    match bytes.split_at_checked(QUOTED_BYTES) {
        Some((start, [_, ..])) => format!("'{}...'", shown(start)),
        _ => format!("'{}'", shown(bytes)),
    }
}

/// Undoes [`text`]. A backslash that begins no escape stands for itself.
pub(crate) fn unescape(mut escaped: &[u8]) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut bytes = Vec::new();
    while let Some(&first) = escaped.first() {
        let (byte, width) = match *escaped {
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'x', high, low, ..] => match (digit(high), digit(low)) {
                (Some(high), Some(low)) => ((high * 16 + low) as u8, 4),
                _ => (first, 1),
            },
            _ => (first, 1),
        };
        bytes.push(byte);
        escaped = &escaped[width..];
    }
    bytes
}
