//! Writes the stored results into the manual. The crate's front page describes the markers.

pub(crate) mod markdown;
mod marker;
mod plot;
mod svg;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::fs;
use std::path::Path;

use self::markdown::Excerpt;
use self::marker::Marker;
use crate::results::{self, Results, RowResult, TableResult};

/// What [`update_manual`] did.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The number of markers filled.
    pub filled: usize,
    /// The page and reason for each marker that was left alone.
    pub skipped: Vec<String>,
}

/// Fills the markers in `README.md` and `docs/**/*.md` under `root`, and draws `docs/plots/`.
///
/// # Errors
///
/// If a file cannot be read or written, or a marker has no end.
pub fn update_manual(root: &Path) -> Result<Outcome, Box<dyn Error>> {
    let results = results::load()?;
    let plots = root.join("docs/plots");
    fs::create_dir_all(&plots)?;
    let mut pages = results::files_under(&root.join("docs"), ".md")?;
    pages.extend(Some(root.join("README.md")).filter(|page| page.exists()));
    let mut outcome = Outcome::default();
    for path in pages {
        let page = path.strip_prefix(root)?;
        let to_plots = match page.components().count() {
            1 => "docs/plots".into(),
            depth => "../".repeat(depth - 2) + "plots",
        };
        let old = fs::read_to_string(&path)?;
        let new = marker::rewrite(&old, |marker| match content(marker, &results) {
            Ok(Content::Text(text)) => {
                outcome.filled += 1;
                Ok(Some(text))
            }
            Ok(Content::Plot { file, title, svg }) => {
                fs::write(plots.join(&file), svg).map_err(|error| error.to_string())?;
                outcome.filled += 1;
                Ok(Some(format!("![{title}]({to_plots}/{file})\n")))
            }
            Err(reason) => {
                outcome
                    .skipped
                    .push(format!("{}: {reason}", page.display()));
                Ok(None)
            }
        });
        let new = new.map_err(|problem| format!("{}: {problem}", page.display()))?;
        if new != old {
            fs::write(&path, new)?;
        }
    }
    Ok(outcome)
}

#[derive(Debug)]
enum Content {
    Text(String),
    Plot {
        file: String,
        title: String,
        svg: String,
    },
}

/// What belongs under a marker, or the reason why the results do not give it.
fn content(marker: Marker<'_>, results: &Results) -> Result<Content, String> {
    if results.is_empty() {
        return Err("no results are stored".into());
    }
    let draw = match marker.kind {
        "bars" => plot::bars,
        "lines" => plot::lines,
        "grid" => plot::grid,
        _ => return text(marker, results).map(Content::Text),
    };
    let table = marker.select(results)?;
    let default_name = format!("{}-{}", table.id, marker.kind);
    let name = marker.option("name").unwrap_or(&default_name);
    Ok(Content::Plot {
        file: name.replace(|c: char| !c.is_ascii_alphanumeric(), "-") + ".svg",
        svg: draw(&table).ok_or(format!(
            "{} has nothing to draw as {}",
            table.id, marker.kind
        ))?,
        title: table.title,
    })
}

fn text(marker: Marker<'_>, results: &Results) -> Result<String, String> {
    let has_target = |_: &TableResult, row: &RowResult| !row.targets.is_empty();
    let loses = |table: &TableResult, row: &RowResult| {
        table.compare(row, None).is_some_and(|c| c.ratio < 1.0)
    };
    Ok(match marker.kind {
        "table" => markdown::table(&marker.select(results)?),
        "summary" => markdown::summary(&listed_rows(marker, results)?, false),
        "targets" => markdown::summary(&rows_where(results, has_target)?, true),
        "losses" => markdown::summary(&rows_where(results, loses)?, false),
        _ => markdown::machine(results),
    })
}

fn listed_rows<'a>(marker: Marker<'_>, results: &'a Results) -> Result<Vec<Excerpt<'a>>, String> {
    let excerpt = |line: &str| {
        let mut fields = line.splitn(3, '|').map(str::trim);
        let (table, label) = (results.get(fields.next()?)?, fields.next()?);
        let row = table.rows.iter().find(|row| row.label == label)?;
        Some((fields.next().unwrap_or(label).into(), table, row))
    };
    (marker.arguments.trim().lines())
        .map(|line| excerpt(line).ok_or(format!("no results for `{line}`")))
        .collect()
}

/// The rows that `keep` takes, of the tables measured with the default kernels.
fn rows_where(
    results: &Results,
    keep: fn(&TableResult, &RowResult) -> bool,
) -> Result<Vec<Excerpt<'_>>, String> {
    let tables = results.values().filter(|table| !table.id.contains('@'));
    let excerpts: Vec<_> = tables
        .flat_map(|table| table.rows.iter().map(move |row| (table, row)))
        .filter(|(table, row)| keep(table, row))
        .map(|(table, row)| (format!("`{}`: {}", table.id, row.label), table, row))
        .collect();
    if excerpts.is_empty() {
        return Err("no row belongs in the summary".into());
    }
    Ok(excerpts)
}
