//! The files that the programs read, and the answers that they must give.

use std::fmt::Write as _;
use std::fs;
use std::io::Write;
use std::path::PathBuf;

use flate2::Compression;
use flate2::write::GzEncoder;
use nearmatch_benches::{corpus, scratch_folder};
use nearmatch_kmismatch::Searcher;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{oracle, rng};
use rand::RngExt;

use crate::programs::Hit;

const M: usize = 23;
pub(crate) const K: usize = 3;
pub(crate) const UNIT_LETTERS: usize = 1_000_000;

const LINE_LETTERS: usize = 70;
const READ_LETTERS: usize = 150;
const PLANTED_PER_RECORD: usize = 20;

/// The corpus, with copies of the first pattern planted on both strands at distances up to `K + 1`,
/// so that every program has sites to find and near misses to leave out.
pub(crate) struct Genome {
    records: Vec<Vec<u8>>,
    pub(crate) patterns: Vec<Vec<u8>>,
    pub(crate) fasta: PathBuf,
}

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Tenth,
    Fasta,
    Crlf,
    Gzip,
    Fastq,
}

impl Form {
    pub(crate) const ALL: [Self; 5] = [
        Self::Tenth,
        Self::Fasta,
        Self::Crlf,
        Self::Gzip,
        Self::Fastq,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tenth => "FASTA, a tenth of each record",
            Self::Fasta => "FASTA",
            Self::Crlf => "FASTA, lower case and CRLF",
            Self::Gzip => "FASTA, gzip",
            Self::Fastq => "FASTQ, reads of 150",
        }
    }
}

impl Genome {
    pub(crate) fn new() -> Self {
        let mut rng = rng(8);
        let letters = corpus().letters();
        let windows =
            std::iter::repeat_with(|| &letters[rng.random_range(0..letters.len() - M)..][..M]);
        let mut patterns: Vec<Vec<u8>> = Vec::new();
        for window in windows.filter(|window| window.iter().all(|letter| DNA.contains(letter))) {
            if !patterns.iter().any(|pattern| pattern == window) {
                patterns.push(window.to_vec());
            }
            if patterns.len() == 100 {
                break;
            }
        }
        let mut records: Vec<_> = corpus()
            .records()
            .map(|(_, letters)| letters.to_vec())
            .collect();
        for record in records.iter_mut().filter(|record| record.len() > M) {
            for (i, copy) in (0..PLANTED_PER_RECORD).zip(strands(&patterns[0]).iter().cycle()) {
                let start = rng.random_range(0..record.len() - M);
                generate::plant(&mut rng, DNA, copy, record, start, i % (K + 2));
            }
        }
        let fasta = write("cli.fa", &fasta_of(records.iter().map(Vec::as_slice), "\n"));
        Self {
            records,
            patterns,
            fasta,
        }
    }

    /// The sorted hits of the first `patterns` patterns.
    pub(crate) fn hits(&self, patterns: usize) -> Vec<Hit> {
        hits(
            &self.patterns[..patterns],
            self.records.iter().map(Vec::as_slice),
        )
    }

