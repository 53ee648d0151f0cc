//! The entry points that programs rely on, called as those programs call them.

use std::fmt::Debug;

use nearmatch_dynamic::{
    ClosestString, DisjointFactors, DynamicEditDistance, DynamicHamming, DynamicInnerProduct,
    DynamicKMismatch, DynamicWildcardMatch, KMismatchEngine,
};
use nearmatch_kmismatch::{Engine, Match, Searcher, hamming_distances};
use nearmatch_primitives::{VebSet, synchronizing_set};
use nearmatch_tester::{Outcome, Tester};

type Checked = Result<(), Box<dyn std::error::Error + Send + Sync>>;

fn shareable<T: Clone + Debug + Send + Sync + 'static>(value: T) -> T {
    value
}

#[test]
fn primitives() -> Checked {
    let mut set = shareable(VebSet::new(100)?);
    assert!(set.insert(7)? && set.insert(50)? && set.remove(50));
    assert_eq!((set.predecessor(7), set.successor(8)), (Some(7), None));
    let positions: Vec<usize> = synchronizing_set(&[0u32; 40][..], 6, 1)?;
    assert_eq!(positions, []);
    Ok(())
}

#[test]
fn static_search() -> Checked {
    let expected = [Match {
        start: 1,
        distance: 1,
    }];
    assert!(
        shareable(Searcher::new(b"GAT", 1)?)
            .find_iter(b"CGACC")
            .eq(expected)
    );
    for &engine in Engine::ALL {
        assert!(
            Searcher::with_engine(b"GAT", 1, engine)?
                .find_iter(b"CGACC")
                .eq(expected)
        );
    }
    assert_eq!(hamming_distances(b"GAT", b"CGACC")?, [3, 1, 3]);
    Ok(())
}

#[test]
fn alignments_under_updates() -> Checked {
    shareable(DynamicKMismatch::new(b"GAT", b"CGACC", 1)?);
    for &engine in KMismatchEngine::ALL {
        let mut sites = DynamicKMismatch::with_engine(b"GAT", b"CGACC", 1, engine)?;
        sites.set_text(3, b'T')?;
        sites.set_pattern(0, b'T')?;
        assert_eq!((sites.distance(0)?, sites.distance(1)?), (None, Some(1)));
        assert!(sites.matches().eq([Match {
            start: 1,
            distance: 1
        }]));
    }

    let mut hamming = shareable(DynamicHamming::new(b"GAT", b"CGACC")?);
    hamming.set_text(3, b'T')?;
    hamming.set_pattern(0, b'T')?;
    assert_eq!(hamming.distance(1)?, 1usize);

    let mut products = shareable(DynamicInnerProduct::new(&[1u32, 2], &[3, 4, 5])?);
    products.set_text(2, 6)?;
    products.set_pattern(0, 10)?;
    assert_eq!(products.product(1)?, 52u128);

    let mut wildcards = shareable(DynamicWildcardMatch::new(b"G?T", b"CGACC", b'?')?);
    wildcards.set_text(3, b'?')?;
    assert!(wildcards.is_match(1)?);
    wildcards.set_pattern(1, b'C')?;
    assert!(!wildcards.is_match(1)?);
    Ok(())
}

#[test]
fn parameterized_problems() -> Checked {
    let mut edits = shareable(DynamicEditDistance::new(b"GATT", b"GTT", 1)?);
    assert_eq!(edits.distance(), Some(1));
    edits.set_left(3, b'C')?;
    assert_eq!(edits.distance(), None);
    edits.set_right(2, b'C')?;
    assert_eq!(edits.distance(), Some(1));

    let mut factors = shareable(DisjointFactors::new(&[0u8, 1, 0, 1], 2)?);
    assert!(!factors.is_solvable());
    factors.set(1, 0)?;
    factors.set(2, 1)?;
    assert!(factors.is_solvable());

    let mut words = shareable(ClosestString::new(&[b"GAT".to_vec(), b"GAC".to_vec()], 0)?);
    assert_eq!(words.center()?, None);
    words.set(1, 2, b'T')?;
    assert_eq!(words.center()?, Some(b"GAT".to_vec()));
    Ok(())
}

#[test]
fn property_tester() -> Checked {
    let (pattern, text) = (b"GATTACA".to_vec(), b"CCCGATTACACCC".to_vec());
    let tester = shareable(Tester::new(1, 7));
    let Outcome {
        witness,
        symbols_read,
        ..
    } = tester.test(&pattern[..], &text[..])?;
    assert_eq!(witness, Some(3));
    assert!(symbols_read > 0u64);
    assert_eq!(tester.test(&pattern, &vec![b'C'; 13])?.witness, None);
    Ok(())
}
