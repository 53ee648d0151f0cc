//! The two bounded searches for a center: Algorithms 1 and 3 of the paper.
//!
//! Both start from the word that is farthest from the origin, and may change `d` of its positions.
//! Both give up a branch once a word is too far for the changes that are left. That also bounds the
//! branching, for which the paper first looks for a far pair of words.

use std::ops::Range;

use nearmatch_primitives::Symbol;

use super::ClosestStringEngine;
use super::candidate::Candidate;
use super::deviations::Entry;
use super::dictionary::Dictionary;
use super::far_words::{FarWords, Wanted, Work};
use super::word_set::WordSet;
use crate::Result;

/// What a search leaves behind, kept between queries.
#[derive(Clone, Debug)]
pub(super) struct Findings<S> {
    /// After a success, the center.
    pub(super) candidate: Candidate<S>,
    /// After a failure, the words that the search met. They have no center even without the others.
    pub(super) conflict: WordSet,
}

impl<S: Symbol> Findings<S> {
    pub(super) fn new(dictionary: &Dictionary<S>) -> Self {
        Self {
            candidate: Candidate::new(dictionary.origin().len()),
            conflict: WordSet::new(dictionary.word_count()),
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.candidate.memory_bytes() + self.conflict.memory_bytes()
    }
}

/// What the far-word query says about the candidate.
enum Verdict {
    Center,
    Hopeless,
    /// A word is `excess` too far, and was listed in `differences`.
    Branch {
        excess: usize,
    },
}

/// A node of the search that changes one position at a time.
struct Node {
    /// Its part of `differences` starts here.
    first: usize,
    untried: Range<usize>,
    /// The number of exclusions that its ancestors made.
    inherited: usize,
}

pub(super) struct Search<'a, S> {
    dictionary: &'a Dictionary<S>,
    far_words: &'a dyn FarWords<S>,
    findings: &'a mut Findings<S>,
    work: &'a mut Work,
    d: usize,
    /// The free differences from the far word of each node on the path, one list after another.
    differences: Vec<Entry<S>>,
}

impl<'a, S: Symbol> Search<'a, S> {
    /// Starts at the outlier. `d` is at most the length of the words.
    pub(super) fn new(
        dictionary: &'a Dictionary<S>,
        far_words: &'a dyn FarWords<S>,
        findings: &'a mut Findings<S>,
        work: &'a mut Work,
        d: usize,
    ) -> Self {
        findings
            .candidate
            .load(dictionary.deviations(dictionary.outlier()).entries());
        findings.conflict.clear();
        findings.conflict.insert(dictionary.outlier());
        Self {
            dictionary,
            far_words,
            findings,
            work,
            d,
            differences: Vec::new(),
        }
    }

    /// Whether there is a center.
    pub(super) fn run(mut self, engine: ClosestStringEngine) -> Result<bool> {
        #[cfg(test)]
        nearmatch_tests::tally::add("searches", 1);
        match engine.resolve(self.dictionary.alphabet_size(), self.d) {
            ClosestStringEngine::SubsetBranching => self.branch_on_subsets(self.d),
            _ => self.branch_on_positions(),
        }
    }

    /// Judges the candidate, of which `budget` more positions may change.
    fn examine(&mut self, budget: usize) -> Result<Verdict> {
        let Findings {
            candidate,
            conflict,
        } = &mut *self.findings;
        let wanted = Wanted {
            above: self.d,
            enough: self.d + budget,
        };
        let Some(far) = self
            .far_words
            .find(self.dictionary, candidate, wanted, self.work)?
        else {
            return Ok(Verdict::Center);
        };
        conflict.insert(far.word);
        if far.distance > wanted.enough {
            #[cfg(test)]
            nearmatch_tests::tally::add("hopeless branches", 1);
            return Ok(Verdict::Hopeless);
        }
        let word = self.dictionary.deviations(far.word);
        // The weight stands for the memory of the list too, so the work limit bounds that.
        self.work
            .spend(8 * (self.dictionary.radius() + word.entries().len()))?;
        candidate.free_differences(self.dictionary.origin(), word, &mut self.differences);
        Ok(Verdict::Branch {
            excess: far.distance - self.d,
        })
    }

    fn fix(&mut self, entry: Entry<S>) {
        self.findings.candidate.fix(self.dictionary.origin(), entry);
    }

