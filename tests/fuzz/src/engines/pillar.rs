//! The PILLAR back ends, and the searches that run on them.

use nearmatch_fuzz::Recipe;
use nearmatch_kmismatch::structural_search;
use nearmatch_pillar::{
    LceIndex, LceIndexOptions, MonteCarloString, Pillar, StringPool, StringPoolOptions, period,
};
use nearmatch_tests::oracle;

/// Asks one of each query about pieces of two fragments, which come with their letters.
fn query<F: Pillar<Symbol = u8>>(recipe: &mut Recipe, one: (F, &[u8]), other: (F, &[u8])) {
    assert_eq!(
        (one.0.length(), other.0.length()),
        (one.1.len(), other.1.len())
    );
    let first = recipe.range(one.1.len());
    let second = if recipe.flag() {
        let (before, after) = (recipe.size(10), recipe.size(10));
        let end = (first.end + after).min(other.1.len());
        first.start.saturating_sub(before).min(end)..end
    } else {
        recipe.range(other.1.len())
    };
    let (left, a) = (one.0.extract(first.clone()).unwrap(), &one.1[first]);
    let (right, b) = (other.0.extract(second.clone()).unwrap(), &other.1[second]);

    let position = recipe.below(a.len() + 1);
    assert_eq!(left.access(position).ok(), a.get(position).copied());
    let equal = |(x, y): &(&u8, &u8)| x == y;
    assert_eq!(left.lcp(right), a.iter().zip(b).take_while(equal).count());
    let from_end = a.iter().rev().zip(b.iter().rev());
    assert_eq!(left.lcp_reverse(right), from_end.take_while(equal).count());
    assert_eq!(
        period(left),
        (1..=a.len() / 2).find(|&p| a.starts_with(&a[p..]))
    );
    if a.is_empty() {
        return;
    }
    let window = &b[..b.len().min(2 * a.len())];
    let starts = (0..window.len()).filter(|&start| window[start..].starts_with(a));
    assert!(
        left.ipm(right.prefix(window.len()))
            .unwrap()
            .iter()
            .eq(starts)
    );
    if recipe.below(4) == 1 {
        let (k, b) = (recipe.size(4), &b[..b.len().min(a.len() + 300)]);
        let found = structural_search(left, right.prefix(b.len()), k).unwrap();
        let found = found.flat_map(|found| found.matches());
        let mut found = Vec::from_iter(found.map(|found| (found.start, found.distance)));
        found.sort_unstable();
        assert_eq!(found, oracle::matches(a, b, k));
    }
}

pub fn index(recipe: &mut Recipe) {
    let (alphabet, len) = (recipe.alphabet(), recipe.size(13));
    let mut text = recipe.string(&alphabet, len);
    let options = LceIndexOptions::default()
        .tau(1 + recipe.size(7))
        .seed(recipe.seed());
    let index = LceIndex::with_options(&text[..], options).unwrap();
    let mut hashed = MonteCarloString::new(&text[..], recipe.seed(), 1e-12).unwrap();
    for _ in 0..=recipe.below(8) {
        let whole = (index.fragment(), index.as_slice());
        query(recipe, whole, whole);
        if len > 0 {
            let (position, letter) = (recipe.below(len), recipe.pick(&alphabet));
            text[position] = letter;
            hashed.substitute(position, letter).unwrap();
        }
        let (slice, whole) = ((&text[..], &text[..]), (hashed.fragment(), &text[..]));
        match recipe.flag() {
            true => query(recipe, slice, slice),
            false => query(recipe, whole, whole),
        }
    }
}

pub fn edited_strings(recipe: &mut Recipe) {
    const LONGEST: usize = 1 << 13;
    let (alphabet, len) = (recipe.alphabet(), recipe.size(12));
    let pool = StringPool::with_options(StringPoolOptions::default().seed(recipe.seed()));
    let letters = recipe.string(&alphabet, len);
    let mut versions = vec![(pool.make(&letters).unwrap(), letters); 3];
    while recipe.has_more() {
        let ((mut string, mut letters), other) = (recipe.pick(&versions), recipe.pick(&versions));
        let (range, letter) = (recipe.range(letters.len()), recipe.pick(&alphabet));
        let at = range.start;
        match recipe.below(8) {
            0 if at < letters.len() => {
                string.substitute(at, letter).unwrap();
                letters[at] = letter;
            }
            1 if at < letters.len() => {
                string.delete(at).unwrap();
                letters.remove(at);
            }
            2 => {
                string.insert(at, letter).unwrap();
                letters.insert(at, letter);
            }
            3 if letters.len() + other.1.len() <= LONGEST => {
                let piece = &other.1[recipe.range(other.1.len())];
                string.replace(range.clone(), piece).unwrap();
                letters.splice(range, piece.iter().copied());
            }
            4 if letters.len() + other.1.len() <= LONGEST => {
                string = string.concat(&other.0).unwrap();
                letters.extend(&other.1);
            }
            5 => {
                let times = recipe.size(8).min(LONGEST / range.len().max(1));
                let piece = string.split(range.end).unwrap().0.split(at).unwrap().1;
                (string, letters) = (piece.repeat(times).unwrap(), letters[range].repeat(times));
            }
            6 => pool.reclaim(),
            // The same letters, parsed from scratch, must compare as equal.
            _ => string = pool.make(&letters).unwrap(),
        }
        assert_eq!(Vec::from_iter(string.fragment().letters()), letters);
        query(
            recipe,
            (string.fragment(), &letters),
            (other.0.fragment(), &other.1),
        );
        versions[recipe.below(3)] = (string, letters);
    }
}
