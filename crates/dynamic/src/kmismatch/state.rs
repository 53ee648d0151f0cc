//! The engine at work, whichever it is.

use std::ops::Range;

use nearmatch_primitives::Symbol;

use super::engine::{LetterEngine, Strings};
use super::options::{KMismatchEngine, KMismatchOptions};
use super::periodic::MAX_PATTERN_LEN;
use super::profile::Profile;
use super::table::{Table, counter_bytes};
use super::tracked::{Outlook, Tracked};
use super::view::{View, Write};
use crate::error::check_limit;
use crate::{Error, Result};

/// What an engine keeps beside the two strings.
#[derive(Clone, Debug)]
#[repr(u8)] // A plain tag is quicker to test than a niche.
pub(super) enum State<S: Symbol> {
    Direct,
    Table(Table<S>),
    Tracked(Tracked<S>),
    Letters(KMismatchEngine, Box<dyn LetterEngine<S>>),
}

impl<S: Symbol> State<S> {
    /// Builds an engine. `Auto` starts as `Direct`.
    pub(super) fn new(
        engine: KMismatchEngine,
        view: View<'_, S>,
        options: &KMismatchOptions,
    ) -> Result<Self> {
        let m = view.pattern.len();
        match engine {
            KMismatchEngine::Auto | KMismatchEngine::Direct => return Ok(Self::Direct),
            KMismatchEngine::Tracked | KMismatchEngine::Periodic => {
                options.check_memory(Outlook::predicted(&Profile::new(view)).bytes as u128)?;
                let tracked = Tracked::new(view, engine == KMismatchEngine::Periodic);
                options.check_memory(tracked.memory_bytes() as u128)?;
                return Ok(Self::Tracked(tracked));
            }
            _ => check_limit("pattern length", m as u128, MAX_PATTERN_LEN as u128)?,
        }
        if engine == KMismatchEngine::Table {
            let counters = view.alignments() as u128 * counter_bytes(m, view.alignments()) as u128;
            options.check_memory(counters + m as u128 * size_of::<S>() as u128)?;
            return Ok(Self::Table(Table::new(view)));
        }
        let strings = view.letters().ok_or(no_classes(engine))?;
        let letters = super::paper::build(engine, strings, view.k, options)?;
        Ok(Self::Letters(engine, letters))
    }

    /// The engine that does the work now.
    pub(super) fn engine(&self) -> KMismatchEngine {
        match self {
            Self::Direct => KMismatchEngine::Direct,
            Self::Table(_) => KMismatchEngine::Table,
            Self::Tracked(tracked) if tracked.has_periodic_block() => KMismatchEngine::Periodic,
            Self::Tracked(_) => KMismatchEngine::Tracked,
            Self::Letters(engine, _) => *engine,
        }
    }

    /// Takes in a write that `view` already shows.
    #[inline]
    pub(super) fn update(&mut self, view: View<'_, S>, write: Write<'_, S>) {
        match (self, write) {
            (Self::Direct, _) => {}
            (Self::Table(table), _) => table.update(view, write),
            (Self::Tracked(tracked), _) => tracked.update(view, write),
            (Self::Letters(_, engine), Write::Letter(edit)) => engine.update(letters(view), edit),
            (Self::Letters(..), Write::Class { .. }) => unreachable!("classes are refused first"),
        }
    }

    #[inline(always)]
    pub(super) fn distance(&self, view: View<'_, S>, start: usize) -> Option<usize> {
        let unpinned = match self {
            Self::Direct => return view.pattern.distance_within(&view.text[start..], view.k),
            Self::Table(table) => table.distance(start)?,
            Self::Tracked(tracked) => tracked.distance(start)?,
            Self::Letters(_, engine) => engine.distance(letters(view), start)?,
        };
        ((unpinned <= view.k) & (view.pattern.pinned().is_empty() || view.pins_hold(start)))
            .then_some(unpinned)
    }

    /// The positions of the pattern that mismatch at an alignment that is a match.
    pub(super) fn mismatches(&self, view: View<'_, S>, start: usize) -> Vec<usize> {
        match (self, view.letters()) {
            (Self::Letters(_, engine), Some(strings)) => engine.mismatches(strings, start),
            (_, Some(strings)) => strings.mismatches(start),
            (_, None) => (0..view.pattern.len())
                .filter(|&at| !view.pattern.accepts(at, view.text[start + at]))
                .collect(),
        }
    }

    /// Reports the matches among `starts` in ascending order.
    pub(super) fn matches(
        &self,
        view: View<'_, S>,
        starts: Range<usize>,
        report: &mut dyn FnMut(usize, usize),
    ) {
        let mut pinned = |start, distance| {
            if view.pins_hold(start) {
                report(start, distance);
            }
        };
        match self {
            Self::Direct => view.search(starts, report),
            Self::Table(table) => table.matches(starts, view.k, &mut pinned),
            Self::Tracked(tracked) => tracked.matches(starts, view.k, &mut pinned),
            Self::Letters(_, engine) => engine.matches(letters(view), starts, &mut pinned),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        match self {
            Self::Direct => 0,
            Self::Table(table) => table.memory_bytes(),
            Self::Tracked(tracked) => tracked.memory_bytes(),
            Self::Letters(_, engine) => engine.memory_bytes(),
        }
    }
}

/// The refusal of a class by an engine that compares plain letters.
pub(super) fn no_classes(engine: KMismatchEngine) -> Error {
    Error::Unsupported {
        engine: engine.name(),
        reason: "the pattern has a class of letters",
    }
}

#[inline]
fn letters<S: Symbol>(view: View<'_, S>) -> Strings<'_, S> {
    view.letters().expect("classes are refused first")
}
