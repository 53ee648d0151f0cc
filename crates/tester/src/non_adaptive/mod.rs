//! The testers whose reads are fixed in advance: Fact 1, Fact 2, and Theorems 1.3 and 1.9.
//!
//! Executions of Algorithm 1 vote for alignments, and those with enough votes are verified against
//! a fixed sample. The folklore tester is the case of no executions.
//!
//! Departures: the verification, which gives a witness and keeps the error bound whatever the
//! executions' constants are; and the votes are counted by leaping through the candidate sets,
//! which skips the large sets locally, where the paper discards them piece by piece.

mod plan;
mod sample;
mod votes;

use rand::rngs::StdRng;

use crate::Result;
use crate::execution::{Grid, Layout, Scan};
use crate::input::{Goal, Problem, Side, Strings};
use crate::limits::Meter;
pub(crate) use plan::{Plan, paper_strength};
use votes::Votes;

pub(crate) const LAYOUT: Layout = Layout::PatternInRuns;

/// Accepted starts in ascending order: all of them, or one if the goal is any.
pub(crate) fn run(
    strings: &mut dyn Strings,
    problem: &Problem,
    plan: &Plan,
    rng: &mut StdRng,
) -> Result<Vec<usize>> {
    let alignments = problem.shape.alignments();
    let unfiltered = if plan.executions == 0 { alignments } else { 0 };
    let meter = strings.meter();
    meter.afford(plan.reads(problem) + unfiltered as f64)?;
    let sample = plan.sample.draw(meter, rng)?.read(strings)?;
    let mut sets = Vec::new();
    for _ in 0..plan.executions {
        let grid = draw_grid(problem, plan, strings.meter(), rng)?;
        let set = Scan::new(&grid, strings)?.finish(strings)?;
        let bytes = set.memory_bytes() + size_of_val(&set);
        strings.meter().hold(bytes as f64)?;
        sets.push(set);
    }

    let meter = strings.meter();
    let mut votes = Votes::new(&sets, plan.votes, alignments);
    let (mut accepted, mut group) = (Vec::new(), Vec::new());
    let mut next = votes.next(meter)?;
    while let Some(first) = next {
        group.clear();
        while let Some(start) = next.filter(|start| start - first < sample.group_width()) {
            group.push(start);
            next = votes.next(meter)?;
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("checked against the sample", group.len());
        sample.retain_accepted(&mut group, meter)?;
        for &start in &group {
            meter.push_start(&mut accepted, start)?;
            if problem.goal == Goal::Any {
                return Ok(accepted);
            }
        }
    }
    Ok(accepted)
}

/// The distinct positions that [`run`] reads from the pattern and from the text, ascending.
pub(crate) fn positions(
    problem: &Problem,
    plan: &Plan,
    meter: &mut Meter,
    rng: &mut StdRng,
) -> Result<(Vec<usize>, Vec<usize>)> {
    meter.afford(plan.reads(problem))?;
    let sample = plan.sample.draw(meter, rng)?;
    let (mut pattern, mut text) = (Vec::new(), Vec::new());
    let shape = problem.shape;
    let most = plan.reads(problem).min(2.0 * (shape.m + shape.n) as f64);
    meter.fit(2.0 * most * size_of::<usize>() as f64)?;
    let add = |list: &mut Vec<usize>, len: usize, position: usize| {
        list.push(position);
        if list.len() >= 2 * len {
            make_set(list);
        }
    };
    let [pattern_sample, text_sample] = [Side::Pattern, Side::Text].map(|it| sample.positions(it));
    pattern_sample.for_each(|position| add(&mut pattern, shape.m, position));
    text_sample.for_each(|position| add(&mut text, shape.n, position));
    for _ in 0..plan.executions {
        let grid = draw_grid(problem, plan, meter, rng)?;
        for position in grid.pattern_rows().flat_map(|(_, row)| row.iter()) {
            add(&mut pattern, shape.m, position);
        }
        for position in grid.text_rows().flat_map(|row| row.iter()) {
            add(&mut text, shape.n, position);
        }
    }
    make_set(&mut pattern);
    make_set(&mut text);
    Ok((pattern, text))
}

fn draw_grid(problem: &Problem, plan: &Plan, meter: &Meter, rng: &mut StdRng) -> Result<Grid> {
    plan.strength.draw(problem.shape, 0, LAYOUT, meter, rng)
}

fn make_set(positions: &mut Vec<usize>) {
    positions.sort_unstable();
    positions.dedup();
}
