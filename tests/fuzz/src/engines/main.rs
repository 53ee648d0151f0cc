//! Checks every structure and engine against a plain oracle. The first byte picks the check.

#![no_main]

mod alignments;
mod parameterized;
mod pattern;
mod pillar;
mod primitives;
mod search;

use nearmatch_fuzz::Recipe;
use nearmatch_primitives::Kernels;

const CHECKS: &[fn(&mut Recipe)] = &[
    primitives::kernels,
    primitives::bit_planes,
    primitives::veb_set,
    primitives::convolution,
    primitives::repeats,
    pillar::index,
    pillar::edited_strings,
    search::plain_pattern,
    search::classes_and_pins,
    search::many_patterns,
    search::testers,
    alignments::k_mismatch,
    alignments::many_patterns,
    alignments::scores,
    parameterized::edit_distance,
    parameterized::closest_string,
    parameterized::factors,
    parameterized::membership,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut recipe = Recipe(bytes);
    let check = recipe.pick(CHECKS);
    recipe
        .pick(&Vec::from_iter(Kernels::available()))
        .set_default();
    check(&mut recipe);
});
