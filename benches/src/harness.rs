//! Tables, rows and cells, timed by criterion.

use std::fmt::{self, Debug};
use std::time::Duration;

use criterion::{BenchmarkFilter, Criterion, SamplingMode, Throughput};

use crate::environment::{Machine, force_kernels};
use crate::filter::Filter;
use crate::report::markdown;
use crate::results::{RowResult, TableResult, Target};
use crate::timing::time_calls;
use crate::{Figure, quick_time};

/// The fewest samples that criterion takes.
const SAMPLES: usize = 10;

/// One family of benchmarks.
pub struct Bench {
    family: String,
    criterion: Criterion,
    filter: Filter,
    kernels: Option<String>,
    /// False when criterion only lists, tests or profiles the cells.
    measuring: bool,
}

impl Debug for Bench {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bench = f.debug_struct("Bench");
        bench.field("family", &self.family).finish_non_exhaustive()
    }
}

impl Bench {
    /// Reads the command line and the environment. Call it first, since it may force the kernels.
    pub fn new(family: &str) -> Self {
        let arguments: Vec<String> = std::env::args().skip(1).collect();
        let given = |option: &str| arguments.iter().any(|a| a.starts_with(option));
        Self {
            family: family.into(),
            criterion: Criterion::default()
                .sample_size(SAMPLES)
                .warm_up_time(Duration::from_millis(80))
                .measurement_time(Duration::from_millis(350))
                .nresamples(1001)
                .configure_from_args()
                .with_benchmark_filter(BenchmarkFilter::AcceptAll),
            filter: Filter::from_arguments(&arguments),
            kernels: force_kernels(),
            measuring: given("--bench")
                && !["--test", "--list", "--profile-time"]
                    .into_iter()
                    .any(given),
        }
    }

    /// Fills, prints and stores the table `FAMILY/name`, unless it is filtered out. The title says
    /// what a cell measures.
    pub fn table(&mut self, name: &str, title: &str, fill: impl FnOnce(&mut Table<'_>)) {
        if self.filter.table.takes(name) {
            let mut table = self.start(name, title);
            fill(&mut table);
            table.finish();
        }
    }

    fn start(&mut self, name: &str, title: &str) -> Table<'_> {
        let suffix = self.kernels.as_ref().map(|name| format!("@{name}"));
        Table {
            result: TableResult {
                id: format!("{}/{name}{}", self.family, suffix.unwrap_or_default()),
                title: title.into(),
                heading: "Workload".into(),
                ..TableResult::default()
            },
            amortized: false,
            bench: self,
        }
    }
}

/// A table being filled. Its columns come in the order of their first cells.
#[derive(Debug)]
pub struct Table<'a> {
    bench: &'a mut Bench,
    result: TableResult,
    amortized: bool,
}

impl<'a> Table<'a> {
    /// Names the column of row labels, which is otherwise "Workload".
    pub fn heading(&mut self, heading: &str) -> &mut Self {
        self.result.heading = heading.into();
        self
    }

    /// Names the horizontal axis of a line plot or grid.
    pub fn x_label(&mut self, label: &str) -> &mut Self {
        self.result.x_label = Some(label.into());
        self
    }

    /// Names our columns. A row's ratio is that of the first of them with a number in the row.
    pub fn ours(&mut self, columns: impl IntoIterator<Item: ToString>) -> &mut Self {
        self.result.ours = columns.into_iter().map(|c| c.to_string()).collect();
        self
    }

    /// Names the columns that ours is compared with.
    pub fn baselines(&mut self, columns: impl IntoIterator<Item: ToString>) -> &mut Self {
        self.result.baselines = columns.into_iter().map(|c| c.to_string()).collect();
        self
    }

    /// Takes the mean of criterion's samples and not their median, which would hide a rebuild that
    /// falls into only a few of them.
    pub fn amortized(&mut self) -> &mut Self {
        self.amortized = true;
        self
    }

    /// Fills a row, unless it is filtered out.
    pub fn row(&mut self, label: impl ToString, fill: impl FnOnce(&mut Row<'_, 'a>)) {
        let label = label.to_string();
        if self.bench.filter.row.takes(&label) {
            let mut row = Row {
                table: self,
                result: RowResult {
                    label,
                    ..RowResult::default()
                },
                bytes: None,
                operations: 1,
            };
            fill(&mut row);
            let result = row.result;
            if !result.cells.is_empty() {
                self.result.rows.push(result);
            }
        }
    }

    fn finish(mut self) {
        if !self.bench.measuring || self.result.rows.is_empty() {
            return;
        }
        let TableResult { id, title, .. } = &self.result;
        println!("\n{id}: {title}\n\n{}", markdown::table(&self.result));
        if self.bench.filter.keeps_whole_tables() {
            self.result.machine = Machine::current();
            self.result.store().expect("the target folder is writable");
        }
    }
}

/// A row being filled.
#[derive(Debug)]
pub struct Row<'t, 'a> {
    table: &'t mut Table<'a>,
    result: RowResult,
    bytes: Option<usize>,
    operations: usize,
}

impl Row<'_, '_> {
    /// Shows the times that follow as the throughput of a call that handles this many bytes.
    pub fn bytes(&mut self, bytes: usize) -> &mut Self {
        self.bytes = Some(bytes);
        self
    }

    /// Divides the times that follow by the number of operations in a call.
    pub fn operations(&mut self, operations: usize) -> &mut Self {
        self.operations = operations;
        self
    }

    /// Places the row on the horizontal axis of a line plot.
    pub fn x(&mut self, x: f64) -> &mut Self {
        self.result.x = Some(x);
        self
    }

