//! A string in chunks, so that an insertion moves one chunk and not the whole tail.

use super::pair::Change;

/// Balances moving the tail of a chunk against renumbering the later chunks, at the sizes of the
/// benchmark `edit_distance/indels`. Tests use chunks so small that they split and merge often.
const CHUNK: usize = if cfg!(test) { 16 } else { 8192 };

/// The string stays in one piece until the first insertion or deletion.
#[derive(Clone, Debug)]
pub(super) struct Chunked<S> {
    /// At least one. Only a lone chunk may be empty.
    chunks: Vec<Vec<S>>,
    /// Where each chunk starts, and then the length of the string.
    starts: Vec<usize>,
    /// The chunk that was read last.
    finger: usize,
}

impl<S: Copy> Chunked<S> {
    pub(super) fn new(string: Vec<S>) -> Self {
        Self {
            starts: vec![0, string.len()],
            chunks: vec![string],
            finger: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.starts[self.chunks.len()]
    }

    pub(super) fn to_vec(&self) -> Vec<S> {
        self.chunks.concat()
    }

    /// The symbols from `position` to the end of its chunk.
    #[inline(always)]
    pub(super) fn piece(&mut self, position: usize) -> &[S] {
        let offset = self.seek(position);
        &self.chunks[self.finger][offset..]
    }

    /// Puts the finger on the chunk of `position`, and returns the offset within it.
    #[inline(always)]
    fn seek(&mut self, position: usize) -> usize {
        let offset = position.wrapping_sub(self.starts[self.finger]);
        if offset < self.chunks[self.finger].len() {
            return offset;
        }
        self.finger = self.starts[1..self.chunks.len()].partition_point(|&start| start <= position);
        position - self.starts[self.finger]
    }

    pub(super) fn apply(&mut self, position: usize, change: Change<S>) {
        let mut offset = self.seek(position);
        if !matches!(change, Change::Set(_)) && self.chunks[self.finger].len() >= 2 * CHUNK {
            self.split(self.finger);
            offset = self.seek(position);
        }
        let (index, chunk) = (self.finger, &mut self.chunks[self.finger]);
        match change {
            Change::Set(symbol) => chunk[offset] = symbol,
            Change::Insert(symbol) => {
                if chunk.len() == chunk.capacity() {
                    chunk.reserve_exact(chunk.len() / 8 + 8);
                }
                chunk.insert(offset, symbol);
                self.starts[index + 1..]
                    .iter_mut()
                    .for_each(|start| *start += 1);
            }
            Change::Delete => {
                chunk.remove(offset);
                let small = chunk.len() < CHUNK / 4;
                self.starts[index + 1..]
                    .iter_mut()
                    .for_each(|start| *start -= 1);
                if small && self.chunks.len() > 1 {
                    self.merge_with_next(index.min(self.chunks.len() - 2));
                }
            }
        }
    }

    fn split(&mut self, index: usize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("chunk splits", 1);
        let whole = std::mem::take(&mut self.chunks[index]);
        let (start, size) = (
            self.starts[index],
            whole.len().div_ceil(whole.len() / CHUNK),
        );
        self.chunks
            .splice(index..=index, whole.chunks(size).map(<[S]>::to_vec));
        self.starts
            .splice(index..=index, (start..start + whole.len()).step_by(size));
    }

    fn merge_with_next(&mut self, index: usize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("chunk merges", 1);
        let next = self.chunks.remove(index + 1);
        self.chunks[index].extend(next);
        self.starts.remove(index + 1);
        self.finger = index;
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.chunks.iter().map(Vec::capacity).sum::<usize>() * size_of::<S>()
            + self.chunks.capacity() * size_of::<Vec<S>>()
            + self.starts.capacity() * size_of::<usize>()
    }
}
