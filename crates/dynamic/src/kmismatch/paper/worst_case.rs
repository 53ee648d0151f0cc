//! Theorem 11: the bounds of Proposition 10 for every single update.
//!
//! While one state of a block serves, the next is built from a snapshot, a few steps in each update.
//! It then catches up on what has changed since, and takes over after `k / 2` updates.
//!
//! The paper divides the worst case of a rebuild among the updates. That constant is so large that
//! nearly every rebuild would end within its first update. We divide the steps that the last rebuild
//! took, and speed up geometrically if they run out, so an update takes a constant times its fair
//! share of the true number. The backlog holds net changes, not each update.

use std::ops::Range;

use nearmatch_primitives::Symbol;

use super::epochs::Serving;
use super::rebuild::Rebuild;
use super::strings::{Exact, Mirror, metered};
use super::touched;
use crate::Result;
use crate::journal::Journal;
use crate::kmismatch::block::Block;
use crate::kmismatch::engine::{Edit, LetterEngine, Letters, Side, Strings};
use crate::kmismatch::options::KMismatchOptions;

/// An epoch has at least two updates.
const MIN_SLACK: usize = 4;
/// A rebuild that is overdue grows by a factor of about `e` to this power over a whole epoch.
const HASTE: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct WorstCase<S: Symbol> {
    serving: Serving<S>,
    successors: Vec<Successor<S>>,
}

/// The next state of a block.
#[derive(Clone, Debug)]
struct Successor<S: Symbol> {
    progress: Progress<S>,
    /// The updates since the snapshot.
    age: usize,
    steps: usize,
    /// The steps that the last rebuild took.
    expected_steps: usize,
    backlog: Backlog<S>,
}

#[derive(Clone, Debug)]
enum Progress<S: Symbol> {
    Building {
        frozen: Exact<S>,
        rebuild: Rebuild<S>,
    },
    CatchingUp(Block<S>),
}

/// How the strings differ from those that the next state knows.
#[derive(Clone, Debug)]
struct Backlog<S> {
    pattern: Journal<S>,
    /// Counted from `origin`, where the block begins.
    text: Journal<S>,
    origin: usize,
}

impl<S: Symbol> WorstCase<S> {
    pub(super) fn new(
        strings: Strings<'_, S>,
        k: usize,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        // A snapshot adds a few dozen symbols to the grammar.
        let block_bytes = size_of::<Successor<S>>() + 1024;
        let mut serving = Serving::new(strings, k, k.max(MIN_SLACK), block_bytes, options)?;
        let mut successors = Vec::with_capacity(serving.blocks.count());
        for block in 0..serving.blocks.count() {
            let (state, steps) = serving.rebuild(block);
            serving.states.push(state);
            successors.push(Successor::new(&serving, block, steps));
        }
        Ok(Self {
            serving,
            successors,
        })
    }
}

impl<S: Symbol> LetterEngine<S> for WorstCase<S> {
    fn update(&mut self, strings: Strings<'_, S>, edit: Edit<S>) {
        let serving = &mut self.serving;
        serving.mirror.write(edit);
        // A state is built for one epoch and serves for the next, which together spend the slack.
        let epoch = serving.slack / 2;
        for block in touched(serving.blocks, &edit) {
            serving.states[block].update(&strings, edit);
            let successor = &mut self.successors[block];
            successor.age += 1;
            successor.backlog.record(edit);
            successor.build(epoch);
            successor.catch_up(strings, epoch);
            if successor.age == epoch {
                let next = Successor::new(serving, block, successor.steps);
                let Progress::CatchingUp(state) = std::mem::replace(successor, next).progress
                else {
                    unreachable!("a rebuild ends by its deadline");
                };
                serving.states[block] = state;
                #[cfg(test)]
                nearmatch_tests::tally::add("handovers", 1);
            }
        }
    }

    fn distance(&self, _: Strings<'_, S>, start: usize) -> Option<usize> {
        self.serving.distance(start)
    }

    fn matches(
        &self,
        _: Strings<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        self.serving.matches(starts, report);
    }

