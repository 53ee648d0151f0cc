//! The front door.

use nearmatch_primitives::Symbol;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::execution::{Scan, Starts};
use crate::input::{Goal, Input, LENGTH_LIMIT, Problem, Shape, Source, Strings};
use crate::non_adaptive::{self, Plan};
use crate::verify::Verifier;
use crate::{
    CandidateSet, Constants, Error, Outcome, Positions, Report, Result, SymbolSource, TesterEngine,
    TesterOptions, adaptive, exact, filter,
};

/// `Auto` takes the adaptive tester if the text has this many positions for each alignment, as the
/// paper does (benchmark `tester/adaptivity`).
const ADAPTIVE_RATIO: usize = 10;

/// Tells a text that holds the pattern from one in which every alignment has more than `k`
/// mismatches, reading a small part of both.
///
/// **No is certain:** an exact occurrence is never missed. **Yes can be wrong:** its witness is
/// beyond `k` with probability at most δ, which is 10⁻⁹ by default. If the best alignment has from
/// 1 to `k` mismatches, either answer can come.
///
/// The probability is over the seed, for input that was chosen without knowing it. The same seed
/// and input give the same answer again, so repeating a call adds no confidence. Which positions a
/// seed selects may change between releases.
///
/// | operation | gives | expected symbols read, up to logarithms |
/// | --- | --- | --- |
/// | [`test`](Self::test) | a witness or No | `√(Δm/k) + n/k`, measured; see [Engines](crate#engines) |
/// | [`report`](Self::report) | every occurrence | `√(nm/k) + n/k`, and `m/k` a start, measured |
/// | [`candidates`](Self::candidates) | one execution of Algorithm 1 | `√(nm/k) + n/k`, proved |
/// | [`positions`](Self::positions) | what a non-adaptive engine will read | none |
///
/// ```
/// use nearmatch_tester::{Tester, TesterEngine};
///
/// let text: Vec<u32> = (0..1_000_000).collect();
/// let outcome = Tester::new(5_000, 42).test(&text[250_000..750_000], &text)?;
/// assert_eq!(outcome.witness, Some(250_000));
/// assert!(outcome.symbols_read < 15_000);
///
/// // Sampling would save nothing here.
/// let outcome = Tester::new(1, 42).test(b"GATT", b"CCGATTCC")?;
/// assert_eq!((outcome.witness, outcome.engine), (Some(2), TesterEngine::Exact));
/// # Ok::<(), nearmatch_tester::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Tester {
    k: usize,
    seed: u64,
    options: TesterOptions,
}

impl Tester {
    /// A tester for the threshold `k`, with the default options.
    pub fn new(k: usize, seed: u64) -> Self {
        Self::with_engine(k, seed, TesterEngine::Auto)
    }

    /// A tester that runs `engine` or returns an error.
    pub fn with_engine(k: usize, seed: u64, engine: TesterEngine) -> Self {
        let options = TesterOptions::default().engine(engine);
        Self { k, seed, options }
    }

    /// A tester with the given settings.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for a setting outside its range, and [`Error::Unsupported`] for
    /// the adaptive engine with a tolerance.
    pub fn with_options(k: usize, seed: u64, options: TesterOptions) -> Result<Self> {
        options.validate(k)?;
        Ok(Self { k, seed, options })
    }

    /// The engine that [`test`](Self::test) begins with for these lengths, never `Auto`.
    /// [`Outcome::engine`] names the one that it ended with.
    pub fn engine(&self, pattern_len: usize, text_len: usize) -> TesterEngine {
        let problem = self.problem(pattern_len, text_len, Goal::Any);
        self.first_engine(problem.ok().flatten().as_ref())
    }

