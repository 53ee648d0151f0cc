//! Results as Markdown tables.

use std::collections::BTreeSet;

use crate::Figure;
use crate::environment::Machine;
use crate::results::{Results, RowResult, TableResult};

/// A whole table, with the columns for ratios and targets if any row has one.
pub(crate) fn table(table: &TableResult) -> String {
    let rows = || table.rows.iter();
    let mut columns = vec![Column::left(
        &table.heading,
        rows().map(|row| row.label.clone()),
    )];
    for name in &table.columns {
        let cell = |row: &RowResult| row.cells.get(name).map(Figure::to_string);
        columns.push(Column::right(
            name,
            rows().map(|row| cell(row).unwrap_or_default()),
        ));
    }
    let heading = match table.baselines.as_slice() {
        [only] => format!("Ratio to {only}"),
        _ => "Ratio to best baseline".into(),
    };
    columns.push(Column::right(&heading, rows().map(|row| ratio(table, row))));
    columns.push(Column::left(
        "Target",
        rows().map(|row| targets(table, row)),
    ));
    render(columns)
}

/// A row of any table under a caption.
pub(super) type Excerpt<'a> = (String, &'a TableResult, &'a RowResult);

/// Rows of several tables, each cut down to ours and the strongest baseline.
pub(super) fn summary(excerpts: &[Excerpt<'_>], with_targets: bool) -> String {
    let each = || excerpts.iter();
    let comparisons = || each().map(|(_, table, row)| table.compare(row, None));
    let ours = comparisons().map(|c| c.map(|c| c.ours.to_string()));
    let theirs = comparisons().map(|c| c.map(|c| format!("{} ({})", c.theirs, c.baseline)));
    let mut columns = vec![
        Column::left("Workload", each().map(|(caption, ..)| caption.clone())),
        Column::right("nearmatch", ours.map(Option::unwrap_or_default)),
        Column::left("Best baseline", theirs.map(Option::unwrap_or_default)),
        Column::right("Ratio", each().map(|(_, table, row)| ratio(table, row))),
    ];
    if with_targets {
        columns.push(Column::left(
            "Target",
            each().map(|(_, table, row)| targets(table, row)),
        ));
    }
    render(columns)
}

/// A list of the CPUs, compilers and corpora behind the results.
pub(super) fn machine(results: &Results) -> String {
    let line = |name: &str, field: fn(&Machine) -> Option<&str>| {
        let values: BTreeSet<_> = results.values().filter_map(|t| field(&t.machine)).collect();
        match Vec::from_iter(values).join("; ") {
            values if values.is_empty() => values,
            values => format!("- {name}: {values}\n"),
        }
    };
    [
        line("CPU", |machine| Some(&machine.cpu)),
        line("Compiler", |machine| Some(&machine.compiler)),
        line("Corpus", |machine| machine.corpus.as_deref()),
    ]
    .concat()
}

fn ratio(table: &TableResult, row: &RowResult) -> String {
    let ratio = table.compare(row, None).map(|c| Figure::Factor(c.ratio));
    ratio.map(|ratio| ratio.to_string()).unwrap_or_default()
}

fn targets(table: &TableResult, row: &RowResult) -> String {
    let verdicts = row.targets.iter().filter_map(|target| {
        let ratio = table.compare(row, target.against.as_deref())?.ratio;
        let verdict = if ratio >= target.ratio {
            "met"
        } else {
            "**missed**"
        };
        let (wanted, ratio) = (Figure::Factor(target.ratio), Figure::Factor(ratio));
        Some(match &target.against {
            Some(column) => format!("{wanted} {column}: {verdict} ({ratio})"),
            None => format!("{wanted}: {verdict}"),
        })
    });
    verdicts.collect::<Vec<_>>().join("; ")
}

struct Column {
    /// The heading, then the cells.
    texts: Vec<String>,
    flush_right: bool,
}

impl Column {
    fn left(heading: &str, cells: impl Iterator<Item = String>) -> Self {
        let texts = std::iter::once(heading.into()).chain(cells);
        Self {
            texts: texts.map(|text| text.replace('|', "\\|")).collect(),
            flush_right: false,
        }
    }

    fn right(heading: &str, cells: impl Iterator<Item = String>) -> Self {
        Self {
            flush_right: true,
            ..Self::left(heading, cells)
        }
    }
}

/// Pads the cells so that the table also reads well as plain text. Empty columns are dropped.
fn render(columns: Vec<Column>) -> String {
    let mut lines = vec![String::from("|"); columns[0].texts.len() + 1];
    for Column {
        mut texts,
        flush_right,
    } in columns
    {
        if texts[1..].iter().all(String::is_empty) {
            continue;
        }
        let width = texts
            .iter()
            .fold(4, |width, text| text.chars().count().max(width));
        texts.insert(
            1,
            "-".repeat(width - 1) + if flush_right { ":" } else { "-" },
        );
        for (line, text) in lines.iter_mut().zip(texts) {
            *line += &if flush_right {
                format!(" {text:>width$} |")
            } else {
                format!(" {text:width$} |")
            };
        }
    }
    lines.join("\n") + "\n"
}