    /// Ours is to be at least `ratio` times as good as the strongest baseline.
    pub fn target(&mut self, ratio: f64) -> &mut Self {
        let against = None;
        self.result.targets.push(Target { ratio, against });
        self
    }

    /// Ours is to be at least `ratio` times as good as `column`.
    pub fn target_against(&mut self, column: &str, ratio: f64) -> &mut Self {
        let against = Some(column.into());
        self.result.targets.push(Target { ratio, against });
        self
    }

    /// Whether the filter takes `column`. Ask before a costly setup that only one cell needs.
    pub fn wants(&self, column: &str) -> bool {
        self.table.bench.filter.column.takes(column)
    }

    /// The figure that `column` has in this row so far.
    pub fn get(&self, column: &str) -> Option<&Figure> {
        self.result.cells.get(column)
    }

    /// Times `call`, and panics unless its first answer is `expected`.
    pub fn time<T>(&mut self, column: &str, expected: &T, mut call: impl FnMut() -> T)
    where
        T: PartialEq + Debug,
    {
        let name = self.cell_name(column);
        let mut checked = false;
        self.time_custom(column, |calls| {
            if std::mem::replace(&mut checked, true) {
                return time_calls(calls, &mut call);
            }
            let mut answer = None;
            let time = time_calls(calls, &mut || answer = Some(call()));
            check(&name, answer.as_ref().expect("one call was made"), expected);
            time
        });
    }

    /// Times `step(0)`, `step(1)` and so on, starting over after `expected.len()` steps, and panics
    /// unless each `step(i)` gives `expected[i]`. So a whole round must restore the state.
    pub fn time_cycle<T>(&mut self, column: &str, expected: &[T], mut step: impl FnMut(usize) -> T)
    where
        T: PartialEq + Debug,
    {
        let name = self.cell_name(column);
        let mut i = 0;
        self.time_custom(column, |calls| {
            time_calls(calls, &mut || {
                check(&name, &step(i), &expected[i]);
                i = if i + 1 == expected.len() { 0 } else { i + 1 };
            })
        });
    }

    /// Records `run(calls)`, which makes that many calls, checks their answers and returns the time
    /// they took.
    pub fn time_custom(&mut self, column: &str, mut run: impl FnMut(u64) -> Duration) {
        self.sample(column, &mut run);
    }

    /// Like [`time`](Self::time) but by [`quick_time`]: in 20 ms, or in one call if that is longer.
    pub fn time_quickly<T>(&mut self, column: &str, expected: &T, mut call: impl FnMut() -> T)
    where
        T: PartialEq + Debug,
    {
        if self.wants(column) {
            let mut answer = None;
            let seconds = quick_time(|| answer = Some(call()));
            let answer = answer.expect("one call was made");
            check(&self.cell_name(column), &answer, expected);
            self.record_seconds(column, seconds);
        }
    }

    /// Records the seconds of one call, scaled by [`bytes`](Self::bytes) or
    /// [`operations`](Self::operations).
    pub fn record_seconds(&mut self, column: &str, seconds: f64) {
        let figure = match self.bytes {
            Some(bytes) => Figure::BytesPerSecond(bytes as f64 / seconds),
            None => Figure::Seconds(seconds / self.operations as f64),
        };
        self.record(column, figure);
    }

    /// Records a [`Figure`], a [`Duration`] or a text as it is.
    pub fn record(&mut self, column: &str, figure: impl Into<Figure>) {
        self.insert(column, figure.into());
    }

    fn insert(&mut self, column: &str, figure: Figure) {
        let columns = &mut self.table.result.columns;
        if !columns.iter().any(|known| known == column) {
            columns.push(column.into());
        }
        // JSON has no infinity.
        let figure = match figure.value() {
            Some(value) if !value.is_finite() => Figure::Text(value.to_string()),
            _ => figure,
        };
        self.result.cells.insert(column.into(), figure);
    }

    fn cell_name(&self, column: &str) -> String {
        format!("{}/{}/{column}", self.table.result.id, self.result.label)
    }

    fn sample(&mut self, column: &str, run: &mut dyn FnMut(u64) -> Duration) {
        if !self.wants(column) {
            return;
        }
        let mut samples = Vec::new();
        let mut group = self
            .table
            .bench
            .criterion
            .benchmark_group(&self.table.result.id);
        group.sampling_mode(SamplingMode::Flat);
        if let Some(bytes) = self.bytes {
            group.throughput(Throughput::BytesDecimal(bytes as u64));
        }
        group.bench_function(format!("{}/{column}", self.result.label), |bencher| {
            bencher.iter_custom(|calls| {
                let time = run(calls);
                samples.push(time.as_secs_f64() / calls as f64);
                time
            });
        });
        group.finish();
        // The runs before the last ones were the warm-up.
        let mut samples = samples.split_off(samples.len().saturating_sub(SAMPLES));
        samples.sort_by(f64::total_cmp);
        if let Some(&median) = samples.get(samples.len() / 2) {
            let mean = samples.iter().sum::<f64>() / samples.len() as f64;
            self.record_seconds(column, if self.table.amortized { mean } else { median });
        }
    }
}

#[inline]
fn check<T: PartialEq + Debug>(cell: &str, answer: &T, expected: &T) {
    if answer != expected {
        wrong_answer(cell, answer, expected);
    }
}

#[cold]
fn wrong_answer(cell: &str, answer: &dyn Debug, expected: &dyn Debug) -> ! {
    let (answer, expected) = (format!("{answer:?}"), format!("{expected:?}"));
    panic!("{cell} answered {answer:.300}, but the right answer is {expected:.300}");
}
