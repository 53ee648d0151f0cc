use std::io::{self, Read};

use nearmatch_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::alphabet::Alphabet;

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = out.len().min(self.1);
        self.0.read(&mut out[..len])
    }
}

fn input(bytes: &[u8], step: usize) -> Input {
    Input::new("in", Trickle(io::Cursor::new(bytes.to_vec()), step))
}

type Record = (Vec<u8>, Vec<u8>);

fn records(bytes: &[u8], layout: Layout, step: usize) -> std::result::Result<Vec<Record>, String> {
    let read = || -> Result<_> {
        let mut reader = SequenceReader::new(
            input(bytes, step).into_text()?,
            layout,
            Alphabet::Dna,
            b"in",
        );
        let mut records = Vec::new();
        while reader.next_record()? {
            let (mut letters, mut goal) = (Vec::new(), step);
            while !reader.read(&mut letters, goal)? {
                goal += step;
            }
            records.push((reader.record_name().to_vec(), letters));
        }
        Ok(records)
    };
    read().map_err(|error| error.to_string())
}

fn unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// FASTA by its definition, or the number of the first bad line.
fn fasta_oracle(text: &str) -> std::result::Result<Vec<Record>, usize> {
    let mut records = Vec::<Record>::new();
    for (number, line) in (1..).zip(unix_line_ends(text).lines().map(str::trim)) {
        if let Some(header) = line.strip_prefix('>') {
            records.push((
                header.split_whitespace().next().unwrap_or(".").into(),
                Vec::new(),
            ));
        } else if !line.is_empty() && !line.starts_with(';') {
            let letters = line
                .replace([' ', '\t'], "")
                .to_uppercase()
                .replace('U', "T");
            if !letters
                .bytes()
                .all(|byte| byte.is_ascii_uppercase() || byte == b'-')
            {
                return Err(number);
            }
            records.last_mut().ok_or(number)?.1.extend(letters.bytes());
        }
    }
    Ok(records)
}

fn junk(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..40).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fasta_is_read_as_defined(
        body in junk(&["ACGT\n", "ACGT\n", "acgu", "N-", "\n", "\n", "\r\n", "\r", " ", "\t", "\n>r x\n", "\n>", "\n;"]),
        fault in select(&["", "", ">", ";", "1", "\u{1}"][..]),
        place: prop::sample::Index,
        step in select(&[1, 3, 16, 1000][..]),
    ) {
        let mut text = format!(">first\n{body}");
        text.insert_str(place.index(text.len() + 1), fault);
        match (fasta_oracle(&text), records(text.as_bytes(), Layout::Fasta, step)) {
            (Err(line), Err(message)) => prop_assert!(message.starts_with(&format!("in: line {line}: ")), "{message}"),
            (expected, found) => prop_assert_eq!(found.ok(), expected.ok()),
        }
    }

    #[test]
    fn fastq_is_read_whole_or_refused(
        reads in vec(("[ACGT]{1,20}", "[@+>;I]{20}"), 1..5),
        cut: prop::sample::Index,
        step in 1..40_usize,
    ) {
        let texts: Vec<_> = reads.iter().map(|(read, values)| format!("@r\n{read}\n+\n{}\n", &values[..read.len()])).collect();
        let whole = texts.concat();
        let cut = &whole[..cut.index(whole.len() + 1)];
        let complete = (0..=texts.len()).find(|&count| texts[..count].concat().trim_end() == cut.trim_end());
        let expected = complete.map(|count| reads[..count].iter().map(|(read, _)| (b"r".to_vec(), read.clone().into_bytes())).collect());
        prop_assert_eq!(records(cut.as_bytes(), Layout::Fastq, step).ok(), expected);
    }

    #[test]
    fn junk_is_read_alike_in_any_pieces(
        bytes in vec(prop_oneof![4 => select(&b"@@>++;\n\n\n\r ACGTacgt\0\xff\xfe\xd8"[..]), 1 => any::<u8>()], 0..40),
        layout in select(&[Layout::Fasta, Layout::Fastq, Layout::Bare][..]),
        step in 1..5_usize,
    ) {
        prop_assert_eq!(records(&bytes, layout, step), records(&bytes, layout, 1000));
    }

    #[test]
    fn junk_after_a_gzip_header_is_refused(junk in vec(any::<u8>(), 0..60)) {
        let bytes = [&b"\x1f\x8b\x08\0\0\0\0\0\0\x03"[..], &junk].concat();
        let read = input(&bytes, 7).decompressed().map(|mut input| input.read_to_end(&mut Vec::new()));
        prop_assert!(!matches!(read, Ok(Ok(_))));
    }

    #[test]
    fn lines_are_the_same_in_every_encoding(
        text in junk(&["a", "é", "€", "🧬", " ", "\n", "\r", "\r\n"]),
        encoding in 0..3,
        step in 1..9_usize,
    ) {
        let marked = format!("\u{feff}x{text}");
        let bytes: Vec<_> = match encoding {
            0 => marked.into_bytes(),
            1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        let (mut reader, mut block) = (LineReader::new(input(&bytes, step)).unwrap(), LineBlock::default());
        let mut lines = Vec::new();
        while reader.read(&mut block).unwrap() {
            lines.extend(block.lines().map(|(number, line)| (number, line.to_vec())));
        }
        let expected = unix_line_ends(&format!("x{text}"));
        let expected: Vec<_> = (1..).zip(expected.split_inclusive('\n').map(Vec::from)).collect();
        prop_assert_eq!(lines, expected);
    }
}

#[test]
fn a_name_has_a_limit_and_a_description_has_none() {
    let long = "x".repeat(3 * BUFFER_BYTES);
    let message = records(format!(">{long}\nA\n").as_bytes(), Layout::Fasta, 1 << 20).unwrap_err();
    assert!(
        message.contains("line 1") && message.contains("limit of 65536"),
        "{message}"
    );
    let found = records(format!(">a {long}\nA\n").as_bytes(), Layout::Fasta, 1 << 20);
    assert_eq!(found, Ok(vec![(b"a".to_vec(), b"A".to_vec())]));
}
