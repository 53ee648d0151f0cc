//! Runs jobs on several threads and writes their rows in the order of the jobs.
//!
//! Each thread takes its turn at reading a job and then works on it while it is in that thread's
//! cache. A job with many rows waits until it is the oldest and then writes as it goes, so memory
//! does not depend on the number of rows.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use super::Output;
use crate::error::{Error, Result};

/// The bytes of rows that a job may hold back.
const HELD_BYTES: usize = 256 << 10;
/// The finished jobs, for each thread, that may wait for an older one.
const FINISHED_PER_THREAD: usize = 4;

/// Calls `read` to fill a job until it returns `false`, and `work` on each job. The rows, and the
/// first error, are those that one thread would give.
pub(crate) fn in_order<Job: Default>(
    threads: usize,
    output: &mut Output<'_>,
    read: impl FnMut(&mut Job) -> Result<bool> + Send,
    work: impl Fn(&mut Job, &mut Rows<'_>) -> Result<()> + Sync,
) -> Result<()> {
    let mut write = |rows: &[u8]| output.write(rows);
    let queue = Queue {
        state: Mutex::new(State {
            write: &mut write,
            oldest: 0,
            finished: BTreeMap::new(),
            failure: None,
        }),
        changed: Condvar::new(),
        capacity: threads * FINISHED_PER_THREAD,
    };
    let source = Mutex::new(Some((0, read)));
    let worker = || {
        let _guard = FailOnPanic(&queue);
        let mut job = Job::default();
        let mut buffer = Vec::new();
        loop {
            let mut source = lock(&source);
            let Some((count, read)) = &mut *source else {
                return;
            };
            let (number, filled) = (*count, read(&mut job));
            *count += 1;
            if !matches!(filled, Ok(true)) {
                *source = None;
            }
            drop(source);

            let mut spill = |rows: &[u8]| queue.spill(number, rows);
            let mut rows = Rows {
                buffer: &mut buffer,
                spill: &mut spill,
            };
            let outcome = match filled {
                Ok(true) => work(&mut job, &mut rows),
                Ok(false) => return,
                Err(error) => Err(error),
            };
            if !queue.finish(number, &mut buffer, outcome) {
                return;
            }
        }
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let _ = (1..threads)
            .try_for_each(|_| thread::Builder::new().spawn_scoped(scope, worker).map(drop));
        worker();
    });
    lock(&queue.state).failure.take().map_or(Ok(()), Err)
}

/// Runs one job on this thread. The rows that it made before an error are written too.
pub(crate) fn alone(
    output: &mut Output<'_>,
    work: impl FnOnce(&mut Rows<'_>) -> Result<()>,
) -> Result<()> {
    let mut buffer = Vec::new();
    let outcome = work(&mut Rows {
        buffer: &mut buffer,
        spill: &mut |rows| output.write(rows),
    });
    output.write(&buffer).and(outcome)
}

/// The rows of one job.
pub(crate) struct Rows<'a> {
    buffer: &'a mut Vec<u8>,
    spill: &'a mut dyn FnMut(&[u8]) -> Result<()>,
}

impl Rows<'_> {
    /// The buffer to append one more row to.
    pub(crate) fn buffer(&mut self) -> Result<&mut Vec<u8>> {
        if self.buffer.len() >= HELD_BYTES {
            let spilled = (self.spill)(self.buffer);
            self.buffer.clear();
            spilled?;
        }
        Ok(self.buffer)
    }
}

struct Queue<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
    capacity: usize,
}

struct State<'a> {
    write: &'a mut (dyn FnMut(&[u8]) -> Result<()> + Send),
    /// The job whose rows go out next.
    oldest: u64,
    finished: BTreeMap<u64, (Vec<u8>, Result<()>)>,
    failure: Option<Error>,
}

impl<'a> Queue<'a> {
    /// Waits until `ready` holds; `None` if the run has failed.
    fn wait(&self, ready: impl Fn(&State<'_>) -> bool) -> Option<MutexGuard<'_, State<'a>>> {
        let waiting = |state: &mut State<'_>| state.failure.is_none() && !ready(state);
        let state = self.changed.wait_while(lock(&self.state), waiting);
        Some(state.unwrap_or_else(PoisonError::into_inner)).filter(|state| state.failure.is_none())
    }

    fn spill(&self, job: u64, rows: &[u8]) -> Result<()> {
        match self.wait(|state| state.oldest == job) {
            Some(mut state) => (state.write)(rows),
            None => Err(Error::new("an earlier job failed")),
        }
    }

    /// Takes a job's last rows and its outcome, and says whether the run goes on.
    fn finish(&self, job: u64, rows: &mut Vec<u8>, outcome: Result<()>) -> bool {
        let has_room =
            |state: &State<'_>| state.oldest == job || state.finished.len() < self.capacity;
        let Some(mut state) = self.wait(has_room) else {
            return false;
        };
        let state = &mut *state;
        if state.oldest != job {
            state.finished.insert(job, (mem::take(rows), outcome));
            return true;
        }
        let mut outcome = (state.write)(rows).and(outcome);
        rows.clear();
        state.oldest += 1;
        while outcome.is_ok()
            && let Some((rows, next)) = state.finished.remove(&state.oldest)
        {
            outcome = (state.write)(&rows).and(next);
            state.oldest += 1;
        }
        state.failure = outcome.err();
        self.changed.notify_all();
        state.failure.is_none()
    }
}

/// Keeps the other threads from waiting for ever for the job of one that panicked.
struct FailOnPanic<'a, 'b>(&'a Queue<'b>);

impl Drop for FailOnPanic<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).failure = Some(Error::new("a thread panicked"));
            self.0.changed.notify_all();
        }
    }
}

/// Locks a mutex even if its last holder panicked, since that panic ends the run anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
