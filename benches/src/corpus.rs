//! The genomes that the benchmarks search.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use flate2::bufread::MultiGzDecoder;
use nearmatch_tests::generate;

use crate::environment::{scratch_folder, workspace_root};
use crate::results::files_under;

const GENERATED_RECORDS: usize = 12;
const GENERATED_RECORD_LEN: usize = 4_000_000;

static CORPUS: OnceLock<Corpus> = OnceLock::new();

/// The corpus that `NEARMATCH_CORPUS` names, or a seeded one. It is read on the first call.
///
/// # Panics
///
/// If the variable is set and no sequence can be read from there.
pub fn corpus() -> &'static Corpus {
    CORPUS.get_or_init(|| match std::env::var_os("NEARMATCH_CORPUS") {
        Some(path) => Corpus::read(&workspace_root().join(&path))
            .unwrap_or_else(|error| panic!("NEARMATCH_CORPUS={}: {error}", path.display())),
        None => Corpus::generate(),
    })
}

pub(crate) fn description_if_loaded() -> Option<String> {
    let Corpus {
        letters,
        records,
        source,
    } = CORPUS.get()?;
    let megabases = letters.len() as f64 / 1e6;
    Some(format!(
        "{source}, {megabases:.1} Mb in {} records",
        records.len()
    ))
}

/// DNA records in upper case.
#[derive(Debug, Default)]
pub struct Corpus {
    letters: Vec<u8>,
    records: Vec<(String, Range<usize>)>,
    source: String,
}

impl Corpus {
    /// All records, joined.
    pub fn letters(&self) -> &[u8] {
        &self.letters
    }

    /// The name and letters of each record.
    pub fn records(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let records = self.records.iter();
        records.map(|(name, range)| (name.as_str(), &self.letters[range.clone()]))
    }

    /// Writes the records as plain FASTA into [`scratch_folder`], and returns the file's path.
    pub fn write_fasta(&self) -> io::Result<PathBuf> {
        let path = scratch_folder().join("corpus.fa");
        let mut file = BufWriter::new(File::create(&path)?);
        for (name, letters) in self.records() {
            writeln!(file, ">{name}")?;
            for line in letters.chunks(70) {
                file.write_all(line)?;
                file.write_all(b"\n")?;
            }
        }
        file.flush()?;
        Ok(path)
    }

    fn generate() -> Self {
        let len = GENERATED_RECORD_LEN;
        let mut rng = nearmatch_tests::rng(48);
        Self {
            letters: generate::random(&mut rng, generate::DNA, GENERATED_RECORDS * len),
            records: (0..GENERATED_RECORDS)
                .map(|i| (format!("random{i}"), i * len..(i + 1) * len))
                .collect(),
            source: "seeded random bases".into(),
        }
    }

    fn read(path: &Path) -> io::Result<Self> {
        let mut corpus = Self::default();
        if path.is_dir() {
            let mut files = files_under(path, ".fasta.gz")?;
            files.retain(|file| file.parent().is_some_and(|p| p.ends_with("references")));
            corpus.source = format!("{} reference genomes", files.len());
            files.iter().try_for_each(|file| corpus.append(file))?;
        } else {
            corpus.source = format!("`{}`", path.file_name().unwrap_or_default().display());
            corpus.append(path)?;
        }
        if corpus.letters.is_empty() {
            return Err(io::Error::other("no sequence found"));
        }
        corpus.letters.make_ascii_uppercase();
        Ok(corpus)
    }

    fn append(&mut self, path: &Path) -> io::Result<()> {
        let mut file = BufReader::new(File::open(path)?);
        let reader: Box<dyn BufRead> = if file.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
            Box::new(BufReader::new(MultiGzDecoder::new(file)))
        } else {
            Box::new(file)
        };
        for line in reader.lines() {
            let line = line?;
            if let Some(header) = line.strip_prefix('>') {
                let name = header.split_whitespace().next().unwrap_or_default();
                let start = self.letters.len();
                self.records.push((name.into(), start..start));
            } else if let Some((_, range)) = self.records.last_mut() {
                self.letters.extend_from_slice(line.trim().as_bytes());
                range.end = self.letters.len();
            } else if !line.trim().is_empty() {
                return Err(io::Error::other("not FASTA: no header line"));
            }
        }
        Ok(())
    }
}
