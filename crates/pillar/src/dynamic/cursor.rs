//! Reading a parse tree outwards from a cut.

use smallvec::SmallVec;

use super::grammar::{Grammar, Id, Level, NONE};

/// Consecutive copies of a symbol, with the level of the node whose children they were.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) id: Id,
    pub(super) parent_level: Level,
    pub(super) copies: usize,
}

/// What lies to the right of a cut if `FORWARD`, else to its left: a stack of whole subtrees, with
/// the nearest on top.
#[derive(Clone, Debug)]
pub(super) struct Cursor<const FORWARD: bool>(SmallVec<[Piece; 64]>);

impl<const FORWARD: bool> Cursor<FORWARD> {
    pub(super) fn new() -> Self {
        Self(SmallVec::new())
    }

    /// Cuts the string with this root before position `cut`. The cursor must be new.
    ///
    /// This is apart from [`new`](Self::new) so that the stack is filled in place.
    pub(super) fn seek(&mut self, grammar: &Grammar, root: Id, mut cut: usize) {
        let len = grammar.len(root);
        if cut == 0 || cut == len {
            let ahead = if FORWARD { len - cut } else { cut };
            return self.push(root, Level::MAX, ahead.min(1));
        }
        let mut id = root;
        while cut > 0 {
            let node = grammar.node(id);
            let first_len = grammar.first_len(node);
            id = node.first;
            if node.is_run() {
                let before = cut / first_len;
                cut %= first_len;
                let after = || node.len / first_len - before - usize::from(cut > 0);
                self.push(id, node.level, if FORWARD { after() } else { before });
            } else if cut < first_len {
                self.push(node.second, node.level, FORWARD.into());
            } else {
                cut -= first_len;
                if FORWARD {
                    self.push(node.second, node.level, (cut == 0).into());
                } else {
                    self.push(node.first, node.level, 1);
                }
                id = node.second;
            }
        }
    }

    #[inline]
    fn push(&mut self, id: Id, parent_level: Level, copies: usize) {
        if copies > 0 {
            debug_assert_ne!(id, NONE);
            self.0.push(Piece {
                id,
                parent_level,
                copies,
            });
        }
    }

    #[inline]
    pub(super) fn top(&self) -> Option<Piece> {
        self.0.last().copied()
    }

    /// Moves past `copies` copies of the top symbol.
    #[inline]
    pub(super) fn pass(&mut self, copies: usize) {
        match self.0.last_mut() {
            Some(top) if top.copies > copies => top.copies -= copies,
            _ => drop(self.0.pop()),
        }
    }

    /// Replaces one copy of the top symbol, which is `id` and no letter, by its children.
    #[inline]
    pub(super) fn open(&mut self, grammar: &Grammar, id: Id) {
        let node = grammar.node(id);
        self.pass(1);
        if node.is_run() {
            self.push(node.first, node.level, grammar.copies(node));
        } else if FORWARD {
            self.push(node.second, node.level, 1);
            self.push(node.first, node.level, 1);
        } else {
            self.push(node.first, node.level, 1);
            self.push(node.second, node.level, 1);
        }
    }

    /// Opens the top until its level is at most `level`, and returns it.
    #[inline]
    pub(super) fn descend(&mut self, grammar: &Grammar, level: Level) -> Option<Piece> {
        loop {
            let top = self.top()?;
            if grammar.node(top.id).level <= level {
                return Some(top);
            }
            self.open(grammar, top.id);
        }
    }

    /// Moves past the next letter, and returns its symbol.
    #[inline]
    pub(super) fn next_letter(&mut self, grammar: &Grammar) -> Option<Id> {
        let top = self.descend(grammar, 0)?;
        self.pass(1);
        Some(top.id)
    }
}

/// How many letters agree, up to `limit`, going from two cuts given as `(root, position)`.
pub(super) fn common_extension<const FORWARD: bool>(
    grammar: &Grammar,
    cuts: [(Id, usize); 2],
    limit: usize,
) -> usize {
    if limit == 0 || cuts[0] == cuts[1] {
        return limit;
    }
    let (mut left, mut right) = (Cursor::<FORWARD>::new(), Cursor::<FORWARD>::new());
    left.seek(grammar, cuts[0].0, cuts[0].1);
    right.seek(grammar, cuts[1].0, cuts[1].1);
    let mut common = 0;
    while common < limit
        && let (Some(a), Some(b)) = (left.top(), right.top())
    {
        #[cfg(test)]
        nearmatch_tests::tally::add("grammar steps", 1);
        let (a_node, b_node) = (grammar.node(a.id), grammar.node(b.id));
        if a.id == b.id {
            let copies = a.copies.min(b.copies);
            common += copies * a_node.len;
            left.pass(copies);
            right.pass(copies);
        } else if a_node.level > b_node.level {
            left.open(grammar, a.id);
        } else if b_node.level > 0 {
            right.open(grammar, b.id);
        } else {
            break;
        }
    }
    common.min(limit)
}

/// The value of the letter at `position`, which lies in the string with this root.
pub(super) fn letter_at(grammar: &Grammar, root: Id, mut position: usize) -> u32 {
    let mut node = grammar.node(root);
    while node.level > 0 {
        let first_len = grammar.first_len(node);
        let mut id = node.first;
        if node.is_run() {
            position %= first_len;
        } else if position >= first_len {
            (id, position) = (node.second, position - first_len);
        }
        node = grammar.node(id);
    }
    node.first
}
