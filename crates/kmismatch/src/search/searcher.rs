//! The search for one pattern.

use std::io::{self, Read};
use std::sync::OnceLock;

use super::cursor::{Buffered, Cursor};
use super::plan::plan;
use super::reader::ReaderMatches;
use super::stage::Stage;
use crate::{Engine, Pattern, Result, Symbol};

/// An alignment at which the pattern is within the distance asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Match {
    /// The position in the text of the pattern's first letter.
    pub start: usize,
    /// The number of mismatches.
    pub distance: usize,
}

/// All matches of `pattern` in `text` with at most `k` mismatches, by ascending start.
///
/// # Errors
/// [`Error::EmptyPattern`](crate::Error::EmptyPattern).
pub fn find_all<S: Symbol>(pattern: &[S], text: &[S], k: usize) -> Result<Vec<Match>> {
    Ok(Searcher::new(pattern, k)?.find_iter(text).collect())
}

/// Finds a pattern with at most `k` mismatches, in any number of texts.
///
/// Each engine's tables are built when a search first needs them, and kept. A search's own memory
/// depends on the pattern, not on the text or the number of matches.
///
/// ```
/// use nearmatch_kmismatch::{Engine, Match, Searcher};
///
/// let searcher = Searcher::new(b"GATTC", 1)?;
/// assert_eq!(searcher.engine(), Engine::BitParallel);
/// let found: Vec<Match> = searcher.find_iter(b"TATTCGATTC").collect();
/// assert_eq!(found, [Match { start: 0, distance: 1 }, Match { start: 5, distance: 0 }]);
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Searcher<S> {
    pattern: Pattern<S>,
    k: usize,
    is_auto: bool,
    plan: Vec<Engine>,
    /// For each engine of the plan.
    stages: Vec<LazyStage<S>>,
}

#[derive(Clone, Debug, Default)]
struct LazyStage<S> {
    nanos_per_start: f64,
    prepared: OnceLock<Stage<S>>,
}

impl<S: Symbol> Searcher<S> {
    /// A searcher that picks its engines itself.
    ///
    /// # Errors
    /// [`Error::EmptyPattern`](crate::Error::EmptyPattern).
    pub fn new(pattern: &[S], k: usize) -> Result<Self> {
        Self::with_engine(pattern, k, Engine::Auto)
    }

    /// A searcher that runs the given engine, whatever the text.
    ///
    /// # Errors
    /// [`Error::EmptyPattern`](crate::Error::EmptyPattern).
    pub fn with_engine(pattern: &[S], k: usize, engine: Engine) -> Result<Self> {
        Self::from_pattern(Pattern::new(pattern)?, k, engine)
    }

    /// A searcher for a pattern that may have letter classes and pinned positions.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) if the engine cannot run on a pattern
    /// with these classes.
    pub fn from_pattern(pattern: Pattern<S>, k: usize, engine: Engine) -> Result<Self> {
        let is_auto = engine == Engine::Auto;
        let (plan, stages) = if is_auto {
            let lazy = |nanos_per_start| LazyStage {
                nanos_per_start,
                prepared: OnceLock::new(),
            };
            let choices = plan(&pattern, k).into_iter();
            choices
                .map(|choice| (choice.engine, lazy(choice.nanos_per_start)))
                .unzip()
        } else {
            Stage::check(engine, &pattern, k)?;
            (vec![engine], vec![LazyStage::default()])
        };
        Ok(Self {
            pattern,
            k,
            is_auto,
            plan,
            stages,
        })
    }

    /// The matches in `text` by ascending start, found a block at a time as they are asked for.
    pub fn find_iter<'a>(
        &'a self,
        text: &'a [S],
    ) -> impl Iterator<Item = Match> + Clone + Send + Sync + 'a {
        let mut matches = Buffered::new(Cursor::new(self));
        std::iter::from_fn(move || matches.next(text, usize::MAX))
    }

    /// The pattern.
    pub fn pattern(&self) -> &Pattern<S> {
        &self.pattern
    }

    /// The most mismatches that a match may have.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The engine that a search starts with. It is never [`Engine::Auto`].
    pub fn engine(&self) -> Engine {
        self.plan[0]
    }

    /// The engines that a search may use. Each hands over to the next while it is losing.
    pub fn plan(&self) -> &[Engine] {
        &self.plan
    }

    pub(super) fn is_auto(&self) -> bool {
        self.is_auto
    }

    pub(super) fn nanos_per_start(&self, level: usize) -> f64 {
        self.stages[level].nanos_per_start
    }

    pub(super) fn stage(&self, level: usize) -> &Stage<S> {
        let prepare = || Stage::new(self.plan[level], &self.pattern, self.k);
        self.stages[level].prepared.get_or_init(prepare)
    }
}

impl Searcher<u8> {
    /// Like [`find_iter`](Self::find_iter), for a text of any length that is read as it is needed.
    ///
    /// The reader needs no buffer of its own. It is read a few hundred kilobytes at a time, so a
    /// slow stream's matches come in bursts. If it fails, the matches in the bytes read so far come
    /// first, then the error, and then nothing.
    pub fn find_in_reader<R: Read>(&self, reader: R) -> impl Iterator<Item = io::Result<Match>> {
        ReaderMatches::new(Cursor::new(self), reader)
    }
}
