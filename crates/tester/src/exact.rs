//! Exact search of sources, a block at a time.

use nearmatch_kmismatch::Searcher;
use nearmatch_primitives::{KarpRabin, Symbol};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::Result;
use crate::input::{Goal, Input, Problem, Shape, Side};

/// The fewest alignments in a block, so that short patterns are searched in long reads.
const MIN_BLOCK: usize = 1 << 16;
/// The symbols in one read of the search that keeps neither string.
const STREAM_BLOCK: usize = 1 << 12;

/// Fails if exact search would exceed a limit.
pub(crate) fn check<S: Symbol>(input: &Input<'_, S>, problem: &Problem) -> Result<()> {
    let Shape { m, n } = problem.shape;
    input.meter.afford((m + n) as f64)?;
    match problem.tolerance {
        0 => Ok(()),
        _ => input.meter.fit(searcher_bytes(input, problem.shape)),
    }
}

/// The starts within the tolerance in ascending order: all of them, or one if the goal is any.
pub(crate) fn run<S: Symbol>(
    input: &mut Input<'_, S>,
    problem: &Problem,
    rng: &mut StdRng,
) -> Result<Vec<usize>> {
    check(input, problem)?;
    match input.meter.hold(searcher_bytes(input, problem.shape)) {
        Ok(()) => search_blocks(input, problem),
        Err(_) => search_stream(input, problem, &KarpRabin::new(rng.random())),
    }
}

fn block_len(shape: Shape) -> usize {
    (shape.m.max(MIN_BLOCK) + shape.m - 1).min(shape.n)
}

/// The searcher's copy of the pattern, and ours of whatever is not in memory.
fn searcher_bytes<S: Symbol>(input: &Input<'_, S>, shape: Shape) -> f64 {
    let copied = |side, len| input.source(side).in_memory().map_or(len, |_| 0);
    let symbols = shape.m + copied(Side::Pattern, shape.m) + copied(Side::Text, block_len(shape));
    symbols as f64 * size_of::<S>() as f64
}

/// The symbols `start..end` of a string, of which `buffer` ends with the first `kept`.
fn fetch<'a: 'b, 'b, S: Symbol>(
    input: &mut Input<'a, S>,
    side: Side,
    (start, end): (usize, usize),
    kept: usize,
    buffer: &'b mut Vec<S>,
) -> Result<&'b [S]> {
    let in_memory = input.source(side).in_memory();
    if let Some(symbols) = in_memory.and_then(|string| string.get(start..end)) {
        input.meter.charge_reads(symbols.len() - kept)?;
        return Ok(symbols);
    }
    buffer.drain(..buffer.len().saturating_sub(kept));
    buffer.resize(end - start, S::default());
    input.read_range(side, start + kept, &mut buffer[kept..])?;
    Ok(buffer)
}

fn search_blocks<S: Symbol>(input: &mut Input<'_, S>, problem: &Problem) -> Result<Vec<usize>> {
    let Shape { m, n } = problem.shape;
    let (mut buffer, mut starts) = (Vec::new(), Vec::new());
    let pattern = fetch(input, Side::Pattern, (0, m), 0, &mut buffer)?;
    let searcher = Searcher::new(pattern, problem.tolerance)?;
    let len = block_len(problem.shape);
    for start in (0..problem.shape.alignments()).step_by(len - m + 1) {
        let kept = if start == 0 { 0 } else { m - 1 };
        let range = (start, n.min(start + len));
        for found in searcher.find_iter(fetch(input, Side::Text, range, kept, &mut buffer)?) {
            input.meter.push_start(&mut starts, start + found.start)?;
            if problem.goal == Goal::Any {
                return Ok(starts);
            }
        }
    }
    Ok(starts)
}

/// Karp–Rabin search in constant memory, for a pattern that does not fit. It reads the text twice,
/// at both ends of the window, and confirms each equal fingerprint.
fn search_stream<S: Symbol>(
    input: &mut Input<'_, S>,
    problem: &Problem,
    function: &KarpRabin,
) -> Result<Vec<usize>> {
    #[cfg(test)]
    nearmatch_tests::tally::add("streamed", 1);
    let (m, alignments) = (problem.shape.m, problem.shape.alignments());
    let blocks = |len: usize| {
        let starts = (0..len).step_by(STREAM_BLOCK);
        starts.map(move |start| (start, len.min(start + STREAM_BLOCK)))
    };
    let [mut left, mut right, mut pattern_buffer, mut text_buffer] = [const { Vec::new() }; 4];
    let (mut wanted, mut before, mut through) = Default::default();
    for block in blocks(m) {
        wanted = function.extend(wanted, fetch(input, Side::Pattern, block, 0, &mut left)?);
    }
    for block in blocks(m - 1) {
        through = function.extend(through, fetch(input, Side::Text, block, 0, &mut left)?);
    }
    let (power, mut starts) = (function.power(m), Vec::new());
    for (from, to) in blocks(alignments) {
        let firsts = fetch(input, Side::Text, (from, to), 0, &mut left)?;
        let lasts = fetch(input, Side::Text, (from + m - 1, to + m - 1), 0, &mut right)?;
        'alignments: for (start, (&first, &last)) in (from..).zip(firsts.iter().zip(lasts)) {
            through = function.push(through, last);
            let window = through.strip_prefix(before, power);
            before = function.push(before, first);
            if window != wanted {
                continue;
            }
            for (a, b) in blocks(m) {
                let pattern = fetch(input, Side::Pattern, (a, b), 0, &mut pattern_buffer)?;
                let facing = (start + a, start + b);
                if pattern != fetch(input, Side::Text, facing, 0, &mut text_buffer)? {
                    continue 'alignments;
                }
            }
            input.meter.push_start(&mut starts, start)?;
            if problem.goal == Goal::Any {
                return Ok(starts);
            }
        }
    }
    Ok(starts)
}
