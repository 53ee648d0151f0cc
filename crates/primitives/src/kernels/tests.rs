//! One suite for all instruction sets.

use std::io::Write;

use nearmatch_tests::{generate, oracle, rng, seeded};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::{Error, Symbol};

fn all_kernels() -> Vec<Kernels> {
    Kernels::available().collect()
}

#[test]
fn the_default_is_the_fastest_and_skipped_instruction_sets_show() {
    assert_eq!(Kernels::detect(), all_kernels()[0]);
    for (index, &set) in InstructionSet::ALL.iter().enumerate() {
        assert_eq!(set as usize, index);
        match Kernels::new(set) {
            Some(kernels) => assert_eq!(kernels.instruction_set(), set),
            // Written directly, because the test runner hides what `eprintln!` prints.
            None => writeln!(std::io::stderr(), "not tested: this processor lacks {set}").unwrap(),
        }
    }
}

fn check_comparisons<S: Symbol>(left: &[S], right: &[S]) {
    let expected = oracle::mismatches(left, right);
    let len = left.len().min(right.len());
    let backwards = left.iter().rev().zip(right.iter().rev());
    let suffix = backwards.take_while(|(a, b)| a == b).count();
    for kernels in all_kernels() {
        let distance = expected.len();
        assert_eq!(kernels.hamming(left, right), distance, "{kernels:?}");
        for k in [
            0,
            distance / 2,
            distance.saturating_sub(1),
            distance,
            usize::MAX,
        ] {
            let within = (distance <= k).then_some(distance);
            assert_eq!(kernels.hamming_within(left, right, k), within);
            let (seen, compared) = kernels.hamming_until(left, right, k);
            assert_eq!(seen, expected.partition_point(|&at| at < compared));
            assert!(compared <= expected.get(k).map_or(len, |at| at + 256));
        }
        let mut listed = kernels.mismatches(left, right);
        assert_eq!(listed.by_ref().collect::<Vec<_>>(), expected, "{kernels:?}");
        assert_eq!((listed.next(), listed.next()), (None, None));
        let prefix = expected.first().copied().unwrap_or(len);
        assert_eq!(kernels.common_prefix(left, right), prefix, "{kernels:?}");
        assert_eq!(kernels.common_suffix(left, right), suffix, "{kernels:?}");
    }
}

fn check_every_lane_and_tail<S: Symbol>() {
    for len in 0..=130 / size_of::<S>() {
        let left = vec![S::MAX; len];
        check_comparisons(&left, &left);
        for lane in 0..len {
            let mut right = left.clone();
            right[lane] = S::truncate(!(1 << ((lane + len) as u32 % S::BITS)));
            check_comparisons(&left, &right);
        }
    }
}

#[test]
fn one_differing_bit_is_seen_at_every_lane_and_tail() {
    check_every_lane_and_tail::<u8>();
    check_every_lane_and_tail::<u16>();
    check_every_lane_and_tail::<u32>();
}

#[test]
fn long_distances_overflow_no_counter() {
    for len in [127, 128, 255, 256, 65_536] {
        check_comparisons(&vec![b'A'; len], &vec![b'C'; len]);
    }
}

fn check_mutated<S: Symbol>(seed: u64, len: usize, changes: usize, cut: usize) {
    let rng = &mut rng(seed);
    let alphabet = [0, 1, 0x80, 1 << (S::BITS - 1), u32::MAX].map(S::truncate);
    let left = generate::random(rng, &alphabet, len);
    let mut right = left.clone();
    generate::mutate(rng, &alphabet, &mut right, changes);
    let cut = cut.min(len);
    check_comparisons(&left[cut..], &right[cut..]);
    check_comparisons(&left[cut..], &right);
    check_comparisons(&left, &right[..len - cut]);
}

/// Checks the starts found, and returns the work that it took.
fn check_planes(
    planes: &mut BitPlanes,
    text: &[u8],
    members: &[Vec<u8>],
    columns: &[Column],
    starts: usize,
    k: usize,
) -> usize {
    let mut classes = ByteClasses::new();
    for class in members {
        classes.push(class.iter().copied());
    }
    let span = columns
        .iter()
        .map(|column| column.offset + 1)
        .max()
        .unwrap();
    let outside = |start: usize, column: &Column| {
        !members[column.class].contains(&text[start + column.offset])
    };
    let expected: Vec<_> = (0..starts.min((text.len() + 1).saturating_sub(span)))
        .filter(|&start| {
            columns
                .iter()
                .filter(|column| outside(start, column))
                .count()
                <= k
        })
        .collect();
    planes.load(&classes, text, starts, span);
    let mut found = Vec::new();
    let work = planes.find(columns, k, &mut found).unwrap();
    assert_eq!(found, expected);
    work
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn comparisons_agree_with_the_oracle(
        seed: u64,
        len in 0usize..1200,
        changes in prop_oneof![0usize..4, 0usize..1200],
        cut in 0usize..70,
    ) {
        check_mutated::<u8>(seed, len, changes, cut);
        check_mutated::<u16>(seed, len, changes, cut);
        check_mutated::<u32>(seed, len, changes, cut);
    }

    #[test]
    fn planes_agree_with_the_oracle(seed: u64, ascii: bool, letters in 2usize..30) {
        for kernels in all_kernels() {
            let rng = &mut rng(seed);
            let top = if ascii { 127 } else { 255 };
            let mut alphabet: Vec<u8> = (0..letters).map(|_| rng.random_range(0..=top)).collect();
            let class_letters = alphabet.clone();
            alphabet.extend([0, alphabet[0] ^ 0x80]);
            // One buffer serves blocks of several shapes.
            let mut planes = BitPlanes::new(kernels);
            for _ in 0..2 {
                let members: Vec<_> = (0..rng.random_range(1..20))
                    .map(|class| generate::random(rng, &class_letters, class % 5 + letters / 2))
                    .collect();
                let columns: Vec<_> = (0..rng.random_range(1..40))
                    .map(|_| Column {
                        offset: rng.random_range(0..140),
                        class: rng.random_range(0..members.len()),
                    })
                    .collect();
                let text_len = rng.random_range(0..1500);
                let text = generate::random(rng, &alphabet, text_len);
                let (starts, k) = (rng.random_range(0..2000), rng.random_range(0..=columns.len()));
                check_planes(&mut planes, &text, &members, &columns, starts, k);
            }
        }
    }
}