    /// The genome in another form, and the first pattern's hits in it.
    pub(crate) fn write_as(&self, form: Form) -> (PathBuf, Vec<Hit>) {
        let whole = self.records.iter().map(Vec::as_slice);
        let records: Vec<_> = match form {
            Form::Tenth => whole.map(|record| &record[..record.len() / 10]).collect(),
            Form::Fastq => whole
                .flat_map(|record| record.chunks(READ_LETTERS))
                .collect(),
            _ => whole.collect(),
        };
        let records = records.iter().copied();
        let bytes = match form {
            Form::Tenth | Form::Fasta => fasta_of(records.clone(), "\n"),
            Form::Crlf => fasta_of(records.clone(), "\r\n").to_ascii_lowercase(),
            Form::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::new(3));
                let written = encoder.write_all(&fasta_of(records.clone(), "\n"));
                written
                    .and_then(|()| encoder.finish())
                    .expect("memory can be written")
            }
            Form::Fastq => {
                let entry = |(i, read): (usize, &[u8])| {
                    [
                        format!("@r{i}\n").as_bytes(),
                        read,
                        b"\n+\n",
                        &vec![b'I'; read.len()],
                        b"\n",
                    ]
                    .concat()
                };
                records.clone().enumerate().flat_map(entry).collect()
            }
        };
        (
            write("cli-input", &bytes),
            hits(&self.patterns[..1], records),
        )
    }

    /// A sorted VCF of about `count` substitutions, and what `track` must print for the first pattern.
    pub(crate) fn write_vcf(&self, count: usize, cumulative: bool) -> (PathBuf, String) {
        let mut rng = rng(9);
        let total: usize = self.records.iter().map(Vec::len).sum();
        let (name, strands) = (
            String::from_utf8_lossy(&self.patterns[0]),
            strands(&self.patterns[0]),
        );
        let mut vcf =
            "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n".to_owned();
        let mut rows = "#edit\trecord\tstart\tend\tpattern\tstrand\tbefore\tafter\n".to_owned();
        for (r, record) in self
            .records
            .iter()
            .enumerate()
            .filter(|(_, record)| record.len() >= M)
        {
            // The substitutions are too sparse to make a match of any other alignment.
            let near =
                |pattern| Searcher::new(pattern, 2 * K + 2).expect("the pattern is not empty");
            let near: std::collections::BTreeSet<_> = strands
                .iter()
                .flat_map(|pattern| {
                    near(pattern)
                        .find_iter(record)
                        .map(|found| found.start)
                        .collect::<Vec<_>>()
                })
                .collect();
            let mut text = record.clone();
            let mut positions = rand::seq::index::sample(
                &mut rng,
                record.len(),
                (count * record.len()).div_ceil(total).min(record.len()),
            )
            .into_vec();
            positions.sort();
            for position in positions {
                let mut new = [record[position]];
                generate::mutate(&mut rng, DNA, &mut new, 1);
                let (pos, old, alt) = (
                    position + 1,
                    char::from(record[position]),
                    char::from(new[0]),
                );
                let _ = writeln!(vcf, "r{r}\t{pos}\t.\t{old}\t{alt}\t50\tPASS\tDP=30");
                for &start in near.range(position.saturating_sub(M - 1)..=position) {
                    for (pattern, strand) in strands.iter().zip(['+', '-']) {
                        let [before, after] = [record[position], new[0]].map(|letter| {
                            text[position] = letter;
                            let distance = oracle::hamming(pattern, &text[start..]);
                            if distance <= K {
                                distance.to_string()
                            } else {
                                ".".to_owned()
                            }
                        });
                        if before != after {
                            let end = start + M;
                            let _ = writeln!(
                                rows,
                                "r{r}:{pos}:{old}:{alt}\tr{r}\t{start}\t{end}\t{name}\t{strand}\t{before}\t{after}"
                            );
                        }
                    }
                }
                text[position] = if cumulative { new[0] } else { record[position] };
            }
        }
        (write("cli.vcf", vcf.as_bytes()), rows)
    }
}

/// FASTA lines of [`UNIT_LETTERS`] random bases, and the pattern that they start with.
pub(crate) fn repeat_unit() -> (Vec<u8>, Vec<u8>) {
    let letters = generate::random(&mut rng(3), DNA, UNIT_LETTERS);
    let lines = letters
        .chunks(LINE_LETTERS)
        .flat_map(|line| line.iter().chain(b"\n"));
    (lines.copied().collect(), letters[..M].to_vec())
}

/// A pattern and its reverse complement.
fn strands(pattern: &[u8]) -> [Vec<u8>; 2] {
    let complement = |letter| DNA[3 - DNA.iter().position(|base| base == letter).expect("a base")];
    [
        pattern.to_vec(),
        pattern.iter().rev().map(complement).collect(),
    ]
}

/// The hits by the library's search for one pattern, which the program does not use.
fn hits<'a>(patterns: &[Vec<u8>], records: impl Iterator<Item = &'a [u8]> + Clone) -> Vec<Hit> {
    let mut hits = Vec::new();
    for (pattern, reverse) in patterns
        .iter()
        .flat_map(|pattern| strands(pattern).into_iter().zip([false, true]))
    {
        let searcher = Searcher::new(&pattern, K).expect("the pattern is not empty");
        for (record, letters) in records.clone().enumerate() {
            hits.extend(searcher.find_iter(letters).map(|found| Hit {
                record,
                start: found.start,
                reverse,
                mismatches: found.distance,
            }));
        }
    }
    hits.sort();
    hits
}

fn fasta_of<'a>(records: impl Iterator<Item = &'a [u8]>, line_end: &str) -> Vec<u8> {
    let mut fasta = Vec::new();
    for (i, record) in records.enumerate() {
        for line in std::iter::once(format!(">r{i}").as_bytes()).chain(record.chunks(LINE_LETTERS))
        {
            fasta.extend_from_slice(line);
            fasta.extend_from_slice(line_end.as_bytes());
        }
    }
    fasta
}

fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch_folder().join(name);
    fs::write(&path, bytes).expect("the scratch folder is writable");
    path
}
