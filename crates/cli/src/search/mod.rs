//! `nearmatch search`.

mod batch;

use std::path::PathBuf;

use nearmatch_kmismatch::MultiSearcher;

use crate::alphabet::complement;
use crate::args::SearchArgs;
use crate::error::{Error, Result};
use crate::input;
use crate::output::{Output, Rows, Status, Table, Totals, in_order};
use crate::patterns::{PatternSource, Probes};
use batch::{BATCH_LETTERS, Batch, Batcher, Piece};

const COLUMNS: &[&str] = &[
    "record",
    "start",
    "end",
    "pattern",
    "mismatches",
    "strand",
    "matched",
];
const COUNT_COLUMNS: &[&str] = &["pattern", "count"];

/// A file gets a thread for every so many bytes, since even compressed they seldom fill a batch.
const BYTES_PER_THREAD: u64 = 32 << 10;

pub(crate) fn run(args: &SearchArgs, output: &mut Output<'_>, status: &Status) -> Result<()> {
    let paths = || args.files.iter().map(PathBuf::as_path);
    let source = PatternSource::new(&args.query, paths())?;
    status.show_progress(input::total_size(paths())?);
    let table = Table::new(COLUMNS, args.output.format);
    let color = args.color.is_on(output.is_terminal());
    let threads = args.query.threads();
    let mut totals = Totals::default();
    // One for each alphabet met so far.
    let mut searches: Vec<Search> = Vec::new();

    for (number, path) in paths().enumerate() {
        let reader = source.open(path, status)?;
        let known = searches
            .iter()
            .position(|search| search.probes.alphabet == reader.alphabet());
        if known.is_none() {
            let (probes, patterns) = source.compile(&reader, status)?;
            let searcher = MultiSearcher::with_engine(patterns, args.query.k, args.engine)
                .map_err(Error::new)?;
            let total_rows = probes
                .probes
                .iter()
                .map(|probe| totals.row_of(&probe.name))
                .collect();
            searches.push(Search {
                probes,
                searcher,
                total_rows,
            });
        }
        let search = &searches[known.unwrap_or(searches.len() - 1)];
        if number == 0 && !args.output.count {
            output.write(&table.header())?;
        }
        let overlap = search.probes.overlap();
        let mut batcher = Batcher::new(reader, overlap, args.query.circular, BATCH_LETTERS);
        let size = input::total_size([path])?.unwrap_or(u64::MAX);
        in_order(
            (size / BYTES_PER_THREAD).clamp(1, threads as u64) as usize,
            output,
            |batch| batcher.fill(batch),
            |batch, rows| {
                if args.output.count {
                    search.count(batch, &totals);
                    return Ok(());
                }
                search.print(batch, table, color, rows)
            },
        )?;
    }
    if args.output.count {
        output.write(&totals.render(Table::new(COUNT_COLUMNS, args.output.format)))?;
    }
    Ok(())
}

struct Search {
    probes: Probes,
    searcher: MultiSearcher<u8>,
    /// Each probe's row among the totals.
    total_rows: Vec<usize>,
}

struct Site<'a> {
    piece: &'a Piece,
    /// Within the batch's letters.
    start: usize,
    probe: usize,
    mismatches: usize,
}

impl Search {
    fn sites<'a>(&'a self, batch: &'a Batch) -> impl Iterator<Item = Site<'a>> {
        let mut pieces = &batch.pieces[..];
        self.searcher
            .find_iter(&batch.letters)
            .filter_map(move |found| {
                while pieces[0].letters.end <= found.start {
                    pieces = &pieces[1..];
                }
                let (piece, start, probe) = (&pieces[0], found.start, found.pattern);
                let site = Site {
                    piece,
                    start,
                    probe,
                    mismatches: found.distance,
                };
                piece
                    .owns(start, self.probes.probes[probe].len())
                    .then_some(site)
            })
    }

    fn count(&self, batch: &Batch, totals: &Totals<1>) {
        let mut counts = vec![0; self.total_rows.len()];
        self.sites(batch).for_each(|site| counts[site.probe] += 1);
        for (&row, count) in self.total_rows.iter().zip(counts) {
            totals.add(row, 0, count);
        }
    }

    fn print(&self, batch: &Batch, table: Table, color: bool, rows: &mut Rows<'_>) -> Result<()> {
        let mut reversed = Vec::new();
        for Site {
            piece,
            start,
            probe,
            mismatches,
        } in self.sites(batch)
        {
            let probe = &self.probes.probes[probe];
            let mut matched = &batch.letters[start..start + probe.len()];
            if probe.reverse {
                reversed.clear();
                reversed.extend(matched.iter().rev().map(|&letter| complement(letter)));
                matched = &reversed;
            }
            let start = piece.offset + (start - piece.letters.start) as u64;
            let mut row = table.row(rows.buffer()?);
            row.text(&batch.names[piece.name.clone()]);
            row.number(start).number(start + probe.len() as u64);
            row.text(&probe.name)
                .number(mismatches as u64)
                .text(probe.strand());
            if color {
                row.marked(matched, |at| {
                    !self.probes.alphabet.accepts(probe.letters[at], matched[at])
                });
            } else {
                row.text(matched);
            }
        }
        Ok(())
    }
}
