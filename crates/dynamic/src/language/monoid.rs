//! The monoid of state maps of an automaton, and its ideal structure (Green's relations).

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::limits::{Budget, Counted};
use super::table::Table;
use crate::Result;

/// The number of a monoid element.
pub(super) type Element = u16;

/// The element of the empty word.
pub(super) const IDENTITY: Element = 0;

pub(super) struct Monoid {
    /// The multiplication table, by rows.
    products: Vec<Element>,
    /// The element of each class of letters.
    generators: Vec<Element>,
    /// The state to which each element takes the start.
    end_states: Vec<u32>,
    ideals: Option<Ideals>,
}

/// The ideal structure of an aperiodic monoid.
///
/// Elements are R-, L- or J-equivalent when they generate the same right, left or two-sided ideal.
/// A J-class is a grid whose rows are R-classes and whose columns are L-classes. The monoid is
/// aperiodic when each cell holds one element.
pub(super) struct Ideals {
    /// The grids one after the other, by rows.
    grids: Vec<Element>,
    cells: Vec<Cell>,
    /// The number of classes in the longest chain of J-classes.
    pub(super) height: usize,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    j_class: u16,
    /// Where the element's row starts in `grids`.
    row_start: u16,
    column: u16,
}

impl Monoid {
    /// The monoid of a minimal automaton.
    pub(super) fn new(table: &Table, budget: &mut Budget) -> Result<Self> {
        // Each state is reached by a different element.
        budget.check_count(Counted::MonoidElements, table.state_count())?;
        let identity = Vec::from_iter(0..table.state_count() as u32);
        let append = |map: &Vec<u32>, class, longer: &mut Vec<u32>| {
            longer.clear();
            longer.extend(map.iter().map(|&state| table.step(state, class)));
        };
        let (cayley, maps) = Table::explore(
            identity,
            table.columns,
            Counted::MonoidElements,
            budget,
            append,
            |_| false,
        )?;
        let end_states = Vec::from_iter(maps.into_iter().map(|map| map[0]));
        let size = end_states.len();
        // Two bytes for each product, and a bit for each pair in each of the two kinds of ideal.
        budget.check_memory((size as u128).pow(2) * 9 / 4)?;

        // Every element but the identity was first found as an earlier one times a generator.
        let mut origins = Vec::with_capacity(size);
        for (cell, &element) in cayley.next.iter().enumerate() {
            if element as usize == origins.len() + 1 {
                origins.push((cell / cayley.columns, cell % cayley.columns));
            }
        }
        let mut products = vec![IDENTITY; size * size];
        for (left, row) in (0..=Element::MAX).zip(products.chunks_mut(size)) {
            row[0] = left;
            for (right, &(prefix, class)) in (1..).zip(&origins) {
                row[right] = cayley.step(row[prefix].into(), class) as Element;
            }
        }
        let generators = cayley.next[..cayley.columns]
            .iter()
            .map(|&element| element as Element);
        let mut monoid = Self {
            products,
            generators: generators.collect(),
            end_states,
            ideals: None,
        };
        monoid.ideals = Ideals::new(&monoid);
        Ok(monoid)
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.end_states.len()
    }

    #[inline]
    pub(super) fn multiply(&self, left: Element, right: Element) -> Element {
        #[cfg(test)]
        nearmatch_tests::tally::add("monoid product", 1);
        self.products[usize::from(left) * self.size() + usize::from(right)]
    }

    #[inline]
    pub(super) fn generator(&self, class: usize) -> Element {
        self.generators[class]
    }

    #[inline]
    pub(super) fn end_state(&self, element: Element) -> u32 {
        self.end_states[usize::from(element)]
    }

    /// The ideal structure, if the monoid is aperiodic.
    #[inline]
    pub(super) fn ideals(&self) -> Option<&Ideals> {
        self.ideals.as_ref()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let ideals = self.ideals().map_or(0, |ideals| {
            size_of_val(&ideals.grids[..]) + size_of_val(&ideals.cells[..])
        });
        size_of_val(&self.products[..])
            + size_of_val(&self.generators[..])
            + size_of_val(&self.end_states[..])
            + ideals
    }
}

