//! `track --vcf`.

use std::collections::BTreeMap;

use super::records::{Record, Records};
use super::vcf::{self, Allele, Skipped, Variant, VcfReader};
use super::{Change, Label, Report, Tracker, substitute};
use crate::alphabet::Alphabet;
use crate::error::{self, Error};
use crate::input::{LineBlock, LineReader};
use crate::output::escape::quoted;
use crate::output::{Output, Rows, Status, alone, in_order};

/// The reference's letters at the places of the text that variants have overwritten. Rows are
/// mostly sorted, which keeps a tree's path in the cache.
type Overwritten = BTreeMap<usize, u8>;

/// Judges each allele alone against the reference.
pub(super) fn judge(
    lines: LineReader,
    tracker: &Tracker,
    report: &Report,
    threads: usize,
    output: &mut Output<'_>,
    status: &Status,
) -> error::Result<()> {
    let (file, mut reader) = (lines.name().to_owned(), VcfReader::new(lines));
    let (skipped, untouched) = (Skipped::default(), Overwritten::default());
    let judge_block = |block: &mut LineBlock, rows: &mut Rows<'_>| {
        let mut allele = Substitution::default();
        for located in locate(&file, block, &report.records) {
            let (number, variant, record) = located?;
            let error = |message| Error::at_line(&file, number, message);
            check_reference(&variant, record, tracker.text(), &untouched).map_err(error)?;
            for alternate in variant.alternates() {
                if allele.set(&variant, alternate, &skipped).map_err(error)? {
                    for (start, letters) in
                        record.writes(tracker.text(), variant.position - 1, &allele.letters)
                    {
                        tracker
                            .preview_text(start, &letters, &mut allele.changes)
                            .map_err(|cause| error(cause.to_string()))?;
                    }
                    allele.report(&variant, alternate, report, rows)?;
                }
            }
        }
        Ok(())
    };
    in_order(threads, output, |block| reader.read(block), judge_block)?;
    skipped.note(&file, status);
    Ok(())
}

/// Applies the first alternate allele of each row, in file order.
pub(super) fn apply(
    lines: LineReader,
    tracker: &mut Tracker,
    report: &Report,
    output: &mut Output<'_>,
    status: &Status,
) -> error::Result<()> {
    let (file, mut reader) = (lines.name().to_owned(), VcfReader::new(lines));
    let (skipped, mut overwritten) = (Skipped::default(), Overwritten::default());
    let (mut block, mut allele) = (LineBlock::default(), Substitution::default());
    while reader.read(&mut block)? {
        alone(output, |rows| {
            for located in locate(&file, &block, &report.records) {
                let (number, variant, record) = located?;
                let error = |message| Error::at_line(&file, number, message);
                check_reference(&variant, record, tracker.text(), &overwritten).map_err(error)?;
                let alternate = variant.alternates().next().unwrap_or_default();
                if allele.set(&variant, alternate, &skipped).map_err(error)? {
                    let position = variant.position - 1;
                    for place in (record.start + position..).take(allele.letters.len()) {
                        overwritten.entry(place).or_insert(tracker.text()[place]);
                    }
                    substitute(
                        tracker,
                        record,
                        position,
                        &allele.letters,
                        &mut allele.changes,
                    )
                    .map_err(error)?;
                    allele.report(&variant, alternate, report, rows)?;
                }
            }
            Ok(())
        })?;
    }
    skipped.note(&file, status);
    Ok(())
}

/// The variants of a block, each with its line number and its record.
fn locate<'a>(
    file: &'a str,
    block: &'a LineBlock,
    records: &'a Records,
) -> impl Iterator<Item = error::Result<(u64, Variant<'a>, &'a Record)>> {
    let mut last: Option<&Record> = None;
    let mut locate_line = move |number, line| {
        let Some(variant) = vcf::parse(line)? else {
            return Ok(None);
        };
        let record = match last.filter(|record| record.name == variant.contig) {
            Some(record) => record,
            None => *last.insert(records.named(variant.contig, "contig")?),
        };
        Ok(Some((number, variant, record)))
    };
    block.lines().filter_map(move |(number, line)| {
        locate_line(number, line)
            .map_err(|message: String| Error::at_line(file, number, message))
            .transpose()
    })
}

/// Checks that REF lies in the record and spells its letters, as they are now or were at first.
fn check_reference(
    variant: &Variant<'_>,
    record: &Record,
    text: &[u8],
    overwritten: &Overwritten,
) -> Result<(), String> {
    let places = |start: usize| {
        let end = start
            .checked_add(variant.reference.len())
            .filter(|&end| end <= record.len)?;
        Some(record.start + start..record.start + end)
    };
    let original = |start| {
        let letter = |place| overwritten.get(&place).copied().unwrap_or(text[place]);
        places(start).map(|places| places.map(letter).collect::<Vec<_>>())
    };
    let start = variant.position.wrapping_sub(1);
    let Some(now) = places(start) else {
        // Breakends at a telomere lie one position outside.
        let is_symbolic = |alternate| variant.classify(alternate) == Ok(Allele::Symbolic);
        if variant.position <= record.len + 1 && variant.alternates().all(is_symbolic) {
            return Ok(());
        }
        let cause = match variant.position {
            0 => "POS counts from 1",
            _ => "the VCF was probably made for another assembly",
        };
        return Err(format!(
            "REF {} at POS {} lies outside {}, which has {} letters; {cause}",
            quoted(variant.reference),
            variant.position,
            quoted(variant.contig),
            record.len
        ));
    };
    let agrees = |letters: &[u8]| vcf::agrees(variant.reference, letters);
    if agrees(&text[now]) || original(start).is_some_and(|letters| agrees(&letters)) {
        return Ok(());
    }
    Err(variant.wrong_reference(original))
}

/// The buffers for one allele, kept from one to the next.
#[derive(Default)]
struct Substitution {
    letters: Vec<u8>,
    changes: Vec<Change>,
    label: Vec<u8>,
}

impl Substitution {
    /// Takes the letters of an allele, or counts it as skipped and returns `false`.
    fn set(
        &mut self,
        variant: &Variant<'_>,
        alternate: &[u8],
        skipped: &Skipped,
    ) -> Result<bool, String> {
        let kind = variant.classify(alternate)?;
        skipped.add(kind);
        self.letters.clear();
        self.letters.extend(
            alternate
                .iter()
                .map(|&letter| Alphabet::Dna.normalize(letter)),
        );
        Ok(kind == Allele::Substitution)
    }

    fn report(
        &mut self,
        variant: &Variant<'_>,
        alternate: &[u8],
        report: &Report,
        rows: &mut Rows<'_>,
    ) -> error::Result<()> {
        if self.changes.is_empty() {
            return Ok(());
        }
        self.label.clear();
        variant.label(alternate, &mut self.label);
        report.add(Label::Allele(&self.label), &mut self.changes, rows)
    }
}
