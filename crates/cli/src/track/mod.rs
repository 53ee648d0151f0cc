//! `nearmatch track`.

mod edits;
mod records;
#[cfg(test)]
mod tests;
mod tracker;
mod variants;
mod vcf;

use std::path::Path;

use crate::alphabet::Alphabet;
use crate::args::TrackArgs;
use crate::error::{Error, Result};
use crate::input::{self, Input, LineReader};
use crate::output::escape::quoted;
use crate::output::{Output, Rows, Status, Table, Totals};
use crate::patterns::{PatternSource, Probes};
use records::{Record, Records};
use tracker::{Change, Tracker};

const COLUMNS: &[&str] = &[
    "edit", "record", "start", "end", "pattern", "strand", "before", "after",
];
const COUNT_COLUMNS: &[&str] = &["pattern", "created", "destroyed", "changed"];

pub(crate) fn run(args: &TrackArgs, output: &mut Output<'_>, status: &Status) -> Result<()> {
    let Some(changes) = args.edits.as_deref().or(args.vcf.as_deref()) else {
        return Err(Error::new("track needs --edits or --vcf"));
    };
    let paths: [&Path; 2] = [&args.file, changes];
    let source = PatternSource::new(&args.query, paths)?;
    status.show_progress(input::total_size(paths)?);

    let reader = source.open(&args.file, status)?;
    if args.vcf.is_some() && reader.alphabet() != Alphabet::Dna {
        let message = format!(
            "is read as {}, but a VCF describes DNA; if it is DNA, use --alphabet dna",
            reader.alphabet()
        );
        return Err(Error::in_file(reader.file_name(), message));
    }
    let (probes, patterns) = source.compile(&reader, status)?;
    let wrap = if args.query.circular {
        probes.overlap()
    } else {
        0
    };
    let (records, text) = Records::read(reader, wrap)?;
    let mut tracker =
        Tracker::new(patterns, text, args.query.k, args.engine).map_err(Error::new)?;

    let mut totals = Totals::default();
    let report = Report {
        table: Table::new(COLUMNS, args.output.format),
        total_rows: probes
            .probes
            .iter()
            .map(|probe| totals.row_of(&probe.name))
            .collect(),
        totals: args.output.count.then_some(totals),
        records,
        probes,
    };
    // Someone may be typing: the header says that the file is loaded, and nothing waits after it.
    let is_live = input::total_size([changes])?.is_none();
    if is_live {
        status.hide_progress();
    }
    if report.totals.is_none() {
        output.write(&report.table.header())?;
    }
    let lines = LineReader::new(Input::open(changes, status)?)?;
    let threads = if is_live { 1 } else { args.query.threads() };
    match (&args.vcf, args.cumulative) {
        (None, _) => edits::apply(lines, &mut tracker, &report, output)?,
        (_, true) => variants::apply(lines, &mut tracker, &report, output, status)?,
        (_, false) => variants::judge(lines, &tracker, &report, threads, output, status)?,
    }
    match &report.totals {
        Some(totals) => output.write(&totals.render(Table::new(COUNT_COLUMNS, args.output.format))),
        None => Ok(()),
    }
}

/// What a row's `edit` column holds.
#[derive(Clone, Copy)]
enum Label<'a> {
    Line(u64),
    Allele(&'a [u8]),
}

/// Turns the tracker's changes into rows or totals.
struct Report {
    records: Records,
    probes: Probes,
    table: Table,
    /// Set if only totals are wanted.
    totals: Option<Totals<3>>,
    /// Each probe's row among the totals.
    total_rows: Vec<usize>,
}

impl Report {
    /// Reports and removes the changes that one edit made.
    fn add(&self, label: Label<'_>, changes: &mut Vec<Change>, rows: &mut Rows<'_>) -> Result<()> {
        changes.sort_by_key(|change| (change.start, change.probe));
        for change in changes.drain(..) {
            let (record, probe) = (
                self.records.at(change.start),
                &self.probes.probes[change.probe],
            );
            if !record.owns(change.start, probe.len()) {
                continue;
            }
            if let Some(totals) = &self.totals {
                let column = match (change.before, change.after) {
                    (None, _) => 0,
                    (_, None) => 1,
                    _ => 2,
                };
                totals.add(self.total_rows[change.probe], column, 1);
                continue;
            }
            let start = (change.start - record.start) as u64;
            let mut row = self.table.row(rows.buffer()?);
            match label {
                Label::Line(number) => row.number(number),
                Label::Allele(allele) => row.text(allele),
            };
            row.text(&record.name)
                .number(start)
                .number(start + probe.len() as u64);
            row.text(&probe.name).text(probe.strand());
            row.distance(change.before).distance(change.after);
        }
        Ok(())
    }
}

/// Writes `letters` at `position` in `record`, and appends what that changed.
fn substitute(
    tracker: &mut Tracker,
    record: &Record,
    position: usize,
    letters: &[u8],
    changes: &mut Vec<Change>,
) -> std::result::Result<(), String> {
    for (start, letters) in record.writes(tracker.text(), position, letters) {
        tracker
            .set_text(start, &letters, changes)
            .map_err(|error| error.to_string())?;
    }
    Ok(())
}

fn parse_position(digits: &[u8]) -> std::result::Result<usize, String> {
    let add_digit = |value: usize, byte: &u8| {
        value
            .checked_mul(10)?
            .checked_add(char::from(*byte).to_digit(10)? as usize)
    };
    let value = digits
        .iter()
        .try_fold(0, add_digit)
        .filter(|_| !digits.is_empty());
    value.ok_or_else(|| {
        format!(
            "POS {} is no whole number from 0 to {}",
            quoted(digits),
            usize::MAX
        )
    })
}