/// For each element, the least one with the same ideal, and the size of that ideal.
fn classify(ideals: &[u64], words: usize) -> (Vec<usize>, Vec<u32>) {
    let mut least = FxHashMap::default();
    let describe = |(element, ideal): (usize, _)| {
        let size = <[u64]>::iter(ideal)
            .map(|word| word.count_ones())
            .sum::<u32>();
        (*least.entry(ideal).or_insert(element), size)
    };
    ideals.chunks(words).enumerate().map(describe).unzip()
}

impl Ideals {
    /// Nothing if the monoid is not aperiodic.
    fn new(monoid: &Monoid) -> Option<Self> {
        let size = monoid.size();
        let words = size.div_ceil(64);
        let (mut right_ideals, mut left_ideals) =
            (vec![0u64; size * words], vec![0u64; size * words]);
        for (left, row) in monoid.products.chunks(size).enumerate() {
            for (right, &product) in row.iter().enumerate() {
                let (word, bit) = (usize::from(product / 64), 1 << (product % 64));
                right_ideals[left * words + word] |= bit;
                left_ideals[right * words + word] |= bit;
            }
        }
        let (r_class, right_size) = classify(&right_ideals, words);
        let (l_class, left_size) = classify(&left_ideals, words);
        // A column meets every row of its grid, so the least row that it meets names the grid.
        let mut least_row = vec![usize::MAX; size];
        for (&row, &column) in r_class.iter().zip(&l_class) {
            least_row[column] = least_row[column].min(row);
        }
        let j_class = |element: usize| least_row[l_class[element]];

        // The sizes of the ideals are the same throughout a J-class, and their sum falls from a
        // class to any below it. So this order lists each grid by rows, and before those below it.
        let mut order = Vec::from_iter(0..size);
        order.sort_unstable_by_key(|&x| {
            (
                Reverse(right_size[x] + left_size[x]),
                j_class(x),
                r_class[x],
                l_class[x],
            )
        });
        let mut cells = vec![Cell::default(); size];
        let mut row_start = 0;
        for row in order.chunk_by(|&x, &y| r_class[x] == r_class[y]) {
            if row
                .windows(2)
                .any(|pair| l_class[pair[0]] == l_class[pair[1]])
            {
                return None;
            }
            for (column, &element) in (0..).zip(row) {
                cells[element] = Cell {
                    j_class: j_class(element) as u16,
                    row_start,
                    column,
                };
            }
            row_start += row.len() as u16;
        }

        let mut depths = vec![1; size];
        for &element in &order {
            let (x, above) = (element as Element, j_class(element));
            for &generator in &monoid.generators {
                for product in [monoid.multiply(x, generator), monoid.multiply(generator, x)] {
                    let below = j_class(product.into());
                    if below != above {
                        depths[below] = depths[below].max(depths[above] + 1);
                    }
                }
            }
        }
        Some(Self {
            grids: order
                .into_iter()
                .map(|element| element as Element)
                .collect(),
            cells,
            height: depths.into_iter().max()?,
        })
    }

    /// Whether two elements and their product all lie in one J-class.
    #[inline]
    pub(super) fn is_smooth(&self, monoid: &Monoid, left: Element, right: Element) -> bool {
        let j_class = |element: Element| self.cells[usize::from(element)].j_class;
        j_class(left) == j_class(right) && j_class(left) == j_class(monoid.multiply(left, right))
    }

    /// The product of a stretch in which all neighbours are smooth: the element in the row of its
    /// first letter and the column of its last.
    #[inline]
    pub(super) fn smooth_product(&self, first: Element, last: Element) -> Element {
        let (first, last) = (
            self.cells[usize::from(first)],
            self.cells[usize::from(last)],
        );
        self.grids[usize::from(first.row_start + last.column)]
    }
}
