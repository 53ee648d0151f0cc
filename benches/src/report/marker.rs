//! The marker comments of a page, and the part of a table that one selects.

use crate::results::{Results, TableResult};

const END: &str = "<!-- end -->";
const KINDS: [&str; 8] = [
    "table", "bars", "lines", "grid", "summary", "targets", "losses", "machine",
];

/// `<!-- KIND ARGUMENTS -->`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Marker<'a> {
    pub(super) kind: &'a str,
    pub(super) arguments: &'a str,
}

/// Replaces the content under each marker by what `content` gives, if it gives any.
pub(super) fn rewrite(
    page: &str,
    mut content: impl FnMut(Marker<'_>) -> Result<Option<String>, String>,
) -> Result<String, String> {
    let (mut output, mut rest, mut in_code) = (String::new(), page, false);
    while let Some(line) = rest.split_inclusive('\n').next() {
        in_code ^= line.starts_with("```");
        let Some((marker, after)) = Marker::parse(rest).filter(|_| !in_code) else {
            output += line;
            rest = &rest[line.len()..];
            continue;
        };
        let located = |problem| format!("{}: {problem}", line.trim_end());
        let (old, tail) = (after.split_once(END))
            .filter(|(old, _)| !old.contains("<!--"))
            .ok_or_else(|| located(format!("no {END} follows")))?;
        output += &rest[..rest.len() - after.len()];
        match content(marker).map_err(located)? {
            Some(new) => output += &format!("\n\n{new}\n"),
            None => output += old,
        }
        output += END;
        rest = tail;
    }
    Ok(output)
}

impl<'a> Marker<'a> {
    /// The marker that `text` starts with, and what follows it.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let (inside, after) = text.strip_prefix("<!-- ")?.split_once("-->")?;
        let (kind, arguments) = inside.split_once(char::is_whitespace)?;
        KINDS
            .contains(&kind)
            .then_some((Self { kind, arguments }, after))
    }

    pub(super) fn id(&self) -> &'a str {
        self.arguments.split_whitespace().next().unwrap_or_default()
    }

    /// The value in `name="value"`.
    pub(super) fn option(&self, name: &str) -> Option<&'a str> {
        let (_, rest) = self.arguments.split_once(&format!("{name}=\""))?;
        rest.split('"').next()
    }

    /// The table that the marker names, cut down to its rows and columns. Hidden columns keep their
    /// cells, so the ratios are still to the strongest baseline.
    pub(super) fn select(&self, results: &Results) -> Result<TableResult, String> {
        let missing = |what: &str, name: &str| format!("no {what} `{name}` in {}", self.id());
        let list = |name| Some(self.option(name)?.split(';').map(str::trim));
        let whole = results
            .get(self.id())
            .ok_or(format!("no results for {}", self.id()))?;
        let mut table = whole.clone();
        if let Some(labels) = list("rows") {
            let find = |label| whole.rows.iter().find(|row| row.label == label).cloned();
            let rows = labels.map(|label| find(label).ok_or_else(|| missing("row", label)));
            table.rows = rows.collect::<Result<_, _>>()?;
        }
        if let Some(names) = list("columns") {
            table.columns = names.map(String::from).collect();
        }
        for name in table.columns.iter().filter(|c| !whole.columns.contains(c)) {
            let variant = name.rsplit_once('@').and_then(|(column, kernels)| {
                Some((column, results.get(&format!("{}@{kernels}", whole.id))?))
            });
            let (column, variant) = variant.ok_or_else(|| missing("column", name))?;
            for row in &mut table.rows {
                let twin = variant.rows.iter().find(|twin| twin.label == row.label);
                let figure = twin.and_then(|twin| twin.cells.get(column));
                row.cells
                    .extend(figure.map(|figure| (name.clone(), figure.clone())));
            }
        }
        Ok(table)
    }
}
