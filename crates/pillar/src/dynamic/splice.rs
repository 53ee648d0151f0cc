//! The one routine that makes strings: a prefix of one, new letters, and a suffix of another.
//!
//! Away from the seams the old parse holds, so each round parses only a short middle part again.

use super::cursor::Cursor;
use super::grammar::{Grammar, Id, Level, NONE};

/// A middle part this long has enough pairs to fetch them together. See the `pillar/build` benchmark.
const PREFETCHED_FROM: usize = 32;

/// Consecutive copies of a symbol in the middle part.
#[derive(Clone, Copy, Debug)]
struct Copies {
    id: Id,
    count: usize,
}

/// The root of `prefix`, `letters` and `suffix` joined, with no use counted for it yet.
///
/// `prefix` is `(root, end)` and `suffix` is `(root, start)`.
pub(super) fn splice(
    grammar: &mut Grammar,
    prefix: (Id, usize),
    letters: &mut dyn ExactSizeIterator<Item = u32>,
    suffix: (Id, usize),
) -> Id {
    let (mut left, mut right) = (Cursor::<false>::new(), Cursor::<true>::new());
    left.seek(grammar, prefix.0, prefix.1);
    right.seek(grammar, suffix.0, suffix.1);
    let once = |id| Copies { id, count: 1 };
    let mut middle = Vec::with_capacity(letters.len() + 16);
    middle.extend(letters.map(|letter| once(grammar.letter(letter))));
    if middle.is_empty() {
        // With a letter in the middle, the two sides never touch each other.
        match left
            .next_letter(grammar)
            .or_else(|| right.next_letter(grammar))
        {
            Some(id) => middle.push(once(id)),
            None => return NONE,
        }
    }
    let mut round = 0;
    while middle.len() > 1 || left.top().is_some() || right.top().is_some() {
        #[cfg(test)]
        nearmatch_tests::tally::add("grammar steps", middle.len());
        round += 1;
        absorb(grammar, &mut left, &mut middle, round);
        absorb(grammar, &mut right, &mut middle, round);
        if round % 2 == 1 {
            merge_runs(grammar, &mut middle, round);
        } else {
            merge_pairs(grammar, &mut middle, round);
        }
    }
    middle[0].id
}

/// Moves into the middle whatever this round may merge differently than it did in the old string.
#[inline]
fn absorb<const FORWARD: bool>(
    grammar: &Grammar,
    side: &mut Cursor<FORWARD>,
    middle: &mut Vec<Copies>,
    round: Level,
) {
    let attach = |middle: &mut Vec<Copies>, id, count| {
        middle.insert(if FORWARD { middle.len() } else { 0 }, Copies { id, count });
    };
    // The remains of blocks of this round that were cut or opened.
    while let Some(top) = side.top().filter(|top| top.parent_level <= round) {
        side.pass(top.copies);
        attach(middle, top.id, top.copies);
    }
    // The next block is whole. It changes only if it can merge with the edge of the middle.
    let edge = middle[if FORWARD { middle.len() - 1 } else { 0 }].id;
    if round % 2 == 1 {
        // A run is made in the first odd round after its symbol, so an older edge joins none.
        if grammar.node(edge).level + 2 >= round
            && let Some(top) = side.descend(grammar, round)
        {
            let node = grammar.node(top.id);
            if top.id == edge {
                side.pass(1);
                attach(middle, edge, 1);
            } else if node.level == round && node.first == edge {
                side.pass(1);
                attach(middle, edge, grammar.copies(node));
            }
        }
    } else {
        let labels = grammar.labels(round);
        if labels.is_left(edge) == FORWARD
            && let Some(top) = side.descend(grammar, round)
            && grammar.node(top.id).level < round
            && labels.is_left(top.id) != FORWARD
        {
            side.pass(1);
            attach(middle, top.id, 1);
        }
    }
}

fn merge_runs(grammar: &mut Grammar, middle: &mut Vec<Copies>, round: Level) {
    middle.dedup_by(|next, run| {
        let same = next.id == run.id;
        run.count += if same { next.count } else { 0 };
        same
    });
    for run in middle.iter_mut().filter(|run| run.count > 1) {
        run.id = grammar.run(run.id, std::mem::replace(&mut run.count, 1), round);
    }
}

fn merge_pairs(grammar: &mut Grammar, middle: &mut Vec<Copies>, round: Level) {
    let labels = grammar.labels(round);
    if middle.len() >= PREFETCHED_FROM {
        let neighbours = middle.windows(2).map(|two| (two[0].id, two[1].id));
        grammar.prefetch_pairs(neighbours.filter(|&(a, b)| labels.is_left(a) & !labels.is_left(b)));
    }
    let (mut read, mut written) = (0, 0);
    while let Some(&Copies { mut id, .. }) = middle.get(read) {
        read += 1;
        if let Some(next) = middle.get(read)
            && labels.is_left(id) & !labels.is_left(next.id)
        {
            id = grammar.pair(id, next.id, round);
            read += 1;
        }
        middle[written].id = id;
        written += 1;
    }
    middle.truncate(written);
}
