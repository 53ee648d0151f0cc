//! The commands and their options.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use nearmatch_dynamic::KMismatchEngine;
use nearmatch_kmismatch::Engine;

use crate::alphabet::Alphabet;
use crate::input::Interpretation;
use crate::patterns::Pin;

/// The most threads that a run starts.
const THREAD_LIMIT: usize = 256;

const EXAMPLES: &str = "\
Examples:
  nearmatch search -k 2 -p GTGYCAGCMGCCGCGGTAA genome.fa.gz
  nearmatch track -k 3 -f guides.csv genome.fa --vcf variants.vcf.gz

Exit status: 0 with or without hits, 2 on an error.";

const SEARCH_EXAMPLES: &str = "\
Columns: record, start, end, pattern, mismatches, strand, matched. The first six are BED6:
0-based, half-open and on the forward strand. `matched` is read on the pattern's strand.

Examples:
  A guide's sites with up to 3 mismatches, none of them in the PAM:
    nearmatch search -k 3 -p GACGCATAAAGATGAGACGCNGG --pin last:3 genome.fa.gz
  How often each primer of a spreadsheet binds to a plasmid:
    nearmatch search -k 2 -f primers.csv --circular --count plasmid.fa
  Reads that hold an adapter, as JSON Lines:
    cat reads.fq | nearmatch search -k 1 -p AGATCGGAAGAGC --format jsonl";

const TRACK_EXAMPLES: &str = "\
Columns: edit, record, start, end, pattern, strand, before, after. There is a row for each site
whose distance changed and is at most K before or after; `.` stands for above K.

Examples:
  The variants that create or destroy a guide's sites:
    nearmatch track -k 3 -p GACGCATAAAGATGAGACGCNGG --pin last:3 genome.fa --vcf variants.vcf.gz
  The joint effect of one sample's variants:
    nearmatch track -k 3 -f guides.csv genome.fa --vcf sample.vcf --cumulative
  Edits answered as they arrive:
    echo 'text chr1 1041 G' | nearmatch track -k 2 -f primers.fa genome.fa --edits -";

/// Find near matches in genomes and other files, and see what edits and variants do to them
#[derive(Debug, Parser)]
#[command(name = "nearmatch", version, propagate_version = true, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// List every site within K mismatches of a pattern
    #[command(after_help = SEARCH_EXAMPLES)]
    Search(SearchArgs),
    /// List the sites that each edit or variant creates, destroys or changes
    #[command(after_help = TRACK_EXAMPLES)]
    Track(TrackArgs),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
pub(crate) struct SearchArgs {
    /// FASTA, FASTQ or plain files, gzipped or not; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) query: QueryArgs,
    /// Force a search engine; the rows are the same with each
    #[arg(long, default_value = "auto", value_parser = one_of(Engine::ALL, Engine::name))]
    pub(crate) engine: Engine,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
    /// Colour the mismatches; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: Color,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("changes").required(true))]
pub(crate) struct TrackArgs {
    /// A FASTA, FASTQ or plain file, gzipped or not; `-` is standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) query: QueryArgs,
    /// Apply lines `text RECORD POS LETTER` and `pattern NAME POS LETTER` in order; POS is from 0
    #[arg(long, group = "changes")]
    pub(crate) edits: Option<PathBuf>,
    /// Judge each substitution of a VCF alone against the reference
    #[arg(long, group = "changes")]
    pub(crate) vcf: Option<PathBuf>,
    /// Apply the first ALT of each VCF row in file order, so that nearby variants act together
    #[arg(long, conflicts_with = "edits")]
    pub(crate) cumulative: bool,
    /// Force a tracking engine, with a copy of the file for each pattern and strand
    #[arg(long, default_value = "auto", value_parser = one_of(KMismatchEngine::ALL, KMismatchEngine::name))]
    pub(crate) engine: KMismatchEngine,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
}

/// What counts as a match.
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("source").required(true))]
pub(crate) struct QueryArgs {
    /// The most mismatches that a site may have
    #[arg(
        short,
        long = "max-mismatches",
        value_name = "K",
        allow_negative_numbers = true
    )]
    pub(crate) k: usize,
    /// A pattern, which is also its name; repeat -p for more
    #[arg(short, long = "pattern", value_name = "PATTERN", group = "source")]
    pub(crate) patterns: Vec<OsString>,
    /// A file of patterns: FASTA, one a line, or a table of names and sequences
    #[arg(short = 'f', long, value_name = "PATTERNS", group = "source")]
    pub(crate) pattern_file: Option<PathBuf>,
    /// Pattern positions that must not mismatch: first:N, last:N, START:END or POS, from 0
    #[arg(long = "pin", value_name = "POSITIONS", value_delimiter = ',')]
    pub(crate) pins: Vec<Pin>,
    /// How letters compare; `auto` is DNA or protein for FASTA and FASTQ, and otherwise bytes
    #[arg(long, default_value = "auto")]
    alphabet: AlphabetChoice,
    /// The DNA strands to search
    #[arg(long, default_value = "both")]
    pub(crate) strand: Strands,
    /// Let a site run over a record's end into its start
    #[arg(long)]
    pub(crate) circular: bool,
    /// Read each file as one text, even if it looks like FASTA or FASTQ
    #[arg(long)]
    plain: bool,
    /// The number of threads; the rows are the same for any [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

#[derive(Debug, Args)]
pub(crate) struct OutputArgs {
    /// Print one row of totals for each pattern name
    #[arg(short, long)]
    pub(crate) count: bool,
    /// Tab-separated rows under a header, or one JSON object a line
    #[arg(long, default_value = "tsv")]
    pub(crate) format: Format,
    /// Print no progress bar and no notes about skipped or doubtful input
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum AlphabetChoice {
    Auto,
    Dna,
    Protein,
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Strands {
    Both,
    Forward,
    Reverse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Tsv,
    Jsonl,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Color {
    Auto,
    Always,
    Never,
}

impl QueryArgs {
    pub(crate) fn interpretation(&self) -> Interpretation {
        let alphabet = match self.alphabet {
            AlphabetChoice::Auto => None,
            AlphabetChoice::Dna => Some(Alphabet::Dna),
            AlphabetChoice::Protein => Some(Alphabet::Protein),
            AlphabetChoice::Bytes => Some(Alphabet::Bytes),
        };
        Interpretation {
            alphabet,
            plain: self.plain,
        }
    }

    pub(crate) fn threads(&self) -> usize {
        let threads = self
            .threads
            .or_else(|| std::thread::available_parallelism().ok());
        threads.map_or(1, NonZero::get).min(THREAD_LIMIT)
    }
}

impl Color {
    pub(crate) fn is_on(self, terminal: bool) -> bool {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|value| value == "dumb")
        };
        match self {
            Self::Auto => terminal && !is_refused(),
            Self::Always => true,
            Self::Never => false,
        }
    }
}

/// Parses the name of one of `engines`.
fn one_of<E: Copy + Default + Send + Sync>(
    engines: &'static [E],
    name: fn(E) -> &'static str,
) -> impl TypedValueParser<Value = E> {
    PossibleValuesParser::new(engines.iter().map(|&engine| name(engine))).map(move |chosen| {
        engines
            .iter()
            .copied()
            .find(|&engine| name(engine) == chosen)
            .unwrap_or_default()
    })
}
