//! Edit distance, closest string, disjoint factors and language membership, under updates.

use nearmatch_dynamic::{
    ClosestString, ClosestStringEngine, ClosestStringOptions, Colorings, Dfa, DisjointFactors,
    DisjointFactorsEngine, DynamicEditDistance, DynamicMembership, EditDistanceEngine,
    EditOperation, Error, Language, MembershipEngine, RandomizedClosestString, disjoint_factors,
};
use nearmatch_fuzz::Recipe;
use nearmatch_tests::closest_string::{has_center, radius};
use nearmatch_tests::edit_distance::{Step, levenshtein};
use nearmatch_tests::languages::{assert_factors, has_disjoint_factors, random_automaton};
use nearmatch_tests::{generate, oracle, rng};

pub fn edit_distance(recipe: &mut Recipe) {
    let engine = recipe.pick(EditDistanceEngine::ALL);
    let (alphabet, len, k) = (recipe.alphabet(), recipe.size(13), recipe.size(4));
    let left = recipe.string(&alphabet, len);
    let shift = recipe.size(2).min(len);
    let mut strings = [recipe.variant(&alphabet, &left[shift..]), left];
    let mut pair = DynamicEditDistance::with_engine(&strings[0], &strings[1], k, engine).unwrap();
    let mut undo = Vec::new();
    for _ in 0..=recipe.below(32) {
        let (side, letter) = (recipe.below(2), recipe.pick(&alphabet));
        let position = recipe.below(strings[side].len() + 1);
        let kind = if engine == EditDistanceEngine::DiagonalSets {
            0
        } else {
            recipe.below(3)
        };
        let (removes, inserts) = (kind != 1, (kind != 2).then_some(letter));
        let step = match undo.pop_if(|_| recipe.flag()) {
            Some(step) => {
                Step::apply(step, &mut strings);
                step
            }
            None if removes && position == strings[side].len() => continue,
            None => {
                let step = Step {
                    side,
                    position,
                    removes,
                    inserts,
                };
                undo.push(step.apply(&mut strings));
                step
            }
        };
        match (step.side, step.removes, step.inserts) {
            (0, true, Some(letter)) => pair.set_left(step.position, letter),
            (_, true, Some(letter)) => pair.set_right(step.position, letter),
            (0, false, Some(letter)) => pair.insert_left(step.position, letter),
            (_, false, Some(letter)) => pair.insert_right(step.position, letter),
            (0, _, None) => pair.delete_left(step.position),
            (_, _, None) => pair.delete_right(step.position),
        }
        .unwrap();
        if recipe.below(4) == 0 {
            check_script(&mut pair, &strings);
        }
    }
    check_script(&mut pair, &strings);
}

fn check_script(pair: &mut DynamicEditDistance, [left, right]: &[Vec<u8>; 2]) {
    let distance = levenshtein(left, right, pair.k());
    assert_eq!(pair.distance(), distance);
    let script = pair.edit_script().unwrap();
    assert_eq!(script.as_ref().map(Vec::len), distance);
    let mut edited = left.clone();
    for &operation in script.iter().flatten().rev() {
        match operation {
            EditOperation::Substitute { position, symbol } => edited[position] = symbol,
            EditOperation::Insert { position, symbol } => edited.insert(position, symbol),
            EditOperation::Delete { position } => drop(edited.remove(position)),
        }
    }
    assert!(distance.is_none() || edited == *right);
}

