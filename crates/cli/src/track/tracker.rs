//! The library structures behind `track`: one for all patterns, or one each if an engine is forced.

use std::sync::Mutex;

use nearmatch_dynamic::{
    DynamicKMismatch, DynamicMultiKMismatch, Error, KMismatchEngine, KMismatchOptions,
    KMismatchUpdate, LetterClass, MatchChange, MultiMatchChange, Pattern, Result,
};

use crate::output::lock;

/// The bytes that a forced engine's copies of the text may take together.
const FORCED_COPIES_LIMIT: u128 = 1 << 30;

/// What happened to the site of a probe at `start` in the text.
pub(super) struct Change {
    pub(super) probe: usize,
    pub(super) start: usize,
    pub(super) before: Option<usize>,
    pub(super) after: Option<usize>,
}

/// All records lie end to end in one text. The methods append the changes that they find.
pub(super) enum Tracker {
    Shared(Box<DynamicMultiKMismatch<u8>>),
    Forced {
        text: Vec<u8>,
        structures: Mutex<Vec<DynamicKMismatch<u8>>>,
    },
}

impl Tracker {
    pub(super) fn new(
        patterns: Vec<Pattern<u8>>,
        text: Vec<u8>,
        k: usize,
        engine: KMismatchEngine,
    ) -> Result<Self> {
        if engine == KMismatchEngine::Auto {
            return Ok(Self::Shared(Box::new(DynamicMultiKMismatch::new(
                patterns,
                [text],
                k,
            ))));
        }
        let needed = patterns.len() as u128 * text.len() as u128;
        if needed > FORCED_COPIES_LIMIT {
            let what = "bytes for a forced engine's copy of the file for each pattern and strand";
            return Err(Error::LimitExceeded {
                what,
                needed,
                limit: FORCED_COPIES_LIMIT,
            });
        }
        let options = || KMismatchOptions::default().engine(engine);
        let build = |pattern| DynamicKMismatch::from_pattern(pattern, &text, k, options());
        let structures = Mutex::new(patterns.into_iter().map(build).collect::<Result<_>>()?);
        Ok(Self::Forced { text, structures })
    }

    pub(super) fn text(&self) -> &[u8] {
        match self {
            Self::Shared(shared) => &shared.records()[0],
            Self::Forced { text, .. } => text,
        }
    }

    /// Finds what [`Self::set_text`] would, and leaves the text as it is.
    pub(super) fn preview_text(
        &self,
        start: usize,
        letters: &[u8],
        changes: &mut Vec<Change>,
    ) -> Result<()> {
        match self {
            Self::Shared(shared) => changes.extend(
                shared
                    .preview_text(0, start, letters)?
                    .into_iter()
                    .map(of_many),
            ),
            // The library's preview would search, and leave the forced engine idle.
            Self::Forced { text, structures } => {
                let (write, undo) = (
                    writing(start, letters),
                    writing(start, &text[start..][..letters.len()]),
                );
                for (probe, structure) in lock(structures).iter_mut().enumerate() {
                    changes.extend(of_one(probe, structure.apply_with_changes(&write)?));
                    structure.apply(&undo)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn set_text(
        &mut self,
        start: usize,
        letters: &[u8],
        changes: &mut Vec<Change>,
    ) -> Result<()> {
        match self {
            Self::Shared(shared) => {
                changes.extend(shared.set_text(0, start, letters)?.into_iter().map(of_many))
            }
            Self::Forced { text, structures } => {
                let write = writing(start, letters);
                for (probe, structure) in lock(structures).iter_mut().enumerate() {
                    changes.extend(of_one(probe, structure.apply_with_changes(&write)?));
                }
                text[start..][..letters.len()].copy_from_slice(letters);
            }
        }
        Ok(())
    }

    pub(super) fn set_pattern(
        &mut self,
        probe: usize,
        position: usize,
        class: LetterClass<u8>,
        changes: &mut Vec<Change>,
    ) -> Result<()> {
        match self {
            Self::Shared(shared) => changes.extend(
                shared
                    .set_pattern(probe, position, class)?
                    .into_iter()
                    .map(of_many),
            ),
            Self::Forced { structures, .. } => {
                let write = [KMismatchUpdate::PatternClass(position, class)];
                changes.extend(of_one(
                    probe,
                    lock(structures)[probe].apply_with_changes(&write)?,
                ));
            }
        }
        Ok(())
    }
}

fn writing(start: usize, letters: &[u8]) -> Vec<KMismatchUpdate<u8>> {
    (start..)
        .zip(letters)
        .map(|(position, &letter)| KMismatchUpdate::Text(position, letter))
        .collect()
}

fn of_many(change: MultiMatchChange) -> Change {
    let MultiMatchChange {
        pattern,
        start,
        before,
        after,
        ..
    } = change;
    Change {
        probe: pattern,
        start,
        before,
        after,
    }
}

fn of_one(probe: usize, changes: Vec<MatchChange>) -> impl Iterator<Item = Change> {
    changes.into_iter().map(
        move |MatchChange {
                  start,
                  before,
                  after,
                  ..
              }| Change {
            probe,
            start,
            before,
            after,
        },
    )
}
