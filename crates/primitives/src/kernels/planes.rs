//! A block of text as one bit plane for each class of bytes.
//!
//! The block is cut into eight stripes, and bit `b` of a plane's byte `i` stands for position `i`
//! of stripe `b`. Moving along the text is then moving along the bytes, so a plane is shifted by
//! loading it from another address, and no bit ever crosses a byte.

use super::byte_classes::{ByteClasses, ClassGroup, GROUP};
use super::isa::{Isa, LINE, Line, prefetch};
use super::plane_count::{self, BATCH, Survivors};
use super::{Kernels, dispatch};
use crate::Result;
use crate::error::check_below;

pub(super) const STRIPES: usize = 8;

/// One position of a pattern: the byte at `offset` from the start should be in a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    /// The distance from the alignment's start.
    pub offset: usize,
    /// The number that [`ByteClasses::push`] returned.
    pub class: usize,
}

/// A block of text in which mismatches are counted for 512 alignments at once.
///
/// Loading costs a few instructions for 64 bytes and each eight classes. It takes one bit of
/// memory for each byte and class, so blocks of 8 to 16 KiB stay in the first-level cache. The
/// planes then serve any number of patterns, at about three instructions for each column and 512
/// alignments.
///
/// ```
/// use nearmatch_primitives::{BitPlanes, ByteClasses, Column, Kernels};
///
/// let mut classes = ByteClasses::new();
/// let (purine, t) = (classes.push(*b"AG"), classes.push(*b"T"));
/// let columns = [Column { offset: 0, class: purine }, Column { offset: 1, class: t }];
///
/// let mut planes = BitPlanes::new(Kernels::detect());
/// planes.load(&classes, b"CATGTC", 5, 2);
/// let mut starts = Vec::new();
/// planes.find(&columns, 0, &mut starts)?;
/// assert_eq!(starts, [1, 3]);
/// # Ok::<(), nearmatch_primitives::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BitPlanes {
    kernels: Kernels,
    /// A plane of zeros, then for each class a plane set where the text is not in it.
    lines: Vec<AlignedLine>,
    shape: Shape,
    classes: usize,
    text_len: usize,
    starts: usize,
    span: usize,
    /// The address of the next block's second half, until it has been fetched.
    unfetched: Option<usize>,
    addresses: Vec<usize>,
    survivors: Survivors,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Shape {
    /// The lines of a plane in which alignments start.
    stripe_lines: usize,
    /// The lines of a plane, with those that the last alignments reach into.
    plane_lines: usize,
}

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct AlignedLine(pub(super) Line);

impl BitPlanes {
    /// Planes of no text.
    pub fn new(kernels: Kernels) -> Self {
        Self {
            kernels,
            ..Self::default()
        }
    }

    /// Replaces the block by the first `starts` alignments of `text`, for patterns whose offsets
    /// are below `span`.
    ///
    /// Pass the text beyond the block too if there is any: it is fetched into the cache meanwhile.
    pub fn load(&mut self, classes: &ByteClasses, text: &[u8], starts: usize, span: usize) {
        self.classes = classes.len();
        self.text_len = text.len();
        self.starts = starts.min(text.len());
        self.span = span;
        let stripe_lines = self.starts.div_ceil(STRIPES * LINE);
        let shape = Shape {
            stripe_lines,
            plane_lines: stripe_lines + span.min(text.len()).div_ceil(LINE),
        };
        self.unfetched = Some(text.as_ptr().addr() + 3 * STRIPES / 2 * stripe_lines * LINE);
        let planes = 1 + classes.len().next_multiple_of(GROUP / 2);
        if self.shape != shape {
            self.shape = shape;
            self.lines.clear();
        }
        self.lines
            .resize(planes * shape.plane_lines, AlignedLine([0; LINE]));
        let of_groups =
            self.lines[shape.plane_lines..].chunks_mut(GROUP * shape.plane_lines.max(1));
        for (group, planes) in classes.groups.iter().zip(of_groups) {
            if planes.len() == GROUP * shape.plane_lines {
                dispatch!(self.kernels, |isa| fill::<_, GROUP>(
                    isa, group, text, shape, planes
                ));
            } else {
                dispatch!(self.kernels, |isa| fill::<_, 4>(
                    isa, group, text, shape, planes
                ));
            }
        }
    }