pub fn closest_string(recipe: &mut Recipe) {
    let options = ClosestStringOptions::default().engine(recipe.pick(ClosestStringEngine::ALL));
    let (alphabet, len, d) = (recipe.alphabet(), 1 + recipe.size(7), recipe.below(5));
    let (center, rng) = (recipe.string(&alphabet, len), &mut rng(recipe.seed()));
    let (mut words, crowded) = (
        vec![center.clone(); 1 + recipe.size(4)],
        1 + recipe.below(len),
    );
    for word in &mut words {
        generate::mutate(rng, &alphabet, &mut word[..crowded], recipe.below(d + 2));
    }
    let colorings = Colorings::with_count(recipe.seed(), 1 + recipe.below(3));
    let mut randomized =
        RandomizedClosestString::with_options(&words, d, colorings, options).unwrap();
    let mut exact = ClosestString::with_options(&words, d, options).unwrap();
    for _ in 0..=recipe.below(32) {
        let (word, at) = (recipe.below(words.len()), recipe.below(len));
        words[word][at] = if recipe.flag() {
            center[at]
        } else {
            recipe.pick(&alphabet)
        };
        exact.set(word, at, words[word][at]).unwrap();
        randomized.set(word, at, words[word][at]).unwrap();
        if recipe.flag() {
            continue;
        }
        let exists = has_center(&words, d);
        let center = exact.center().unwrap();
        assert_eq!(
            center.map(|center| radius(&center, &words) <= d),
            exists.then_some(true)
        );
        if let Some(conflict) = exact.conflicting_words().unwrap() {
            assert!(!has_center(
                &Vec::from_iter(conflict.iter().map(|&i| words[i].clone())),
                d
            ));
        }
        // With so few colorings only the certain answers can be checked.
        assert!(randomized.probably_has_center().unwrap() || !exists);
        if let Some((one, other)) = randomized.far_pair().unwrap() {
            assert!(oracle::hamming(&words[one], &words[other]) > 2 * d);
        }
    }
}

pub fn factors(recipe: &mut Recipe) {
    let engine = recipe.pick(DisjointFactorsEngine::ALL);
    let (k, len) = (1 + recipe.below(6), 1 + recipe.size(9));
    let alphabet = Vec::from_iter(0..k as u8);
    let mut word = recipe.string(&alphabet, len);
    let mut structure = match DisjointFactors::with_engine(&word, k, engine) {
        Err(Error::Unsupported { .. }) if engine == DisjointFactorsEngine::Binary && k != 2 => {
            return;
        }
        built => built.unwrap(),
    };
    for _ in 0..=recipe.below(32) {
        let at = recipe.below(len);
        word[at] = recipe.pick(&alphabet);
        structure.set(at, word[at]).unwrap();
        let solvable = has_disjoint_factors(&word, k);
        assert_eq!(structure.is_solvable(), solvable, "{engine}");
        for factors in [structure.factors(), disjoint_factors(&word, k).unwrap()] {
            assert_eq!(factors.is_some(), solvable);
            factors.inspect(|factors| assert_factors(&word, k, factors));
        }
    }
}

pub fn membership(recipe: &mut Recipe) {
    const LETTERS: [u8; 4] = [0, 1, 2, 3];
    let (engine, monotone) = (recipe.pick(MembershipEngine::ALL), recipe.flag());
    let (rng, len) = (&mut rng(recipe.below(1 << 16) as u64), 1 + recipe.size(11));
    let plain = random_automaton(
        rng,
        1 + recipe.below(if monotone { 6 } else { 4 }),
        monotone,
    );
    let dfa = Dfa::new(&LETTERS, &plain.transitions, plain.start, &plain.accepting).unwrap();
    let language = Language::from_dfa(&dfa).unwrap();
    // Letter 0 does nothing, so that in a word of mostly 0 each update can change the answer.
    let mut word = if recipe.flag() {
        vec![0; len]
    } else {
        recipe.string(&LETTERS, len)
    };
    let mut structure = match DynamicMembership::with_engine(&language, &word, engine) {
        Err(Error::Unsupported { .. }) if engine == MembershipEngine::Layers && !monotone => return,
        built => built.unwrap(),
    };
    while recipe.has_more() {
        let at = recipe.below(len);
        word[at] = recipe.pick(&LETTERS);
        structure.set(at, word[at]).unwrap();
        assert_eq!(structure.is_member(), plain.accepts(&word), "{engine}");
        if let Some(len) = structure.deciding_prefix() {
            assert_eq!(plain.accepts(&word[..len]), structure.is_member());
        }
    }
}
