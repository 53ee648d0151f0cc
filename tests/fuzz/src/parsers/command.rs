//! Sequences, patterns, edits and variants, read through the command line.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use nearmatch_fuzz::Recipe;
use nearmatch_tests::{generate::DNA, oracle};

use crate::{damage, dialects};

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "", "\n", "\r", "\t", " ", ">", "\n>", "\n@", "\n+\n", ";", "#", ",", "\"", "|", ".", "*", "-", "N",
    "u", "0", "\\x", "\\x20", "<DEL>", "\u{a0}", "\u{feff}", "\x1b", "\0", "sequence", "name", "text",
    "pattern", "r0", "p0", "#CHROM", "4294967296", "18446744073709551615", "18446744073709551616",
];

/// Forward-strand search in DNA without ambiguity codes, by its definition.
#[derive(Clone)]
struct Model {
    records: Vec<String>,
    patterns: Vec<String>,
    k: usize,
}

impl Model {
    fn new(recipe: &mut Recipe) -> Self {
        let mut strings = |bits| {
            let count = 1 + recipe.below(3);
            let string = |_| {
                let len = 1 + recipe.size(bits);
                String::from_utf8(recipe.string(DNA, len)).unwrap()
            };
            (0..count).map(string).collect()
        };
        Self {
            records: strings(7),
            patterns: strings(3),
            k: recipe.below(4),
        }
    }

    /// The distance of each site, by record, start and pattern.
    fn sites(&self) -> BTreeMap<(usize, usize, usize), usize> {
        let mut sites = BTreeMap::new();
        for (r, record) in self.records.iter().enumerate() {
            for (p, pattern) in self.patterns.iter().enumerate() {
                let matches = oracle::matches(pattern.as_bytes(), record.as_bytes(), self.k);
                sites.extend(
                    matches
                        .iter()
                        .map(|&(start, distance)| ((r, start, p), distance)),
                );
            }
        }
        sites
    }

    fn change_rows(&self, edited: &Self, label: &str) -> Vec<String> {
        let sites = [self.sites(), edited.sites()];
        let row = |key @ &(r, start, p): &(usize, usize, usize)| {
            let [old, new] = [0, 1].map(|i| sites[i].get(key).map_or(".".into(), usize::to_string));
            let end = start + self.patterns[p].len();
            (old != new).then(|| format!("{label}\tr{r}\t{start}\t{end}\tp{p}\t+\t{old}\t{new}"))
        };
        let keys = BTreeSet::from_iter(sites.iter().flat_map(BTreeMap::keys));
        keys.into_iter().filter_map(row).collect()
    }

    /// Runs `command` on the model's files and on `updates`, and expects `rows`. If one file is
    /// damaged first, it expects an error or rows that keep their shape.
    fn check(&self, recipe: &mut Recipe, command: &str, updates: String, rows: &[String]) {
        let sequences = dialects::sequences(recipe, &self.records);
        let texts = [
            sequences,
            dialects::patterns(recipe, &self.patterns),
            updates,
        ];
        let mut files = texts.each_ref().map(|text| dialects::encode(recipe, text));
        let damaged = files
            .get_mut(recipe.below(6))
            .map(|file| damage(recipe, file, TOKENS));
        let command = format!("{command} -k {} -f @1 @0", self.k);
        if damaged.is_none() {
            let found = run(
                &format!("{command} --alphabet dna --strand forward"),
                &files,
            );
            assert_eq!(found.as_deref(), Ok(rows), "{texts:?}");
            return;
        }
        let alphabet = recipe.pick(&["auto", "dna", "protein", "bytes"]);
        let extra = recipe.pick(&["", "--circular", "--plain", "--pin last:1"]);
        let columns = if command.starts_with("search") { 7 } else { 8 };
        for row in run(&format!("{command} --alphabet {alphabet} {extra}"), &files)
            .iter()
            .flatten()
        {
            assert_eq!(row.split('\t').count(), columns, "{row:?}");
            assert!(!row.starts_with('#') && row.chars().all(|c| c == '\t' || !c.is_control()));
        }
    }
}

/// The rows that a command prints, or its error. In `command`, `@i` is a file that holds `files[i]`.
fn run(command: &str, files: &[Vec<u8>]) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    let argument = |word: &str| match word.strip_prefix('@') {
        Some(index) => {
            let path = folder.path().join(index);
            fs::write(&path, &files[index.parse::<usize>().unwrap()]).unwrap();
            path
        }
        None => Path::new(word).to_owned(),
    };
    let words = command
        .split_whitespace()
        .chain(["--quiet", "--threads", "1"]);
    let mut output = Vec::new();
    if let Err(error) = nearmatch::run(words.map(argument), &mut output) {
        assert!(
            !error
                .to_string()
                .contains(|c: char| c.is_control() && c != '\n'),
            "{error:?}"
        );
        return Err(error.to_string());
    }
    Ok(String::from_utf8(output)
        .unwrap()
        .lines()
        .skip(1)
        .map(String::from)
        .collect())
}

