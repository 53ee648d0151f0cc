//! Inputs with streams of updates that keep their matches alive.
//!
//! Every update changes a letter. A stream drifts away from its input and then retraces its steps,
//! so that it can be repeated; no engine's rebuilds profit from that.

use std::collections::VecDeque;

use nearmatch_benches::corpus;
use nearmatch_primitives::Symbol;
use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::rng;
use rand::RngExt;
use rand::rngs::StdRng;

const UNIT: &[u8] = b"ACGTA";

#[derive(Clone, Copy)]
pub(crate) struct Update<S> {
    pub(crate) position: u32,
    pub(crate) in_pattern: bool,
    pub(crate) symbol: S,
}

/// A pattern and a text twice as long.
pub(crate) struct Stream<S> {
    pub(crate) pattern: Vec<S>,
    pub(crate) text: Vec<S>,
    pub(crate) k: usize,
    /// Together they change nothing.
    pub(crate) updates: Vec<Update<S>>,
    /// Alignments that are matches throughout, or nearly so.
    pub(crate) matches: Vec<usize>,
}

/// Collects updates, and what undoes them.
struct Recorder<S> {
    pattern: Vec<S>,
    text: Vec<S>,
    forward: Vec<Update<S>>,
    backward: Vec<Update<S>>,
}

impl<S: Symbol> Recorder<S> {
    fn new(pattern: &[S], text: &[S]) -> Self {
        Self {
            pattern: pattern.to_vec(),
            text: text.to_vec(),
            forward: Vec::new(),
            backward: Vec::new(),
        }
    }

    fn letter(&mut self, in_pattern: bool, position: usize) -> &mut S {
        &mut (if in_pattern {
            &mut self.pattern
        } else {
            &mut self.text
        })[position]
    }

    fn write(&mut self, in_pattern: bool, position: usize, symbol: S) {
        let old = std::mem::replace(self.letter(in_pattern, position), symbol);
        assert_ne!(old, symbol);
        let position = position as u32;
        let update = |symbol| Update {
            position,
            in_pattern,
            symbol,
        };
        self.forward.push(update(symbol));
        self.backward.push(update(old));
    }

    fn finish(mut self) -> Vec<Update<S>> {
        self.forward.extend(self.backward.iter().rev());
        self.forward
    }
}

/// A letter of `alphabet` that is not `old`.
pub(crate) fn other<S: Symbol>(rng: &mut StdRng, alphabet: &[S], old: S) -> S {
    let mut letters = std::iter::repeat_with(|| generate::letter(rng, alphabet));
    letters
        .find(|&letter| letter != old)
        .expect("there are other letters")
}

impl<S: Symbol> Stream<S> {
    /// The pattern is the middle of `text`. In turn, a letter changes in the text under it, the same
    /// letter changes in the pattern, and a letter changes elsewhere in the text. Each kind of update
    /// falls within `reach` adjacent letters, at most `m`.
    fn drifting(text: Vec<S>, alphabet: &[S], k: usize, updates: usize, reach: usize) -> Self {
        let (rng, m) = (&mut rng(1), text.len() / 2);
        let start = m / 2;
        let mut pattern = text[start..start + m].to_vec();
        generate::mutate(rng, alphabet, &mut pattern, (k / 2).min(8));
        let mut recorder = Recorder::new(&pattern, &text);
        while recorder.forward.len() < updates / 2 {
            let offset = (m - reach) / 2 + rng.random_range(0..reach);
            if recorder.pattern[offset] == recorder.text[start + offset] {
                let symbol = other(rng, alphabet, recorder.pattern[offset]);
                recorder.write(false, start + offset, symbol);
                recorder.write(true, offset, symbol);
            }
            let outside = (start + m + rng.random_range(0..reach)) % (2 * m);
            let symbol = other(rng, alphabet, recorder.text[outside]);
            recorder.write(false, outside, symbol);
        }
        Self {
            pattern,
            text,
            k,
            updates: recorder.finish(),
            matches: vec![start],
        }
    }

    /// `count` alignments to ask about: matches, and at odd places random alignments.
    pub(crate) fn mixed_queries(&self, count: usize) -> Vec<usize> {
        let rng = &mut rng(2);
        (0..count)
            .map(|index| match index % 2 {
                0 => generate::letter(rng, &self.matches),
                _ => rng.random_range(0..=self.text.len() - self.pattern.len()),
            })
            .collect()
    }
}

impl Stream<u8> {
    pub(crate) fn genome(m: usize, k: usize, updates: usize) -> Self {
        Self::genome_within(m, k, updates, m)
    }

    /// The updates gather in a thousand letters, so they spend the slack of one place.
    pub(crate) fn gathered(m: usize, k: usize, updates: usize) -> Self {
        Self::genome_within(m, k, updates, m.min(1000))
    }

    fn genome_within(m: usize, k: usize, updates: usize, reach: usize) -> Self {
        let text = corpus().letters().iter().cycle().take(2 * m);
        Self::drifting(text.copied().collect(), DNA, k, updates, reach)
    }

    /// Both strings have period 5. In turn, noise appears at a random place and the oldest heals.
    pub(crate) fn periodic(m: usize, k: usize, updates: usize) -> Self {
        let rng = &mut rng(3);
        let mut recorder = Recorder::new(
            &generate::periodic(UNIT, m),
            &generate::periodic(UNIT, 2 * m),
        );
        let mut noise = VecDeque::new();
        let mut disturb = |recorder: &mut Recorder<u8>, noise: &mut VecDeque<_>| {
            let (in_pattern, position) = std::iter::repeat_with(|| rng.random_range(0..3 * m))
                .map(|place| (place < m, place.checked_sub(m).unwrap_or(place)))
                .find(|place| !noise.contains(place))
                .expect("the noise is sparse");
            let symbol = other(rng, DNA, *recorder.letter(in_pattern, position));
            recorder.write(in_pattern, position, symbol);
            noise.push_back((in_pattern, position));
        };
        (0..(3 * k / 4).min(48)).for_each(|_| disturb(&mut recorder, &mut noise));

        let (pattern, text) = (recorder.pattern, recorder.text);
        let mut recorder = Recorder::new(&pattern, &text);
        while recorder.forward.len() < updates / 2 {
            disturb(&mut recorder, &mut noise);
            let (in_pattern, position) = noise.pop_front().expect("there is noise");
            recorder.write(in_pattern, position, UNIT[position % UNIT.len()]);
        }
        let matches = (0..=m).step_by(UNIT.len()).collect();
        Self {
            pattern,
            text,
            k,
            updates: recorder.finish(),
            matches,
        }
    }
}

impl Stream<u16> {
    pub(crate) fn large_alphabet(m: usize, k: usize, updates: usize) -> Self {
        let alphabet: Vec<u16> = (0..=u16::MAX).collect();
        Self::drifting(
            generate::random(&mut rng(4), &alphabet, 2 * m),
            &alphabet,
            k,
            updates,
            m,
        )
    }
}