#[test]
fn counters_of_every_width_overflow_exactly_past_k() {
    for k in [0, 3, 4, 7, 8, 15, 16, 63, 64, 255, 256, 2047, 2048, 1 << 18] {
        // The three alignments have k + 1, k and 1 mismatches.
        let mut columns = vec![
            Column {
                offset: 0,
                class: 0
            };
            k
        ];
        columns.push(Column {
            offset: 1,
            class: 0,
        });
        for kernels in all_kernels() {
            check_planes(
                &mut BitPlanes::new(kernels),
                b"CCAC",
                &[vec![b'A']],
                &columns,
                3,
                k,
            );
        }
    }
}

#[test]
fn counting_stops_when_no_alignment_is_left() {
    let columns: Vec<_> = (0..800).map(|offset| Column { offset, class: 0 }).collect();
    for kernels in all_kernels() {
        let planes = &mut BitPlanes::new(kernels);
        let work = check_planes(planes, &[b'C'; 2000], &[vec![b'A']], &columns, 1024, 3);
        assert_eq!(work, 2 * 8);
    }
}

#[test]
fn planes_refuse_columns_that_were_not_loaded() {
    let mut classes = ByteClasses::new();
    classes.push([1]);
    let mut planes = BitPlanes::default();
    let mut found = Vec::new();
    planes.load(&classes, &[1; 9], usize::MAX, usize::MAX);
    let far = Column {
        offset: usize::MAX - 1,
        class: 0,
    };
    assert_eq!(planes.find(&[far], 0, &mut found), Ok(0));
    planes.load(&classes, &[1; 9], 9, 2);
    for (offset, class, what, value, limit) in
        [(2, 0, "column offset", 2, 2), (0, 1, "class", 1, 1)]
    {
        let refusal = planes.find(&[Column { offset, class }], 0, &mut found);
        assert_eq!(refusal, Err(Error::OutOfRange { what, value, limit }));
    }
    assert_eq!(found, []);
}

/// A readable page between two that fault, so that any read outside a string kills the test.
#[cfg(unix)]
fn guarded_page() -> &'static mut [u8] {
    // SAFETY: the mapping is new, never unmapped, and only its writable middle page is handed out.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        let mapping = libc::mmap(
            std::ptr::null_mut(),
            3 * page,
            libc::PROT_NONE,
            flags,
            -1,
            0,
        );
        assert_ne!(mapping, libc::MAP_FAILED);
        let middle = mapping.byte_add(page);
        assert_eq!(
            libc::mprotect(middle, page, libc::PROT_READ | libc::PROT_WRITE),
            0
        );
        std::slice::from_raw_parts_mut(middle.cast(), page)
    }
}

#[cfg(unix)]
#[test]
fn no_kernel_reads_across_a_page_boundary() {
    fn check_ends<S: Symbol>(page: &[u8], len: usize) {
        let symbols: &[S] = bytemuck::cast_slice(page);
        let (first, last) = (&symbols[..len], &symbols[symbols.len() - len..]);
        for (left, right) in [(first, last), (last, first), (last, last), (first, first)] {
            check_comparisons(left, right);
        }
    }

    let page = guarded_page();
    page.copy_from_slice(&generate::random(&mut rng(1), b"AC", page.len()));
    let columns = [0, 1, 70].map(|offset| Column { offset, class: 0 });
    for len in (0..200).chain(500..650).chain([1024]) {
        check_ends::<u8>(page, len);
        check_ends::<u16>(page, len);
        check_ends::<u32>(page, len);
        for kernels in all_kernels() {
            for text in [&page[..len], &page[page.len() - len..]] {
                check_planes(
                    &mut BitPlanes::new(kernels),
                    text,
                    &[vec![b'A']],
                    &columns,
                    len,
                    1,
                );
            }
        }
    }
}
