//! Edit distance by its table, and streams of edits to a pair of strings.

use rand::{Rng, RngExt};

use crate::generate;

/// The edit distance if it is at most `k`, from the cells of the table within `k` of its diagonal.
pub fn levenshtein<S: PartialEq>(left: &[S], right: &[S], k: usize) -> Option<usize> {
    let k = k.min(left.len().max(right.len()));
    if left.len().abs_diff(right.len()) > k {
        return None;
    }
    // Cells outside the band keep a value above `k`.
    let mut row: Vec<usize> = (0..=right.len()).collect();
    for (i, symbol) in left.iter().enumerate() {
        let first = i.saturating_sub(k);
        let mut corner = std::mem::replace(&mut row[first], i + 1);
        for j in first..right.len().min(i + k + 1) {
            let substituted = corner + usize::from(*symbol != right[j]);
            corner = row[j + 1];
            row[j + 1] = substituted.min(row[j].min(corner) + 1);
        }
    }
    Some(row[right.len()]).filter(|&distance| distance <= k)
}

/// An edit to one of two strings. A substitution both removes and inserts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<S> {
    /// 0 for the left string and 1 for the right.
    pub side: usize,
    /// Where the string changes.
    pub position: usize,
    /// Whether the symbol there goes.
    pub removes: bool,
    /// The symbol that comes.
    pub inserts: Option<S>,
}

impl<S: Copy> Step<S> {
    /// Edits the strings, and returns the step that undoes it.
    pub fn apply(self, strings: &mut [Vec<S>; 2]) -> Self {
        let string = &mut strings[self.side];
        let removed = self.removes.then(|| string[self.position]);
        match (self.removes, self.inserts) {
            (true, Some(symbol)) => string[self.position] = symbol,
            (true, None) => drop(string.remove(self.position)),
            (false, Some(symbol)) => string.insert(self.position, symbol),
            (false, None) => {}
        }
        Self {
            removes: self.inserts.is_some(),
            inserts: removed,
            ..self
        }
    }
}

/// A substitution by another letter or, with `indels`, any of the three edits, at a uniform position.
/// `None` if it drew an empty string and no insertion.
pub fn random_step<S: Copy + PartialEq>(
    rng: &mut impl Rng,
    alphabet: &[S],
    strings: &[Vec<S>; 2],
    indels: bool,
) -> Option<Step<S>> {
    let (removes, inserts) = [(true, true), (true, false), (false, true)]
        [rng.random_range(0..if indels { 3 } else { 1 })];
    let side = rng.random_range(0..2);
    let last = strings[side].len().checked_sub(usize::from(removes))?;
    let position = rng.random_range(0..=last);
    let mut symbol = [generate::letter(rng, alphabet)];
    if removes {
        symbol = [strings[side][position]];
        generate::mutate(rng, alphabet, &mut symbol, 1);
    }
    Some(Step {
        side,
        position,
        removes,
        inserts: inserts.then_some(symbol[0]),
    })
}

/// Two copies of `base` after `edits` random edits of all kinds between them.
pub fn similar_pair<S: Copy + PartialEq>(
    rng: &mut impl Rng,
    alphabet: &[S],
    base: &[S],
    edits: usize,
) -> [Vec<S>; 2] {
    let mut strings = [base.to_vec(), base.to_vec()];
    for _ in 0..edits {
        random_step(rng, alphabet, &strings, true).map(|step| step.apply(&mut strings));
    }
    strings
}
