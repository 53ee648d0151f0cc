//! Rows on the output; notes and progress on standard error.

pub(crate) mod escape;
mod ordered;
mod row;
mod totals;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::error::{Error, Result};
pub(crate) use ordered::{Rows, alone, in_order, lock};
pub(crate) use row::Table;
pub(crate) use totals::Totals;

/// A run that is over sooner shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

/// Standard error: a progress bar, and notes about input that was skipped.
#[derive(Clone)]
pub(crate) struct Status {
    bar: ProgressBar,
    /// When the bar is to appear, until it has.
    bar_due: Arc<Mutex<Option<Instant>>>,
    quiet: bool,
}

impl Status {
    pub(crate) fn new(quiet: bool) -> Self {
        let bar = ProgressBar::hidden();
        Self {
            bar,
            bar_due: Arc::default(),
            quiet,
        }
    }

    /// Shows how many of `total` bytes have been read, if standard error is a terminal.
    pub(crate) fn show_progress(&self, total: Option<u64>) {
        let template = match total {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{spinner} {bytes} read",
        };
        let is_wanted = !self.quiet && io::stderr().is_terminal();
        if is_wanted && let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style);
            self.bar.set_length(total.unwrap_or(u64::MAX));
            *lock(&self.bar_due) = Some(Instant::now() + PROGRESS_DELAY);
        }
    }

    pub(crate) fn advance(&self, bytes: u64) {
        if lock(&self.bar_due)
            .take_if(|due| *due <= Instant::now())
            .is_some()
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(bytes);
    }

    pub(crate) fn hide_progress(&self) {
        *lock(&self.bar_due) = None;
        self.bar.finish_and_clear();
    }

    pub(crate) fn note(&self, message: impl Display) {
        if !self.quiet {
            // There is nowhere left to report a failure of standard error.
            let _ = self
                .bar
                .suspend(|| writeln!(io::stderr(), "nearmatch: {message}"));
        }
    }
}

/// Where the rows go.
pub(crate) struct Output<'a> {
    writer: &'a mut (dyn Write + Send),
    /// Set when the rows share a terminal with the progress bar.
    bar: Option<ProgressBar>,
}

impl<'a> Output<'a> {
    pub(crate) fn new(writer: &'a mut (dyn Write + Send), terminal: bool, status: &Status) -> Self {
        let bar = terminal.then(|| status.bar.clone());
        Self { writer, bar }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.bar.is_some()
    }

    /// Writes whole rows and flushes them.
    pub(crate) fn write(&mut self, rows: &[u8]) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let mut write = || {
            self.writer
                .write_all(rows)
                .and_then(|()| self.writer.flush())
        };
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
        .map_err(Error::output)
    }
}
