//! Timing without criterion.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// How long [`quick_time`] keeps calling.
const QUICK_BUDGET: Duration = Duration::from_millis(20);
/// A batch this long dwarfs the cost of reading the clock.
const QUICK_BATCH: Duration = Duration::from_millis(2);

/// The seconds that one call takes: the best of a few batches that last 20 ms together.
///
/// A call that takes longer than that is made once.
pub fn quick_time<T>(mut call: impl FnMut() -> T) -> f64 {
    let (mut calls, mut best, mut spent) = (1u64, f64::INFINITY, Duration::ZERO);
    loop {
        let time = time_calls(calls, &mut call);
        spent += time;
        if time >= QUICK_BATCH || calls > u64::MAX / 2 {
            best = best.min(time.as_secs_f64() / calls as f64);
            if spent >= QUICK_BUDGET || time < QUICK_BATCH {
                return best;
            }
        } else {
            calls *= 2;
        }
    }
}

pub(crate) fn time_calls<T>(calls: u64, call: &mut impl FnMut() -> T) -> Duration {
    let start = Instant::now();
    for _ in 0..calls {
        // Hiding the closure hides what it captures, so that no work is hoisted out of the loop.
        black_box(black_box(&mut *call)());
    }
    start.elapsed()
}

/// The time of each step of a stream. Each includes one reading of the clock, some tens of
/// nanoseconds.
#[derive(Clone, Debug)]
pub struct Latencies(Vec<Duration>);

impl Latencies {
    /// Times `step(0)` to `step(steps - 1)` one by one.
    pub fn measure<T>(steps: usize, mut step: impl FnMut(usize) -> T) -> Self {
        Self((0..steps).map(|i| time_calls(1, &mut || step(i))).collect())
    }

    /// Keeps the shorter time of each step, given a replay of the same stream. That removes the
    /// machine's interruptions from the tail and leaves the structure's own pauses.
    #[must_use]
    pub fn best_with(self, replay: &Self) -> Self {
        assert_eq!(self.0.len(), replay.0.len(), "a replay has the same steps");
        let pairs = self.0.iter().zip(&replay.0);
        Self(pairs.map(|(a, b)| *a.min(b)).collect())
    }

    /// The time that `percent` per cent of the steps stay within: 50 is the median, 100 the worst.
    pub fn percentile(&self, percent: f64) -> Duration {
        let rank = (self.0.len() as f64 * percent / 100.0).ceil() as usize;
        let mut times = self.0.clone();
        *times.select_nth_unstable(rank.clamp(1, self.0.len()) - 1).1
    }

    /// The mean time of a step.
    pub fn mean(&self) -> Duration {
        self.0.iter().sum::<Duration>().div_f64(self.0.len() as f64)
    }
}
