//! Named counters, by which unit tests see the branches an engine took and the work it did.
//!
//! An engine reports with `#[cfg(test)] nearmatch_tests::tally::add("name", amount);`, which costs
//! users nothing. A test collects the reports of its own thread with [`during`].

use std::cell::RefCell;
use std::ops::Index;

thread_local! {
    /// One tally for each call of [`during`] in progress.
    static OPEN: RefCell<Vec<Tally>> = const { RefCell::new(Vec::new()) };
}

/// The totals reported while a closure ran. Index it by a counter's name; an unused one is 0.
#[derive(Clone, Debug, Default)]
pub struct Tally(Vec<(&'static str, usize)>);

impl Tally {
    /// Panics unless each of the named counters is above zero.
    #[track_caller]
    pub fn assert_reached(&self, names: &[&str]) {
        for &name in names {
            assert!(self[name] > 0, "`{name}` was never reached: {self:?}");
        }
    }
}

impl Index<&str> for Tally {
    type Output = usize;

    fn index(&self, name: &str) -> &usize {
        let entry = self.0.iter().find(|entry| entry.0 == name);
        entry.map_or(&0, |entry| &entry.1)
    }
}

/// Adds `amount` to a counter.
pub fn add(name: &'static str, amount: usize) {
    OPEN.with_borrow_mut(|open| {
        for Tally(entries) in open {
            match entries.iter_mut().find(|entry| entry.0 == name) {
                Some(entry) => entry.1 += amount,
                None => entries.push((name, amount)),
            }
        }
    });
}

/// Runs `work` and returns its result with what it reported. Calls may nest.
pub fn during<T>(work: impl FnOnce() -> T) -> (T, Tally) {
    struct Close(usize);

    impl Drop for Close {
        fn drop(&mut self) {
            OPEN.with_borrow_mut(|open| open.truncate(self.0));
        }
    }

    // Proptest catches panics and goes on, so the tally must be closed on unwinding too.
    let close = OPEN.with_borrow_mut(|open| {
        open.push(Tally::default());
        Close(open.len() - 1)
    });
    let result = work();
    (result, OPEN.with_borrow(|open| open[close.0].clone()))
}
