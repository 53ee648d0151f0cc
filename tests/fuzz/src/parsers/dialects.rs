//! Writes the same content in the many ways that the command line promises to read.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use nearmatch_fuzz::Recipe;

/// Records named `r0`, `r1` and so on, as FASTA or FASTQ.
pub fn sequences(recipe: &mut Recipe, records: &[String]) -> String {
    match recipe.flag() {
        true => fastq(recipe, records),
        false => fasta(recipe, 'r', records),
    }
}

pub fn fasta(recipe: &mut Recipe, prefix: char, records: &[String]) -> String {
    let mut file = String::new();
    for (index, record) in records.iter().enumerate() {
        file += &format!(">{prefix}{index}{}\n", recipe.pick(&["", " a > b", "\t@+"]));
        let (width, lower) = (1 + recipe.size(7), recipe.flag());
        for line in record.as_bytes().chunks(width).map(String::from_utf8_lossy) {
            file += &if lower {
                line.to_lowercase()
            } else {
                line.into_owned()
            };
            file += recipe.pick(&["\n", "\n", " \n", "\n\n", "\n; ACGT > 1\n", "\n "]);
        }
        file.truncate(file.trim_end_matches(' ').len());
    }
    file
}

fn fastq(recipe: &mut Recipe, records: &[String]) -> String {
    let mut file = String::new();
    for (index, record) in records.iter().enumerate() {
        let width = 1 + recipe.size(8);
        let wrap = |letters: &str| {
            Vec::from_iter(
                letters
                    .as_bytes()
                    .chunks(width)
                    .map(String::from_utf8_lossy),
            )
            .join("\n")
        };
        let qualities = recipe.pick(&["I", "@", "+", ">", ";"]).repeat(record.len());
        file += &format!("@r{index} x\n{}\n+\n{}\n", wrap(record), wrap(&qualities));
    }
    file
}

/// Patterns named `p0`, `p1` and so on, as FASTA or as a table.
pub fn patterns(recipe: &mut Recipe, patterns: &[String]) -> String {
    if recipe.flag() {
        return fasta(recipe, 'p', patterns);
    }
    let (gap, swapped) = (recipe.pick(&["\t", ",", ";", "|", " "]), recipe.flag());
    let quote = recipe.pick(&["", "\""]);
    let row = |name: &str, letters: &str| {
        let (first, second) = if swapped {
            (letters, name)
        } else {
            (name, letters)
        };
        format!("{quote}{first}{quote}{gap}{quote}{second}{quote}\n")
    };
    let mut file = if recipe.flag() {
        row("name", "sequence")
    } else {
        String::new()
    };
    for (index, letters) in patterns.iter().enumerate() {
        file += &row(&format!("p{index}"), letters);
        file += recipe.pick(&["", "", "\n", "# a comment\n"]);
    }
    file
}

/// `text` with any line ends, in UTF-8 or UTF-16, and perhaps compressed.
pub fn encode(recipe: &mut Recipe, text: &str) -> Vec<u8> {
    let text = text.replace('\n', recipe.pick(&["\n", "\r\n", "\r"]));
    // One character is too few to tell UTF-16 by.
    let has_mark = recipe.flag() || text.len() == 1;
    let text = if has_mark {
        format!("\u{feff}{text}")
    } else {
        text
    };
    let bytes = match recipe.below(4) {
        1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    };
    if recipe.below(8) != 1 {
        return bytes;
    }
    // Two members make the reader meet the end of a buffer at any place.
    let (first, second) = bytes.split_at(recipe.below(bytes.len()));
    [first, second].into_iter().flat_map(gzip).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
