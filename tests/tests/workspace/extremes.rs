//! Extreme parameters give an answer or a quick error under a memory cap, and never an abort.

mod dynamic;
mod foundations;
mod search;

use std::process::Command;
use std::{env, thread};

/// Values at which sums, products and casts overflow, and at which an allocation would fail.
const HUGE: [usize; 6] = [
    1 << 31,
    u32::MAX as usize,
    usize::MAX / 3 + 1,
    usize::MAX / 2 + 1,
    usize::MAX - 1,
    usize::MAX,
];

const NOT_PROBABILITIES: [f64; 6] = [f64::NAN, 0.0, -0.5, 1.0, f64::INFINITY, f64::NEG_INFINITY];

/// The least and the greatest valid probability.
const EDGE_PROBABILITIES: [f64; 2] = [0f64.next_up(), 1f64.next_down()];

const PATTERN: &[u8] = b"GATTACA";
const TEXT: &[u8] = b"CGATTACAGACTACA";

/// Runs the body of the calling test. On Linux it runs in a process of its own, with 1 GiB of
/// address space and 20 seconds of processor time.
fn capped(body: fn()) {
    const INSIDE: &str = "NEARMATCH_TEST_IS_CAPPED";
    if !cfg!(target_os = "linux") || env::var_os(INSIDE).is_some() {
        return body();
    }
    let output = Command::new("sh")
        .args([
            "-c",
            r#"ulimit -v 1048576 && ulimit -t 20 && exec "$@""#,
            "sh",
        ])
        .arg(env::current_exe().unwrap())
        .args(["--exact", "--nocapture", thread::current().name().unwrap()])
        .env(INSIDE, "1")
        .output()
        .unwrap();
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let passed = output.status.success() && stdout.contains(" 1 passed");
    assert!(passed, "{}\n{stdout}\n{stderr}", output.status);
}

#[test]
#[cfg(target_os = "linux")]
fn the_cap_refuses_a_large_allocation() {
    capped(|| {
        let mut bytes = Vec::<u8>::new();
        assert!(bytes.try_reserve(1 << 30).is_err());
        std::hint::black_box(bytes);
    });
}