    fn memory_bytes(&self) -> usize {
        let successors = self.successors.iter().map(|successor| {
            let Backlog { pattern, text, .. } = &successor.backlog;
            let progress = match &successor.progress {
                Progress::Building { rebuild, .. } => rebuild.memory_bytes(),
                Progress::CatchingUp(state) => state.memory_bytes(),
            };
            size_of_val(successor) + progress + pattern.memory_bytes() + text.memory_bytes()
        });
        self.serving.memory_bytes() + successors.sum::<usize>()
    }

    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>> {
        Box::new(self.clone())
    }
}

impl<S: Symbol> Successor<S> {
    fn new(serving: &Serving<S>, block: usize, expected_steps: usize) -> Self {
        let span = serving.blocks.span(block);
        Self {
            backlog: Backlog {
                pattern: Journal::default(),
                text: Journal::default(),
                origin: span.start,
            },
            progress: Progress::Building {
                frozen: serving.mirror.freeze(span),
                rebuild: serving.begin_rebuild(block),
            },
            age: 0,
            steps: 0,
            expected_steps,
        }
    }

    /// Takes this update's share of the rebuild, which is planned for five eighths of the epoch and
    /// has to end within seven.
    fn build(&mut self, epoch: usize) {
        let Progress::Building { frozen, rebuild } = &mut self.progress else {
            return;
        };
        let (planned, deadline) = ((5 * epoch).div_ceil(8), epoch - epoch / 8);
        let steady = (self.expected_steps + self.expected_steps / 8).div_ceil(planned);
        let share = if self.age >= deadline {
            usize::MAX
        } else if self.age > planned {
            #[cfg(test)]
            nearmatch_tests::tally::add("hastened rebuilds", 1);
            steady.max(self.steps.saturating_mul(HASTE) / epoch)
        } else {
            steady
        };
        let (pattern, text) = metered(frozen.fragments(0..usize::MAX));
        let built = (0..share).find_map(|_| {
            self.steps += 1;
            rebuild.step(pattern, text)
        });
        #[cfg(test)]
        nearmatch_tests::tally::add("paused rebuilds", usize::from(built.is_none()));
        if let Some(state) = built {
            self.progress = Progress::CatchingUp(state);
        }
    }

    /// Passes on enough of the backlog that none is left at the end of the epoch.
    fn catch_up(&mut self, strings: Strings<'_, S>, epoch: usize) {
        let Progress::CatchingUp(state) = &mut self.progress else {
            return;
        };
        let waiting = self.backlog.pattern.len() + self.backlog.text.len();
        for _ in 0..=waiting / (epoch - self.age + 1) {
            let Some(edit) = self.backlog.pop() else {
                break;
            };
            let backlog = &self.backlog;
            state.update(&Lagging { strings, backlog }, edit);
            #[cfg(test)]
            nearmatch_tests::tally::add("replayed updates", 1);
        }
    }
}

impl<S: Symbol> Backlog<S> {
    fn record(&mut self, edit: Edit<S>) {
        match edit.side {
            Side::Pattern => self.pattern.record(edit.position, edit.old, edit.new),
            Side::Text => (self.text).record(edit.position - self.origin, edit.old, edit.new),
        }
    }

    /// Takes out one change.
    fn pop(&mut self) -> Option<Edit<S>> {
        let (side, origin, change) = match self.pattern.changes().last() {
            Some(change) => (Side::Pattern, 0, *change),
            None => (Side::Text, self.origin, *self.text.changes().last()?),
        };
        let (position, old, new) = (origin + change.position(), change.old, change.new);
        // Writing the old letter back is how a journal forgets a position.
        self.record(Edit {
            side,
            position,
            old: new,
            new: old,
        });
        Some(Edit {
            side,
            position,
            old,
            new,
        })
    }
}

/// The strings without the changes that are still in the backlog.
struct Lagging<'a, S> {
    strings: Strings<'a, S>,
    backlog: &'a Backlog<S>,
}

impl<S: Symbol> Letters<S> for Lagging<'_, S> {
    fn pattern_len(&self) -> usize {
        self.strings.pattern.len()
    }

    fn pattern(&self, position: usize) -> S {
        old_letter(&self.backlog.pattern, position).unwrap_or(self.strings.pattern[position])
    }

    fn text(&self, position: usize) -> S {
        let offset = position - self.backlog.origin;
        old_letter(&self.backlog.text, offset).unwrap_or(self.strings.text[position])
    }
}

fn old_letter<S: Symbol>(journal: &Journal<S>, position: usize) -> Option<S> {
    Some(journal.within(position..position + 1).first()?.old)
}
