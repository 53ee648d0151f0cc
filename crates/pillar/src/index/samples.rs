//! The synchronizing positions, with successor queries.

/// Ascending positions in a text.
#[derive(Clone, Debug)]
pub(super) struct Samples {
    positions: Vec<usize>,
    /// For each multiple of `1 << shift`, the number of positions below it.
    below: Vec<u32>,
    shift: u32,
}

impl Samples {
    pub(super) fn new(mut positions: Vec<usize>, text_len: usize, tau: usize) -> Self {
        positions.shrink_to_fit();
        let shift = tau.ilog2() + 1;
        let mut below = vec![0; (text_len >> shift) + 2];
        for position in &positions {
            below[(position >> shift) + 1] += 1;
        }
        for bucket in 1..below.len() {
            below[bucket] += below[bucket - 1];
        }
        Self {
            positions,
            below,
            shift,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<usize> {
        self.positions.get(index).copied()
    }

    /// The number of samples below `position`, which is the index of the first one from there on.
    #[inline]
    pub(super) fn rank(&self, position: usize) -> usize {
        let bucket = position >> self.shift;
        let (first, end) = (self.below[bucket] as usize, self.below[bucket + 1] as usize);
        first + self.positions[first..end].partition_point(|&sample| sample < position)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.positions[..]) + size_of_val(&self.below[..])
    }
}
