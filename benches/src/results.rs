//! Finished tables, their ratios and their files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::Figure;
use crate::environment::{Machine, target_folder};

/// The stored tables by their id.
pub(crate) type Results = BTreeMap<String, TableResult>;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct TableResult {
    /// `FAMILY/TABLE`, and `@KERNELS` if those were forced.
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) heading: String,
    pub(crate) x_label: Option<String>,
    pub(crate) columns: Vec<String>,
    pub(crate) ours: Vec<String>,
    pub(crate) baselines: Vec<String>,
    pub(crate) rows: Vec<RowResult>,
    pub(crate) machine: Machine,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct RowResult {
    pub(crate) label: String,
    pub(crate) x: Option<f64>,
    pub(crate) targets: Vec<Target>,
    pub(crate) cells: BTreeMap<String, Figure>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Target {
    pub(crate) ratio: f64,
    /// `None` stands for the strongest baseline.
    pub(crate) against: Option<String>,
}

/// Our figure in a row beside that of one other column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison<'a> {
    pub(crate) ours: &'a Figure,
    pub(crate) baseline: &'a str,
    pub(crate) theirs: &'a Figure,
    pub(crate) ratio: f64,
}

impl TableResult {
    /// Compares the first of our columns that has a number in `row` with the column `against`, or
    /// with the strongest baseline.
    pub(crate) fn compare<'a>(
        &self,
        row: &'a RowResult,
        against: Option<&str>,
    ) -> Option<Comparison<'a>> {
        let mut ours = self.ours.iter().filter_map(|column| row.cells.get(column));
        let ours = ours.find(|figure| figure.value().is_some())?;
        let competes = |column: &String| match against {
            Some(name) => column == name,
            None => self.baselines.contains(column),
        };
        (row.cells.iter())
            .filter(|(column, _)| competes(column))
            .filter_map(|(baseline, theirs)| {
                Some(Comparison {
                    ours,
                    baseline,
                    theirs,
                    ratio: ours.advantage_over(theirs)?,
                })
            })
            .min_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }

    pub(crate) fn store(&self) -> io::Result<()> {
        fs::create_dir_all(results_folder())?;
        let name = format!("{}.json", self.id.replace('/', "."));
        fs::write(results_folder().join(name), serde_json::to_vec(self)?)
    }
}

pub(crate) fn load() -> io::Result<Results> {
    fs::create_dir_all(results_folder())?;
    let mut results = Results::new();
    for path in files_under(&results_folder(), ".json")? {
        let table: TableResult = serde_json::from_slice(&fs::read(&path)?)
            .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
        results.insert(table.id.clone(), table);
    }
    Ok(results)
}

fn results_folder() -> PathBuf {
    target_folder().join("nearmatch-results")
}

/// The files at any depth of `folder` whose name ends in `suffix`, sorted.
pub(crate) fn files_under(folder: &Path, suffix: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path, suffix)?);
        } else if path.to_string_lossy().ends_with(suffix) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
