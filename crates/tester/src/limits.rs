//! The count of symbols read and work done, and the limits on work and memory.

use crate::{Error, Result};

pub(crate) const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;
pub(crate) const DEFAULT_WORK_LIMIT: u64 = 1 << 36;

/// What one call has used, and what it may use. A step of work is one symbol read or compared.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub(crate) symbols_read: u64,
    pub(crate) work: u64,
    pub(crate) work_limit: u64,
    /// The bytes of the structures that live until the engine ends.
    pub(crate) held_bytes: usize,
    memory_limit: usize,
}

impl Meter {
    pub(crate) fn new(work_limit: u64, memory_limit: usize) -> Self {
        Self {
            symbols_read: 0,
            work: 0,
            work_limit,
            held_bytes: 0,
            memory_limit,
        }
    }

    /// Counts `steps` of work, or refuses them.
    pub(crate) fn charge(&mut self, steps: usize) -> Result<()> {
        self.check_work(steps as u128)?;
        self.work += steps as u64;
        Ok(())
    }

    /// Counts `count` symbols that are about to be read, or refuses them.
    pub(crate) fn charge_reads(&mut self, count: usize) -> Result<()> {
        self.charge(count)?;
        self.symbols_read += count as u64;
        Ok(())
    }

    /// Refuses a task that is estimated at more steps than are left.
    pub(crate) fn afford(&self, steps: f64) -> Result<()> {
        self.check_work(steps as u128)
    }

    fn check_work(&self, steps: u128) -> Result<()> {
        let needed = steps.saturating_add(self.work.into());
        within("steps of work", needed, self.work_limit.into())
    }

    /// Refuses an allocation of `bytes` that would not fit beside those held.
    pub(crate) fn fit(&self, bytes: f64) -> Result<()> {
        let needed = (bytes as u128).saturating_add(self.held_bytes as u128);
        // No allocation is larger than `isize::MAX`, whatever the caller allows.
        let limit = self.memory_limit.min(isize::MAX as usize);
        within("bytes of memory", needed, limit as u128)
    }

    /// Like [`fit`](Self::fit), for bytes that stay allocated.
    pub(crate) fn hold(&mut self, bytes: f64) -> Result<()> {
        self.fit(bytes)?;
        self.held_bytes += bytes as usize;
        Ok(())
    }

    /// Adds a start to an answer, unless the grown vector would not fit.
    pub(crate) fn push_start(&self, starts: &mut Vec<usize>, start: usize) -> Result<()> {
        if starts.len() == starts.capacity() {
            self.fit(2.0 * size_of_val(starts.as_slice()) as f64)?;
        }
        starts.push(start);
        Ok(())
    }
}

fn within(what: &'static str, needed: u128, limit: u128) -> Result<()> {
    if needed <= limit {
        return Ok(());
    }
    Err(Error::LimitExceeded {
        what,
        needed,
        limit,
    })
}