    /// Appends to `starts`, in ascending order, each loaded alignment whose columns all lie in the
    /// text and at most `k` of which hold a byte outside their class.
    ///
    /// Counting for 512 alignments stops once all are beyond `k`. Returns the work done, as the
    /// number of columns counted summed over such groups.
    ///
    /// # Errors
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if a column's class or offset was not loaded.
    pub fn find(&mut self, columns: &[Column], k: usize, starts: &mut Vec<usize>) -> Result<usize> {
        let mut last_offset = 0;
        self.addresses.clear();
        for &Column { offset, class } in columns {
            check_below("class", class, self.classes)?;
            check_below("column offset", offset, self.span)?;
            last_offset = last_offset.max(offset);
            let plane = (1 + class) * self.shape.plane_lines * LINE;
            self.addresses.push(plane.saturating_add(offset));
        }
        let limit = self.starts.min(self.text_len.saturating_sub(last_offset));
        if k >= columns.len() || limit == 0 {
            starts.extend(0..limit);
            return Ok(0);
        }
        // Address 0 is the plane of zeros, which adds nothing.
        self.addresses
            .resize(columns.len().next_multiple_of(BATCH), 0);
        let stripe_lines = self.shape.stripe_lines;
        let work = plane_count::count(
            self.kernels,
            &self.lines,
            &self.addresses,
            stripe_lines,
            k,
            self.unfetched.take(),
            &mut self.survivors,
        );
        self.survivors
            .list(self.kernels, stripe_lines * LINE, limit, starts);
        Ok(work)
    }
}

/// Fetches the part of half a block that goes with one line of the planes.
///
/// Loading fetches the first half of the next block and counting the second, so memory is never idle.
#[inline(always)]
pub(super) fn prefetch_share(half_block: usize, line: usize) {
    for part in 0..STRIPES / 2 {
        prefetch::<true>(half_block.wrapping_add((line * STRIPES / 2 + part) * LINE));
    }
}

/// Writes the planes of a group that has at most `PLANES` classes, four or eight.
#[inline(always)]
fn fill<I: Isa, const PLANES: usize>(
    isa: I,
    group: &ClassGroup,
    text: &[u8],
    shape: Shape,
    planes: &mut [AlignedLine],
) {
    let text_lines = text.as_chunks::<LINE>().0;
    let mut tail = [0; LINE];
    tail[..text.len() % LINE].copy_from_slice(&text[text_lines.len() * LINE..]);
    let next_block = text.as_ptr().addr() + STRIPES * shape.stripe_lines * LINE;
    for line in 0..shape.plane_lines {
        if line < shape.stripe_lines {
            prefetch_share(next_block, line);
        }
        // Past the text any bytes will do, since no reported alignment covers them.
        let mut lines = [&tail; STRIPES];
        if (STRIPES - 1) * shape.stripe_lines + line < text_lines.len() {
            for (stripe, bytes) in lines.iter_mut().enumerate() {
                // SAFETY: the last stripe's line was just seen to exist, and this one is no later.
                *bytes = unsafe { text_lines.get_unchecked(stripe * shape.stripe_lines + line) };
            }
        } else {
            for (stripe, bytes) in lines.iter_mut().enumerate() {
                *bytes = text_lines
                    .get(stripe * shape.stripe_lines + line)
                    .unwrap_or(&tail);
            }
        }
        let mut rows = isa.classify_all(lines, group);
        // Transposes each 8 × 8 matrix of stripes by classes.
        if PLANES == GROUP {
            swap_bits::<_, GROUP>(isa, &mut rows, 4, 0x0f);
        } else {
            for row in 0..4 {
                rows[row] = isa.or(rows[row], isa.shift_left(rows[row + 4], 4));
            }
        }
        swap_bits::<_, PLANES>(isa, &mut rows, 2, 0x33);
        swap_bits::<_, PLANES>(isa, &mut rows, 1, 0x55);
        for class in 0..PLANES {
            let outside = isa.xor(rows[class], isa.splat(0xff));
            planes[class * shape.plane_lines + line].0 = isa.store(outside);
        }
    }
}

/// One step of a bit transposition: exchanges bits and rows that are `distance` apart.
#[inline(always)]
fn swap_bits<I: Isa, const ROWS: usize>(
    isa: I,
    rows: &mut [I::Vector; STRIPES],
    distance: usize,
    low_bits: u8,
) {
    let mask = isa.splat(low_bits);
    for row in 0..ROWS {
        if row & distance == 0 {
            let (upper, lower) = (rows[row], rows[row + distance]);
            rows[row] = isa.select(mask, upper, isa.shift_left(lower, distance as u32));
            rows[row + distance] = isa.select(mask, isa.shift_right(upper, distance as u32), lower);
        }
    }
}
