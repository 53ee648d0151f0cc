//! The product of a word over any monoid, in a balanced tree.

use super::monoid::{Element, IDENTITY, Monoid};

/// The letters under a leaf. Multiplying them at each update saves four levels and most of the
/// tree's memory: see the `languages` benchmark.
pub(super) const LEAF_LEN: usize = 16;

/// Multiplies in pairs, so that the table lookups of a round do not wait for each other.
pub(super) fn multiply_leaf(monoid: &Monoid, mut elements: [Element; LEAF_LEN]) -> Element {
    for round in 1..=LEAF_LEN.ilog2() {
        for pair in 0..LEAF_LEN >> round {
            elements[pair] = monoid.multiply(elements[2 * pair], elements[2 * pair + 1]);
        }
    }
    elements[0]
}

#[derive(Clone, Debug)]
pub(super) struct ProductTree {
    /// Node 1 is the root, and the children of `i` are `2i` and `2i + 1`. The second half are the
    /// leaves, padded with the identity.
    nodes: Vec<Element>,
}

impl ProductTree {
    pub(super) fn new(monoid: &Monoid, leaves: &[Element]) -> Self {
        let width = leaves.len().next_power_of_two();
        let mut nodes = vec![IDENTITY; 2 * width];
        nodes[width..][..leaves.len()].copy_from_slice(leaves);
        for node in (1..width).rev() {
            nodes[node] = monoid.multiply(nodes[2 * node], nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    fn width(&self) -> usize {
        self.nodes.len() / 2
    }

    #[inline]
    pub(super) fn product(&self) -> Element {
        self.nodes[1]
    }

    pub(super) fn set_leaf(&mut self, monoid: &Monoid, leaf: usize, mut value: Element) {
        let mut node = self.width() + leaf;
        while std::mem::replace(&mut self.nodes[node], value) != value && node > 1 {
            let (sibling, is_left) = (self.nodes[node ^ 1], node.is_multiple_of(2));
            let (left, right) =
                std::hint::select_unpredictable(is_left, (value, sibling), (sibling, value));
            value = monoid.multiply(left, right);
            node /= 2;
        }
    }

    /// The last leaf before which the product does not pass `test`, with that product. A longer
    /// prefix must pass whenever a shorter one does.
    pub(super) fn descend(
        &self,
        monoid: &Monoid,
        test: impl Fn(Element) -> bool,
    ) -> (usize, Element) {
        let (mut node, mut before) = (1, IDENTITY);
        while node < self.width() {
            node *= 2;
            let through_left = monoid.multiply(before, self.nodes[node]);
            if !test(through_left) {
                (node, before) = (node + 1, through_left);
            }
        }
        (node - self.width(), before)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }
}
