//! Seeded strings: random, periodic, nearly periodic and planted.

use rand::{Rng, RngExt};

/// The four bases.
pub const DNA: &[u8] = b"ACGT";

/// `len` letters drawn uniformly from `alphabet`.
pub fn random<S: Copy>(rng: &mut impl Rng, alphabet: &[S], len: usize) -> Vec<S> {
    (0..len).map(|_| letter(rng, alphabet)).collect()
}

/// One letter drawn uniformly from `alphabet`.
pub fn letter<S: Copy>(rng: &mut impl Rng, alphabet: &[S]) -> S {
    alphabet[rng.random_range(0..alphabet.len())]
}

/// The first `len` letters of `unit` repeated.
pub fn periodic<S: Copy>(unit: &[S], len: usize) -> Vec<S> {
    unit.iter().copied().cycle().take(len).collect()
}

/// [`periodic`] with `noise` positions changed to other letters of `alphabet`.
pub fn nearly_periodic<S: Copy + PartialEq>(
    rng: &mut impl Rng,
    alphabet: &[S],
    unit: &[S],
    len: usize,
    noise: usize,
) -> Vec<S> {
    let mut string = periodic(unit, len);
    mutate(rng, alphabet, &mut string, noise);
    string
}

/// Changes `count` distinct positions, or all if there are fewer, to other letters of `alphabet`.
pub fn mutate<S: Copy + PartialEq>(
    rng: &mut impl Rng,
    alphabet: &[S],
    string: &mut [S],
    count: usize,
) {
    for position in rand::seq::index::sample(rng, string.len(), count.min(string.len())) {
        let first = rng.random_range(0..alphabet.len());
        let mut letters = alphabet[first..].iter().chain(&alphabet[..first]);
        if let Some(&other) = letters.find(|&&letter| letter != string[position]) {
            string[position] = other;
        }
    }
}

/// Writes `pattern` into `text` at `start`, with `distance` of its letters changed.
pub fn plant<S: Copy + PartialEq>(
    rng: &mut impl Rng,
    alphabet: &[S],
    pattern: &[S],
    text: &mut [S],
    start: usize,
    distance: usize,
) {
    let window = &mut text[start..start + pattern.len()];
    window.copy_from_slice(pattern);
    mutate(rng, alphabet, window, distance);
}

/// The first `len` letters of the Fibonacci word over `a` and `b`.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let current_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = current_len;
    }
    word.truncate(len);
    word
}

/// The first `len` letters of the Thue–Morse word over `a` and `b`.
pub fn thue_morse(len: usize) -> Vec<u8> {
    (0..len)
        .map(|i| b'a' + (i.count_ones() % 2) as u8)
        .collect()
}

/// Every string of exactly `len` letters over `alphabet`.
pub fn all_strings<S: Copy>(alphabet: &[S], len: u32) -> impl Iterator<Item = Vec<S>> {
    let base = alphabet.len();
    (0..base.pow(len)).map(move |code| {
        (0..len)
            .map(|digit| alphabet[code / base.pow(digit) % base])
            .collect()
    })
}