    /// Looks for one occurrence.
    ///
    /// Nothing is read if the pattern is longer than the text (No), or if `k` is at least its
    /// length, so that every alignment is within `k` (the witness is 0).
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPattern`]; [`Error::Read`] if a source fails; [`Error::LimitExceeded`] if the
    /// call needs more work or memory than the options allow; and [`Error::OutOfRange`] for a text
    /// of 2⁶⁰ symbols or more (2²⁸ on 32-bit targets).
    pub fn test<P, T>(&self, pattern: P, text: T) -> Result<Outcome>
    where
        P: SymbolSource,
        T: SymbolSource<Symbol = P::Symbol>,
    {
        let report = self.run(&pattern, &text, Goal::Any)?;
        Ok(Outcome {
            witness: report.starts.first().copied(),
            symbols_read: report.symbols_read,
            engine: report.engine,
        })
    }

    /// Lists every occurrence within the tolerance, and no alignment beyond `k` (Problem 1.8).
    ///
    /// # Errors
    ///
    /// As [`test`](Self::test), and [`Error::Unsupported`] for the adaptive engine.
    pub fn report<P, T>(&self, pattern: P, text: T) -> Result<Report>
    where
        P: SymbolSource,
        T: SymbolSource<Symbol = P::Symbol>,
    {
        if self.options.engine == TesterEngine::Adaptive {
            return Err(self.options.engine.unsupported("it cannot report"));
        }
        self.run(&pattern, &text, Goal::All)
    }

    /// Runs Algorithm 1 once, as strong as the non-adaptive engine runs it, whichever engine is set.
    ///
    /// No step visits every alignment: the time is within a logarithm of the symbols read.
    ///
    /// # Errors
    ///
    /// As [`test`](Self::test).
    pub fn candidates<P, T>(&self, pattern: P, text: T) -> Result<CandidateSet>
    where
        P: SymbolSource,
        T: SymbolSource<Symbol = P::Symbol>,
    {
        let problem = self.problem(pattern.length(), text.length(), Goal::Any)?;
        let mut input = Input::new(&pattern, &text, self.options.meter());
        self.execute_once(&mut input, problem)
    }

    /// The positions that [`test`](Self::test) reads from any pattern and text of these lengths.
    ///
    /// A call that succeeds reads all of them and no others, so they can be fetched beforehand.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] unless the engine is [`NonAdaptive`](TesterEngine::NonAdaptive) or
    /// [`Folklore`](TesterEngine::Folklore), and otherwise as [`test`](Self::test).
    pub fn positions(&self, pattern_len: usize, text_len: usize) -> Result<Positions> {
        self.list_positions(pattern_len, text_len, Goal::Any)
    }

    /// Like [`positions`](Self::positions), for [`report`](Self::report). The two differ only with
    /// a tolerance or the paper's constants.
    ///
    /// # Errors
    ///
    /// As [`positions`](Self::positions).
    pub fn report_positions(&self, pattern_len: usize, text_len: usize) -> Result<Positions> {
        self.list_positions(pattern_len, text_len, Goal::All)
    }

    fn rng(&self) -> StdRng {
        // Callers often make their input from the same seed, and it must not predict the sample.
        StdRng::seed_from_u64(self.seed ^ u64::from_be_bytes(*b"a tester"))
    }

    /// `None` if there is no alignment. The problem's thresholds are cut to below `m`.
    fn problem(&self, m: usize, n: usize, goal: Goal) -> Result<Option<Problem>> {
        if m == 0 {
            return Err(Error::EmptyPattern);
        }
        if m <= n && n >= LENGTH_LIMIT {
            return Err(Error::OutOfRange {
                what: "text length",
                value: n,
                limit: LENGTH_LIMIT,
            });
        }
        Ok((m <= n).then(|| Problem {
            shape: Shape { m, n },
            k: self.k.min(m - 1),
            tolerance: self.options.tolerance.min(m - 1),
            goal,
            constants: self.options.constants,
            confidence: std::f64::consts::LN_2 - self.options.failure_probability.ln(),
        }))
    }

    /// The steps that `Auto` may spend before exact search is the cheaper way.
    fn sampling_budget(&self, shape: Shape) -> f64 {
        self.options.sampling_budget * (shape.m + shape.n) as f64
    }

    fn first_engine(&self, problem: Option<&Problem>) -> TesterEngine {
        if self.options.engine != TesterEngine::Auto {
            return self.options.engine;
        }
        let Some(problem) = problem.filter(|problem| self.k < problem.shape.m) else {
            return TesterEngine::Exact;
        };
        let engine = sampling_engine(problem);
        if least_cost(problem, engine) > self.sampling_budget(problem.shape) {
            return TesterEngine::Exact;
        }
        engine
    }

    fn run<S: Symbol>(&self, pattern: Source<S>, text: Source<S>, goal: Goal) -> Result<Report> {
        let problem = self.problem(pattern.length(), text.length(), goal)?;
        let mut input = Input::new(pattern, text, self.options.meter());
        let mut engine = self.first_engine(problem.as_ref());
        let starts = match problem {
            None => Vec::new(),
            Some(problem) if self.k >= problem.shape.m => {
                let count = match goal {
                    Goal::Any => 1,
                    Goal::All => problem.shape.alignments(),
                };
                input
                    .meter
                    .fit((count - 1) as f64 * size_of::<usize>() as f64)?;
                (0..count).collect()
            }
            Some(problem) => self.solve(&mut input, &problem, &mut engine)?,
        };
        Ok(Report {
            starts,
            symbols_read: input.meter.symbols_read,
            engine,
        })
    }

    /// Runs `engine`, and changes it if `Auto` hands over.
    fn solve<S: Symbol>(
        &self,
        input: &mut Input<'_, S>,
        problem: &Problem,
        engine: &mut TesterEngine,
    ) -> Result<Vec<usize>> {
        let rng = &mut self.rng();
        let is_auto = self.options.engine == TesterEngine::Auto;
        let can_search = is_auto && exact::check(input, problem).is_ok();
        if is_auto && !can_search {
            *engine = sampling_engine(problem);
        }
        if *engine != TesterEngine::Exact {
            let limit = input.meter.work_limit;
            if can_search {
                let spare = limit.saturating_sub((problem.shape.m + problem.shape.n) as u64);
                input.meter.work_limit = spare.min(self.sampling_budget(problem.shape) as u64);
            }
            match sample(input, problem, *engine, rng) {
                Err(Error::LimitExceeded { .. }) if can_search => {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("handed over", 1);
                    (input.meter.work_limit, input.meter.held_bytes) = (limit, 0);
                    *engine = TesterEngine::Exact;
                }
                result => return result,
            }
        }
        exact::run(input, problem, rng)
    }

    fn execute_once(
        &self,
        strings: &mut dyn Strings,
        problem: Option<Problem>,
    ) -> Result<CandidateSet> {
        let Some(problem) = problem else {
            return Ok(CandidateSet::new(Starts::listed(Vec::new()), None, 0));
        };
        let (shape, layout) = (problem.shape, non_adaptive::LAYOUT);
        let strength = Plan::voting(&problem).strength;
        strings.meter().afford(strength.cost(shape, layout))?;
        let grid = strength.draw(shape, 0, layout, strings.meter(), &mut self.rng())?;
        let starts = Scan::new(&grid, strings)?.finish(strings)?;
        let symbols_read = strings.meter().symbols_read;
        Ok(CandidateSet::new(starts, Some(grid), symbols_read))
    }

    fn list_positions(&self, m: usize, n: usize, goal: Goal) -> Result<Positions> {
        let plan = match self.options.engine {
            TesterEngine::NonAdaptive => Plan::voting,
            TesterEngine::Folklore => Plan::folklore,
            engine => return Err(engine.unsupported("its reads depend on the input")),
        };
        let Some(problem) = self.problem(m, n, goal)?.filter(|_| self.k < m) else {
            return Ok(Positions::default());
        };
        let (meter, rng) = (&mut self.options.meter(), &mut self.rng());
        let (pattern, text) = non_adaptive::positions(&problem, &plan(&problem), meter, rng)?;
        Ok(Positions { pattern, text })
    }
}

/// The regime that `Auto` samples in.
fn sampling_engine(problem: &Problem) -> TesterEngine {
    let is_plain = problem.tolerance == 0 && problem.goal == Goal::Any;
    if is_plain && problem.shape.alignments() <= problem.shape.n / ADAPTIVE_RATIO {
        TesterEngine::Adaptive
    } else if problem.constants == Constants::Paper {
        TesterEngine::NonAdaptive
    } else {
        TesterEngine::Filter
    }
}

/// What the engine from [`sampling_engine`] reads from a hard input, without the logarithms that
/// only running it can tell.
fn least_cost(problem: &Problem, engine: TesterEngine) -> f64 {
    let (n, alignments) = (problem.shape.n as f64, problem.shape.alignments() as f64);
    match (problem.constants, engine) {
        (Constants::Paper, TesterEngine::Adaptive) => {
            adaptive::paper_panel(problem.shape) * n / problem.far_distance()
        }
        (Constants::Paper, _) => Plan::voting(problem).reads(problem),
        (Constants::Practical, _) => {
            2.0 * (alignments * problem.mismatch_spacing()).sqrt()
                + n / problem.far_distance()
                + Verifier::new(problem).cost_to_accept()
        }
    }
}

/// Runs one of the four engines that sample.
fn sample(
    strings: &mut dyn Strings,
    problem: &Problem,
    engine: TesterEngine,
    rng: &mut StdRng,
) -> Result<Vec<usize>> {
    // No tester can do with much less (Theorem 1.4), so a hopeless request ends here.
    let n = problem.shape.n as f64;
    strings.meter().afford(n / problem.far_distance())?;
    match engine {
        TesterEngine::Adaptive => Ok(Vec::from_iter(adaptive::run(strings, problem, rng)?)),
        TesterEngine::NonAdaptive => {
            non_adaptive::run(strings, problem, &Plan::voting(problem), rng)
        }
        TesterEngine::Folklore => {
            non_adaptive::run(strings, problem, &Plan::folklore(problem), rng)
        }
        _ => filter::run(strings, problem, rng),
    }
}
