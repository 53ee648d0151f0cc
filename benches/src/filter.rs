//! The name filter of the command line.

use regex::bytes::RegexBuilder;

/// Criterion's options that take no value. The argument after any other option is its value.
const SWITCHES: &[&str] = &[
    "--bench",
    "--discard-baseline",
    "--exact",
    "--ignored",
    "--include-ignored",
    "--list",
    "--nocapture",
    "--noplot",
    "--quick",
    "--quiet",
    "--show-output",
    "--test",
    "--verbose",
    "-n",
    "-v",
];

/// `TABLE/ROW/COLUMN`. Criterion matches whole names, too late to skip the setup of a table.
#[derive(Debug, Default)]
pub(crate) struct Filter {
    pub(crate) table: Part,
    pub(crate) row: Part,
    pub(crate) column: Part,
}

impl Filter {
    pub(crate) fn from_arguments(arguments: &[String]) -> Self {
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            if !argument.starts_with('-') {
                let mut parts = argument.splitn(3, '/');
                let mut part = || Part(parts.next().unwrap_or_default().into());
                return Self {
                    table: part(),
                    row: part(),
                    column: part(),
                };
            }
            if !argument.contains('=') && !SWITCHES.contains(&argument.as_str()) {
                arguments.next();
            }
        }
        Self::default()
    }

    pub(crate) fn keeps_whole_tables(&self) -> bool {
        self.row.0.is_empty() && self.column.0.is_empty()
    }
}

/// A substring or a regular expression.
#[derive(Debug, Default)]
pub(crate) struct Part(String);

impl Part {
    pub(crate) fn takes(&self, name: &str) -> bool {
        let regex = || RegexBuilder::new(&self.0).unicode(false).build();
        name.contains(&self.0) || regex().is_ok_and(|regex| regex.is_match(name.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_is_found_among_options_and_split() {
        let arguments = ["--sample-size", "20", "--bench", "short|long/m=10^6"].map(String::from);
        let filter = Filter::from_arguments(&arguments);
        assert!(filter.table.takes("long") && !filter.table.takes("memory"));
        assert!(filter.row.takes("m=10^6, k=16") && !filter.row.takes("m=10^7"));
        assert!(filter.column.takes("auto") && !filter.keeps_whole_tables());
    }
}
