//! The benchmark harness, and the report that turns its results into the tables and plots of the
//! manual.
//!
//! # Writing a benchmark
//!
//! A family (`benches/benches/<family>/main.rs`) declares tables. A table's rows are workloads and
//! its columns are contenders. Columns named in [`Table::ours`] are compared with the strongest of
//! those named in [`Table::baselines`]; any other column is only shown.
//!
//! ```no_run
//! use nearmatch_benches::{Bench, Figure, corpus, large};
//!
//! let mut bench = Bench::new("count");
//! bench.table("bases", "Counting one base", |table| {
//!     table.heading("Text").ours(["nearmatch"]).baselines(["loop"]);
//!     for n in [1_000_000, if large() { 40_000_000 } else { 10_000_000 }] {
//!         table.row(format!("n={n}"), |row| {
//!             let text = &corpus().letters()[..n];
//!             let count = || text.iter().filter(|&&base| base == b'A').count();
//!             let expected = count();
//!             row.bytes(n).x(n as f64).target(2.0);
//!             row.time("nearmatch", &expected, count);
//!             row.time("loop", &expected, count);
//!             row.record("memory", Figure::Bytes(n as f64));
//!         });
//!     }
//! });
//! ```
//!
//! | To get | Call |
//! | --- | --- |
//! | the time of a call, with its answer checked | [`Row::time`] |
//! | the time of a step of an update stream, with every answer checked | [`Row::time_cycle`] |
//! | a time without its setup (criterion's `iter_custom`) | [`Row::time_custom`] |
//! | a cell of a large grid, or a very slow call | [`Row::time_quickly`], [`quick_time`] |
//! | throughput, or the time of one operation of a batch | [`Row::bytes`], [`Row::operations`] |
//! | bytes, counts, shares and text | [`Row::record`] with a [`Figure`] |
//! | latency percentiles | [`Latencies`] |
//!
//! A criterion cell takes about half a second, or eleven calls if those take longer.
//!
//! # Running
//!
//! ```text
//! cargo bench -p nearmatch-benches --bench FAMILY -- [TABLE[/ROW[/COLUMN]]]
//! ```
//!
//! Each part of the filter is a substring or a regular expression, and an empty part takes
//! everything. The closure of a table or row that is filtered out does not run. Criterion's options
//! work as usual. Each finished table is printed and, unless the filter cut rows or columns, stored
//! under `target/nearmatch-results/`.
//!
//! | Variable | Effect |
//! | --- | --- |
//! | `NEARMATCH_CORPUS` | A FASTA file, gzipped or not, or a folder searched for `references/*.fasta.gz`. Without it, 48 Mb of seeded random bases. |
//! | `NEARMATCH_BENCH_LARGE=1` | Makes [`large`] true. |
//! | `NEARMATCH_KERNELS` | `avx512`, `avx2` or `portable`. The results are stored apart, as `FAMILY/TABLE@avx2` and so on. |
//!
//! # The report
//!
//! `cargo run -p nearmatch-benches --bin report` rewrites what lies between each marker and the
//! next `<!-- end -->` in `README.md` and `docs/**/*.md`, and draws the plots into `docs/plots/`. A
//! marker whose results are not stored is left alone. Markers start at the beginning of a line.
//!
//! ```text
//! <!-- table count/bases -->
//! <!-- end -->
//!
//! <!-- table count/bases rows="n=1000000; n=10000000" columns="nearmatch; nearmatch@avx2; loop" -->
//! <!-- end -->
//!
//! <!-- lines count/bases columns="nearmatch; loop" -->
//! <!-- end -->
//!
//! <!-- summary
//! count/bases | n=1000000 | Count a base in 1 Mb
//! -->
//! <!-- end -->
//! ```
//!
//! | Marker | Gives |
//! | --- | --- |
//! | `table ID` | The table, with its ratios and targets. |
//! | `bars ID` | A group of bars for each row. |
//! | `lines ID` | A line for each column against [`Row::x`], on logarithmic axes. |
//! | `grid ID` | A coloured cell for each [`Figure::Text`]. In `name (note)`, the name picks the colour. |
//! | `summary` | One table from lines of `ID \| row \| caption`: ours, the strongest baseline and the ratio. |
//! | `targets`, `losses` | Such a summary of every row that has a target, or where a baseline wins. |
//! | `machine` | The CPU, compiler and corpus of the stored results. |
//!
//! The first four take `rows=".."` and `columns=".."`, and a plot takes `name=".."` for its file
//! when one table has two plots of a kind.

mod corpus;
mod environment;
mod figure;
mod filter;
mod harness;
pub mod report;
mod results;
mod timing;

pub use corpus::{Corpus, corpus};
pub use environment::{large, scratch_folder, workspace_root};
pub use figure::{Figure, short_count};
pub use harness::{Bench, Row, Table};
pub use timing::{Latencies, quick_time};