    /// Algorithm 1: a center takes the far word's symbol at one of the positions where they differ.
    ///
    /// A choice that failed is excluded in the branches after it. As `excess` choices must be taken,
    /// the last `excess - 1` need no branch, which leaves at most `d + 1`.
    fn branch_on_positions(&mut self) -> Result<bool> {
        let (mut path, mut excluded) = (Vec::<Node>::new(), Vec::new());
        loop {
            #[cfg(test)]
            nearmatch_tests::tally::add("position nodes", 1);
            let first = self.differences.len();
            let mut untried = first..first;
            match self.examine(self.d - path.len())? {
                Verdict::Center => return Ok(true),
                Verdict::Hopeless => {}
                Verdict::Branch { excess } => {
                    self.work
                        .spend((self.differences.len() - first) * excluded.len() / 4)?;
                    self.differences
                        .extract_if(first.., |entry| excluded.contains(entry))
                        .count();
                    untried.end = (self.differences.len() + 1).saturating_sub(excess);
                }
            }
            path.push(Node {
                first,
                untried,
                inherited: excluded.len(),
            });
            let choice = loop {
                let Some(node) = path.last_mut() else {
                    return Ok(false);
                };
                if let Some(index) = node.untried.next() {
                    excluded.truncate(node.inherited);
                    excluded.extend_from_slice(&self.differences[node.first..index]);
                    break self.differences[index];
                }
                self.differences.truncate(node.first);
                self.findings.candidate.unfix();
                path.pop();
            };
            self.fix(choice);
        }
    }

    /// Algorithm 3: guesses the center at all free positions where the far word differs. That at
    /// least halves the budget (Lemma 3.11), so the recursion is shallow.
    fn branch_on_subsets(&mut self, budget: usize) -> Result<bool> {
        #[cfg(test)]
        nearmatch_tests::tally::add("subset nodes", 1);
        let first = self.differences.len();
        let excess = match self.examine(budget)? {
            Verdict::Center => return Ok(true),
            Verdict::Hopeless => return Ok(false),
            Verdict::Branch { excess } => excess,
        };
        let open = self.differences.split_off(first);
        if open.len() < excess {
            return Ok(false);
        }
        // One guess for each position that is fixed, and one for the position being decided.
        let mut guesses = vec![Guess::default()];
        while let Some(guess) = guesses.last_mut() {
            let Guess {
                changed,
                taken,
                tried,
            } = *guess;
            guess.tried += 1;
            let index = guesses.len() - 1;
            let Some(&(position, wanted)) = open.get(index) else {
                // Each change from here on moves away from the far word.
                if tried == 0 && self.branch_on_subsets((budget - changed).min(taken - excess))? {
                    return Ok(true);
                }
                self.retract(&mut guesses);
                continue;
            };
            self.work.spend(tried + 1)?;
            let Some(symbol) = self.option(position, tried) else {
                self.retract(&mut guesses);
                continue;
            };
            let changes = symbol
                != self
                    .findings
                    .candidate
                    .symbol(self.dictionary.origin(), position);
            let (changed, taken) = (
                changed + usize::from(changes),
                taken + usize::from(symbol == wanted),
            );
            if changed > budget || taken + (budget - changed).min(open.len() - index - 1) < excess {
                continue;
            }
            self.fix((position, symbol));
            guesses.push(Guess {
                changed,
                taken,
                tried: 0,
            });
            if changes && self.is_hopeless(budget - changed)? {
                self.retract(&mut guesses);
            }
        }
        Ok(false)
    }

    /// Goes back to the position before.
    fn retract(&mut self, guesses: &mut Vec<Guess>) {
        guesses.pop();
        if !guesses.is_empty() {
            self.findings.candidate.unfix();
        }
    }

    /// The symbols worth guessing at a position are those of its column, the origin's first.
    fn option(&self, position: u32, index: usize) -> Option<S> {
        let elected = self.dictionary.origin()[position as usize];
        let others = self
            .dictionary
            .column(position)
            .filter(|&symbol| symbol != elected);
        std::iter::once(elected).chain(others).nth(index)
    }

    fn is_hopeless(&mut self, budget: usize) -> Result<bool> {
        let Findings {
            candidate,
            conflict,
        } = &mut *self.findings;
        let wanted = Wanted {
            above: self.d + budget,
            enough: self.d + budget,
        };
        let far = self
            .far_words
            .find(self.dictionary, candidate, wanted, self.work)?;
        Ok(far.inspect(|far| conflict.insert(far.word)).is_some())
    }
}

/// The state of Algorithm 3 before it decides a position.
#[derive(Clone, Copy, Default)]
struct Guess {
    /// The earlier positions that changed.
    changed: usize,
    /// Those of them that took the far word's symbol.
    taken: usize,
    /// The symbols tried here.
    tried: usize,
}
