//! Sets of bytes, in the forms in which each instruction set looks them up.

#[cfg(target_arch = "x86_64")]
use super::isa::{LINE, Line};

/// A byte has one bit for each class of a group.
pub(super) const GROUP: usize = 8;

/// A numbered list of sets of bytes, for [`BitPlanes`](super::BitPlanes). The sets may overlap.
#[derive(Clone, Debug, Default)]
pub struct ByteClasses {
    pub(super) groups: Vec<ClassGroup>,
    len: usize,
}

impl ByteClasses {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a class and returns its number.
    pub fn push(&mut self, members: impl IntoIterator<Item = u8>) -> usize {
        let class = self.len;
        self.len += 1;
        self.groups
            .resize_with(self.len.div_ceil(GROUP), ClassGroup::empty);
        let group = &mut self.groups[class / GROUP];
        for member in members {
            group.insert(member, 1 << (class % GROUP));
        }
        class
    }

    /// The number of classes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no class.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

/// Up to eight classes, looked up together.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct ClassGroup {
    /// For each byte, a bit for each class that holds it.
    pub(super) table: [u8; 256],
    /// The bytes whose entry is not zero, each with its entry.
    pub(super) members: Vec<(u8, u8)>,
    /// The rows of sixteen entries that are not all zero.
    #[cfg(target_arch = "x86_64")]
    pub(super) rows: Vec<Row>,
}

/// The entries of sixteen bytes that share a high nibble, repeated to fill vectors.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Row {
    pub(super) first_byte: Line,
    pub(super) entries: Line,
}

impl ClassGroup {
    fn empty() -> Self {
        Self {
            table: [0; 256],
            members: Vec::new(),
            #[cfg(target_arch = "x86_64")]
            rows: Vec::new(),
        }
    }

    fn insert(&mut self, byte: u8, class_bit: u8) {
        self.table[usize::from(byte)] |= class_bit;
        match self.members.iter_mut().find(|member| member.0 == byte) {
            Some(member) => member.1 |= class_bit,
            None => self.members.push((byte, class_bit)),
        }
        #[cfg(target_arch = "x86_64")]
        {
            let first_byte = byte & 0xf0;
            self.rows.retain(|row| row.first_byte[0] != first_byte);
            self.rows.push(Row {
                first_byte: [first_byte; LINE],
                entries: std::array::from_fn(|i| self.table[usize::from(first_byte) + i % 16]),
            });
        }
    }
}
