//! A model that keeps every distance by plain loops, and a structure that is run beside it.

use nearmatch_primitives::Symbol;
use nearmatch_tests::oracle;

use crate::{DynamicKMismatch, KMismatchOptions, KMismatchUpdate, LetterClass, Pattern};

/// `(start, before, after)`.
pub(super) type Change = (usize, Option<usize>, Option<usize>);

#[derive(Clone, Debug)]
pub(super) struct Model<S> {
    pub(super) pattern: Vec<LetterClass<S>>,
    pub(super) text: Vec<S>,
    pinned: Vec<usize>,
    k: usize,
    distances: Vec<usize>,
}

impl<S: Symbol> Model<S> {
    pub(super) fn new(pattern: &Pattern<S>, text: &[S], k: usize) -> Self {
        let classes: Vec<_> = (0..).map_while(|at| pattern.class(at)).collect();
        let accepts = |at: usize, letter: &S| classes[at].contains(*letter);
        let distances = match pattern.letters() {
            Some(letters) => oracle::distances(letters, text),
            None => (oracle::class_matches(classes.len(), accepts, text, usize::MAX).iter())
                .map(|hit| hit.1)
                .collect(),
        };
        Self {
            pattern: classes,
            text: text.to_vec(),
            pinned: pattern.pinned().to_vec(),
            k,
            distances,
        }
    }

    pub(super) fn apply(&mut self, update: &KMismatchUpdate<S>) {
        let correct = |distance: &mut usize, matched: bool, matches: bool| {
            *distance = *distance + usize::from(matched) - usize::from(matches);
        };
        let (at, class) = match *update {
            KMismatchUpdate::Text(at, new) => {
                let old = std::mem::replace(&mut self.text[at], new);
                for (class, start) in self.pattern.iter().zip((0..=at).rev()) {
                    if let Some(distance) = self.distances.get_mut(start) {
                        correct(distance, class.contains(old), class.contains(new));
                    }
                }
                return;
            }
            KMismatchUpdate::Pattern(at, letter) => (at, letter.into()),
            KMismatchUpdate::PatternClass(at, ref class) => (at, class.clone()),
        };
        let old = std::mem::replace(&mut self.pattern[at], class.clone());
        for (distance, &letter) in self.distances.iter_mut().zip(self.text.iter().skip(at)) {
            correct(distance, old.contains(letter), class.contains(letter));
        }
    }

    pub(super) fn mismatches(&self, start: usize) -> impl Iterator<Item = usize> {
        (0..self.pattern.len()).filter(move |&at| !self.pattern[at].contains(self.text[start + at]))
    }

    /// The answer at each alignment.
    pub(super) fn answers(&self) -> Vec<Option<usize>> {
        let pins_hold = |start: usize| {
            (self.pinned.iter()).all(|&at| self.pattern[at].contains(self.text[start + at]))
        };
        (self.distances.iter().enumerate())
            .map(|(start, &distance)| (distance <= self.k && pins_hold(start)).then_some(distance))
            .collect()
    }

    /// Applies updates and returns their net changes.
    pub(super) fn changes(&mut self, updates: &[KMismatchUpdate<S>]) -> Vec<Change> {
        let before = self.answers();
        updates.iter().for_each(|update| self.apply(update));
        (before.into_iter().zip(self.answers()).enumerate())
            .filter(|(_, (before, after))| before != after)
            .map(|(start, (before, after))| (start, before, after))
            .collect()
    }
}

/// A structure that has to agree with the model.
#[derive(Clone, Debug)]
pub(super) struct Checked<S: Symbol> {
    pub(super) structure: DynamicKMismatch<S>,
    pub(super) model: Model<S>,
}

impl<S: Symbol> Checked<S> {
    pub(super) fn new(
        pattern: Pattern<S>,
        text: &[S],
        k: usize,
        options: KMismatchOptions,
    ) -> Self {
        let checked = Self {
            model: Model::new(&pattern, text, k),
            structure: DynamicKMismatch::from_pattern(pattern, text, k, options).unwrap(),
        };
        checked.check(1);
        checked
    }

    pub(super) fn apply(&mut self, update: KMismatchUpdate<S>) {
        self.model.apply(&update);
        self.structure.apply(&[update]).unwrap();
    }

    pub(super) fn apply_with_changes(&mut self, updates: &[KMismatchUpdate<S>]) {
        let changes = self.structure.apply_with_changes(updates).unwrap();
        let changes: Vec<Change> = changes
            .iter()
            .map(|c| (c.start, c.before, c.after))
            .collect();
        assert_eq!(
            changes,
            self.model.changes(updates),
            "{}",
            self.structure.engine()
        );
    }

    /// Compares the list of matches, and the answer at every `step`-th alignment.
    pub(super) fn check(&self, step: usize) {
        let (answers, engine) = (self.model.answers(), self.structure.engine());
        let expected = (0..)
            .zip(&answers)
            .filter_map(|(start, d)| Some((start, (*d)?)));
        let found = self
            .structure
            .matches()
            .map(|hit| (hit.start, hit.distance));
        assert_eq!(
            found.collect::<Vec<_>>(),
            expected.collect::<Vec<_>>(),
            "{engine}"
        );
        assert_eq!(self.structure.alignments(), answers.len());
        for (start, &answer) in answers.iter().enumerate().step_by(step) {
            assert_eq!(
                self.structure.distance(start),
                Ok(answer),
                "{engine} at {start}"
            );
        }
    }
}