pub fn search(recipe: &mut Recipe) {
    let model = Model::new(recipe);
    let rows = model.sites().into_iter().map(|((r, start, p), distance)| {
        let end = start + model.patterns[p].len();
        format!(
            "r{r}\t{start}\t{end}\tp{p}\t{distance}\t+\t{}",
            &model.records[r][start..end]
        )
    });
    model.check(recipe, "search", String::new(), &Vec::from_iter(rows));
}

pub fn edits(recipe: &mut Recipe) {
    let original = Model::new(recipe);
    let (mut model, mut file, mut rows) = (original.clone(), String::new(), Vec::new());
    for line in 1..=1 + recipe.below(6) {
        let mut edited = model.clone();
        let (kind, prefix, strings) = match recipe.below(3) {
            0 => ("text", 'r', &mut edited.records),
            1 => ("pattern", 'p', &mut edited.patterns),
            _ => {
                file += recipe.pick(&["\n", "# text r0 0 A\n"]);
                continue;
            }
        };
        let index = recipe.below(strings.len());
        let (at, letter) = (
            recipe.below(strings[index].len()),
            recipe.pick(&["A", "C", "G", "T"]),
        );
        strings[index].replace_range(at..=at, letter);
        let gap = recipe.pick(&[" ", "\t", "  "]);
        file += &format!("{kind}{gap}{prefix}{index}{gap}{at}{gap}{letter}\n");
        rows.extend(model.change_rows(&edited, &line.to_string()));
        model = edited;
    }
    original.check(recipe, "track --edits @2", file, &rows);
}

pub fn variants(recipe: &mut Recipe) {
    let (reference, cumulative) = (Model::new(recipe), recipe.flag());
    let (mut model, mut rows) = (reference.clone(), Vec::new());
    let mut file = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\n".to_owned();
    for _ in 0..recipe.below(6) {
        let r = recipe.below(model.records.len());
        let start = recipe.below(model.records[r].len());
        let range = start..model.records[r].len().min(start + 1 + recipe.size(2));
        let (old, position) = (&reference.records[r][range.clone()], start + 1);
        let alternates = Vec::from_iter((0..=recipe.below(3)).map(|_| match recipe.below(4) {
            0 => format!("{old}{}", "AC".repeat(3)),
            _ => String::from_utf8(recipe.string(DNA, old.len())).unwrap(),
        }));
        let rest = recipe.pick(&["\t.\tPASS\t.", "\t9\t.\tA=1,2\tGT\t0|1"]);
        file += &format!(
            "r{r}\t{position}\t.\t{old}\t{}{rest}\n",
            alternates.join(",")
        );
        let applied = alternates
            .iter()
            .take(if cumulative { 1 } else { usize::MAX });
        for new in applied.filter(|new| new.len() == old.len()) {
            let mut edited = model.clone();
            edited.records[r].replace_range(range.clone(), new);
            rows.extend(model.change_rows(&edited, &format!("r{r}:{position}:{old}:{new}")));
            if cumulative {
                model = edited;
            }
        }
    }
    let command = if cumulative {
        "track --vcf @2 --cumulative"
    } else {
        "track --vcf @2"
    };
    reference.check(recipe, command, file, &rows);
}

/// A damaged FASTA file is refused, or is read as a plain parser reads it: no letter is lost,
/// invented or moved.
pub fn damaged_fasta(recipe: &mut Recipe) {
    let records = Model::new(recipe).records;
    let mut file = dialects::fasta(recipe, 'r', &records).into_bytes();
    damage(recipe, &mut file, TOKENS);
    file.retain(|byte| matches!(byte, b'\n' | b'\t' | b' '..=b'~'));
    let text = format!(">first\n{}", String::from_utf8(file).unwrap());
    let (mut expected, mut position) = (Vec::new(), 0);
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with(';'))
    {
        if line.starts_with('>') {
            position = 0;
            continue;
        }
        for letter in line
            .to_uppercase()
            .replace('U', "T")
            .replace([' ', '\t'], "")
            .chars()
        {
            expected.push((position.to_string(), letter));
            position += 1;
        }
    }
    // Every letter is within one mismatch of N, so the rows spell the file.
    let command = "search -k 1 -p N --alphabet dna --strand forward @0";
    let found = run(command, &[dialects::encode(recipe, &text)])
        .ok()
        .map(|rows| {
            let cells = rows.iter().map(|row| Vec::from_iter(row.split('\t')));
            Vec::from_iter(cells.map(|cells| (cells[1].to_owned(), cells[6].parse().unwrap())))
        });
    let is_letter = |letter: char| letter.is_ascii_alphabetic() || "-.*".contains(letter);
    let is_valid = expected.iter().all(|&(_, letter)| is_letter(letter));
    assert_eq!(found, is_valid.then_some(expected), "{text:?}");
}
