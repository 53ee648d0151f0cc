//! Checks the parsers on well-formed input in many dialects, and on damaged input. The first byte
//! picks the check.

#![no_main]

mod command;
mod dialects;
mod sentences;

use nearmatch_fuzz::Recipe;

const CHECKS: &[fn(&mut Recipe)] = &[
    sentences::well_formed,
    sentences::damaged,
    command::search,
    command::edits,
    command::variants,
    command::damaged_fasta,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut recipe = Recipe(bytes);
    recipe.pick(CHECKS)(&mut recipe);
});

/// Cuts `file` short or replaces a few short pieces, by raw bytes or by some of `tokens`.
fn damage(recipe: &mut Recipe, file: &mut Vec<u8>, tokens: &[&str]) {
    for _ in 0..=recipe.below(4) {
        let start = recipe.below(file.len() + 1);
        let (end, len) = (file.len().min(start + recipe.size(3)), recipe.size(4));
        match recipe.below(8) {
            0 => file.truncate(start),
            1..4 => drop(file.splice(start..end, recipe.bytes(len).iter().copied())),
            _ => drop(file.splice(start..end, recipe.pick(tokens).bytes())),
        }
    }
}
