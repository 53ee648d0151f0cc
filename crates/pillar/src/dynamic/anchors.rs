//! The grammar's part in internal pattern matching.
//!
//! Every occurrence of a pattern is parsed alike away from its ends, so it holds one symbol, the
//! anchor, at a fixed offset. Only O(log n) nodes near the middle of the text can be that anchor.
//! This simplifies the popped sequences of Duyster and Kociumaka (SPIRE 2024), and takes O(log² n)
//! time where they take O(log n).

use smallvec::SmallVec;

use super::grammar::{Grammar, Id, Level};
use crate::Progression;
use crate::model::Span;

/// A node of a parse tree, with the letters that it covers.
#[derive(Clone, Copy, Debug)]
struct Placed {
    id: Id,
    level: Level,
    start: usize,
    end: usize,
}

/// A path down from a root, kept so that moving to a nearby node is cheap.
struct Finger<'a> {
    grammar: &'a Grammar,
    path: Vec<Placed>,
}

impl<'a> Finger<'a> {
    fn new(grammar: &'a Grammar, root: Id) -> Self {
        let path = Vec::with_capacity(64);
        let mut finger = Self { grammar, path };
        finger.push(root, 0);
        finger
    }

    fn push(&mut self, id: Id, start: usize) -> Placed {
        #[cfg(test)]
        nearmatch_tests::tally::add("grammar steps", 1);
        let node = self.grammar.node(id);
        let placed = Placed {
            id,
            level: node.level,
            start,
            end: start + node.len,
        };
        self.path.push(placed);
        placed
    }

    /// The symbol that covers `position` after round `level`.
    fn seek(&mut self, position: usize, level: Level) -> Placed {
        while let [.., parent, last] = self.path[..]
            && (parent.level <= level || !(last.start..last.end).contains(&position))
        {
            self.path.pop();
        }
        let mut placed = self.path[self.path.len() - 1];
        while placed.level > level {
            let node = self.grammar.node(placed.id);
            let (offset, first_len) = (position - placed.start, self.grammar.first_len(node));
            placed = if offset < first_len {
                self.push(node.first, placed.start)
            } else if node.is_run() {
                self.push(node.first, position - offset % first_len)
            } else {
                self.push(node.second, placed.start + first_len)
            };
        }
        placed
    }
}

/// Where a pattern's anchor lies in the pattern, and where it could lie in a text.
pub(super) struct Anchors {
    pub(super) in_pattern: usize,
    /// Runs of adjacent copies, each as its starts.
    pub(super) in_text: SmallVec<[Progression; 8]>,
}

/// The anchors for a non-empty pattern and a text once to twice as long, each a root and a span.
pub(super) fn find(grammar: &Grammar, pattern: (Id, Span), text: (Id, Span)) -> Anchors {
    let (anchor, level) = choose(grammar, pattern.0, pattern.1);
    let in_pattern = anchor.start - pattern.1.start;
    let (m, window) = (pattern.1.len(), text.1);
    // The anchor of an occurrence starts in `lowest..=highest`.
    let (lowest, highest) = (window.start + in_pattern, window.end - m + in_pattern);

    let mut in_text = SmallVec::new();
    let mut note = |id: Id, start: usize, end: usize| {
        if id == anchor.id {
            let len = anchor.end - anchor.start;
            let first = start + lowest.saturating_sub(start).next_multiple_of(len);
            let starts = first - window.start..end.min(highest + 1).saturating_sub(window.start);
            in_text.extend(Some(Progression::new(starts, len)).filter(|run| !run.is_empty()));
        }
    };
    let mut visit = |placed: Placed| {
        let node = grammar.node(placed.id);
        if placed.level <= level {
            note(placed.id, placed.start, placed.end);
        } else if node.is_run() {
            note(node.first, placed.start, placed.end);
        } else {
            let seam = placed.start + grammar.first_len(node);
            note(node.first, placed.start, seam);
            note(node.second, seam, placed.end);
        }
    };

    // Each piece trimmed from the pattern lies in one node of the next level, and each occurrence
    // touches the middle of the text, so its anchor is at most `level + 2` such nodes away.
    let mut finger = Finger::new(grammar, text.0);
    let middle = finger.seek(highest.min(window.start + m - 1), level + 1);
    visit(middle);
    let (mut left, mut right) = (middle, middle);
    for _ in 0..level + 2 {
        if left.start <= lowest {
            break;
        }
        left = finger.seek(left.start - 1, level + 1);
        visit(left);
    }
    for _ in 0..level + 2 {
        if right.end > highest {
            break;
        }
        right = finger.seek(right.end, level + 1);
        visit(right);
    }
    Anchors {
        in_pattern,
        in_text,
    }
}

/// Trims, round by round, what could merge with the pattern's surroundings. Returns the first
/// symbol of the last non-empty remainder, and the round that it was left after.
fn choose(grammar: &Grammar, root: Id, mut kept: Span) -> (Placed, Level) {
    let (mut left, mut right) = (Finger::new(grammar, root), Finger::new(grammar, root));
    let mut level = 0;
    loop {
        let (start, end) = if level % 2 == 0 {
            let first = left.seek(kept.start, level + 1);
            (first.end, right.seek(kept.end - 1, level + 1).start)
        } else {
            let labels = grammar.labels(level + 1);
            let (first, last) = (
                left.seek(kept.start, level),
                right.seek(kept.end - 1, level),
            );
            (
                if labels.is_left(first.id) {
                    first.start
                } else {
                    first.end
                },
                if labels.is_left(last.id) {
                    last.start
                } else {
                    last.end
                },
            )
        };
        if start >= end {
            return (left.seek(kept.start, level), level);
        }
        kept = Span { start, end };
        level += 1;
    }
}
