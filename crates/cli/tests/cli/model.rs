//! Both commands against the definition of a site, on random and repetitive DNA.

use std::collections::{BTreeMap, BTreeSet};

use nearmatch_dynamic::KMismatchEngine;
use nearmatch_kmismatch::Engine;
use nearmatch_tests::{generate, rng, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::Folder;

const CODES: [(u8, &str, u8); 15] = [
    (b'A', "A", b'T'),
    (b'C', "C", b'G'),
    (b'G', "G", b'C'),
    (b'T', "T", b'A'),
    (b'R', "AG", b'Y'),
    (b'Y', "CT", b'R'),
    (b'S', "CG", b'S'),
    (b'W', "AT", b'W'),
    (b'K', "GT", b'M'),
    (b'M', "AC", b'K'),
    (b'B', "CGT", b'V'),
    (b'V', "ACG", b'B'),
    (b'D', "AGT", b'H'),
    (b'H', "ACT", b'D'),
    (b'N', "ACGT", b'N'),
];

fn code(letter: u8) -> (u8, &'static str, u8) {
    *CODES.iter().find(|code| code.0 == letter).unwrap()
}

fn text(letters: &[u8]) -> &str {
    std::str::from_utf8(letters).unwrap()
}

#[derive(Clone, Debug)]
struct Model {
    records: Vec<Vec<u8>>,
    patterns: Vec<Vec<u8>>,
    k: usize,
    circular: bool,
    pin_last: bool,
}

/// Record, start, pattern and strand; then mismatches and the letters matched.
type Sites = BTreeMap<(usize, usize, usize, char), (usize, Vec<u8>)>;

impl Model {
    fn site(
        &self,
        record: &[u8],
        start: usize,
        pattern: &[u8],
        strand: char,
    ) -> Option<(usize, Vec<u8>)> {
        let (n, m) = (record.len(), pattern.len());
        if m > n || (start + m > n && !self.circular) {
            return None;
        }
        let mut window: Vec<_> = (start..start + m).map(|i| record[i % n]).collect();
        if strand == '-' {
            window = window.iter().rev().map(|&letter| code(letter).2).collect();
        }
        let differs = |j: usize| {
            !code(window[j])
                .1
                .chars()
                .all(|base| code(pattern[j]).1.contains(base))
        };
        let distance = (0..m).filter(|&j| differs(j)).count();
        (distance <= self.k && !(self.pin_last && differs(m - 1))).then_some((distance, window))
    }

    fn sites(&self) -> Sites {
        let mut sites = Sites::new();
        for (r, record) in self.records.iter().enumerate() {
            for (p, pattern) in self.patterns.iter().enumerate() {
                for (start, strand) in
                    (0..record.len()).flat_map(|start| [(start, '+'), (start, '-')])
                {
                    let site = self.site(record, start, pattern, strand);
                    sites.extend(site.map(|site| ((r, start, p, strand), site)));
                }
            }
        }
        sites
    }

    fn search_rows(&self) -> Vec<String> {
        let row = |((r, start, p, strand), (distance, matched)): (_, (_, Vec<u8>))| {
            let (start, p): (usize, usize) = (start, p);
            let end = start + self.patterns[p].len();
            format!(
                "r{r} {start} {end} p{p} {distance} {strand} {}",
                text(&matched)
            )
        };
        self.sites().into_iter().map(row).collect()
    }

    fn change_rows(&self, edited: &Self, label: &str) -> Vec<String> {
        let (before, after) = (self.sites(), edited.sites());
        let keys: BTreeSet<_> = before.keys().chain(after.keys()).collect();
        let row = |key: &(usize, usize, usize, char)| {
            let [old, new] = [&before, &after]
                .map(|sites| sites.get(key).map_or(".".into(), |site| site.0.to_string()));
            let (r, start, p, strand) = *key;
            let end = start + self.patterns[p].len();
            (old != new).then(|| format!("{label} r{r} {start} {end} p{p} {strand} {old} {new}"))
        };
        keys.into_iter().filter_map(row).collect()
    }

    fn folder(&self, width: usize) -> Folder {
        let mut fasta = String::new();
        for (r, record) in self.records.iter().enumerate() {
            fasta += &format!(">r{r} a description\n");
            record
                .chunks(width)
                .for_each(|line| fasta += &format!("{}\n", text(line)));
        }
        let patterns = self
            .patterns
            .iter()
            .enumerate()
            .map(|(p, pattern)| format!("p{p}\t{}\n", text(pattern)));
        Folder::new()
            .with("t.fa", fasta)
            .with("p.tsv", patterns.collect::<String>())
    }

    fn options(&self) -> String {
        let circular = if self.circular { "--circular" } else { "" };
        let pin = if self.pin_last { "--pin last:1" } else { "" };
        format!("-k {} -f p.tsv t.fa {circular} {pin}", self.k)
    }
}

fn letter() -> impl Strategy<Value = u8> {
    prop_oneof![4 => 0..1_usize, 8 => 0..4_usize, 1 => 0..CODES.len()].prop_map(|i| CODES[i].0)
}

fn models() -> impl Strategy<Value = Model> {
    let parts = (
        vec(vec(letter(), 0..24), 1..4),
        vec(vec(letter(), 1..9), 1..4),
        0..4_usize,
        any::<[bool; 2]>(),
    );
    parts.prop_map(|(records, patterns, k, [circular, pin_last])| Model {
        records,
        patterns,
        k,
        circular,
        pin_last,
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn search_lists_the_sites(model in models(), width in 1..12_usize) {
        let outcome = model.folder(width).run(&format!("search {}", model.options()));
        prop_assert_eq!(outcome.rows(), model.search_rows());
    }

    #[test]
    fn edits_list_the_changes(mut model in models(), edits in vec((any::<[u8; 3]>(), letter()), 0..12)) {
        let (folder, mut lines, mut rows) = (model.folder(9), String::new(), Vec::new());
        for (number, ([side, which, position], letter)) in (1..).zip(edits) {
            let mut edited = model.clone();
            let (kind, strings) = match side % 3 {
                0 => ("pattern p", &mut edited.patterns),
                _ => ("text r", &mut edited.records),
            };
            let which = usize::from(which) % strings.len();
            if let Some(position) = usize::from(position).checked_rem(strings[which].len()) {
                strings[which][position] = letter;
                lines += &format!("{kind}{which} {position} {}", char::from(letter));
            }
            lines.push('\n');
            rows.extend(model.change_rows(&edited, &format!("{number}")));
            model = edited;
        }
        prop_assert_eq!(folder.feed(&format!("track {} --edits -", model.options()), lines).rows(), rows);
    }

    #[test]
    fn variants_list_the_changes(
        reference in models(),
        variants in vec((any::<[u8; 2]>(), 1..5_usize, [vec(letter(), 4), vec(letter(), 4)]), 0..8),
        cumulative: bool,
    ) {
        let (mut model, mut vcf, mut rows) = (reference.clone(), String::new(), Vec::new());
        for ([r, position], len, alternates) in variants {
            let r = usize::from(r) % model.records.len();
            let Some(last) = model.records[r].len().checked_sub(len) else { continue };
            let start = usize::from(position) % (last + 1);
            let (old, pos) = (text(&reference.records[r][start..start + len]), start + 1);
            let alternates = alternates.each_ref().map(|alternate| text(&alternate[..len]));
            vcf += &format!("r{r}\t{pos}\t.\t{old}\t{}\t.\t.\t.\n", alternates.join(","));
            for new in alternates {
                let mut edited = model.clone();
                edited.records[r][start..start + len].copy_from_slice(new.as_bytes());
                rows.extend(model.change_rows(&edited, &format!("r{r}:{pos}:{old}:{new}")));
                if cumulative {
                    model = edited;
                    break;
                }
            }
        }
        let mode = if cumulative { "--cumulative" } else { "" };
        let outcome = reference.folder(9).with("v", vcf).run(&format!("track {} --vcf v {mode}", model.options()));
        prop_assert_eq!(outcome.rows(), rows);
    }
}

#[test]
fn every_engine_gives_the_same_rows() {
    let mut rng = rng(1);
    let mut record = generate::nearly_periodic(&mut rng, generate::DNA, b"GATTC", 300, 12);
    record.extend(generate::random(&mut rng, generate::DNA, 300));
    let patterns = vec![record[20..60].to_vec(), record[400..432].to_vec()];
    let model = Model {
        records: vec![record],
        patterns,
        k: 2,
        circular: true,
        pin_last: true,
    };
    let folder = model.folder(60);
    let rows = model.search_rows();
    assert!(rows.len() > 2);
    for engine in Engine::ALL {
        assert_eq!(
            folder
                .run(&format!("search {} --engine {engine}", model.options()))
                .rows(),
            rows
        );
    }

    let mut edited = model.clone();
    edited.records[0][30] = code(model.records[0][30]).2;
    let mut both = edited.clone();
    both.patterns[1][3] = code(model.patterns[1][3]).2;
    let letters = [edited.records[0][30], both.patterns[1][3]].map(char::from);
    let edit = format!("text r0 30 {}\npattern p1 3 {}\n", letters[0], letters[1]);
    let rows = [
        model.change_rows(&edited, "1"),
        edited.change_rows(&both, "2"),
    ]
    .concat();
    assert!(!rows.is_empty());
    let [old, new] = [&model, &edited].map(|model| char::from(model.records[0][30]));
    let variant = format!("r0\t31\t.\t{old}\t{new}\n");
    let variant_rows = model.change_rows(&edited, &format!("r0:31:{old}:{new}"));
    for engine in KMismatchEngine::ALL {
        let outcome = folder.feed(
            &format!("track {} --edits - --engine {engine}", model.options()),
            &edit,
        );
        assert_eq!(outcome.rows(), rows, "{engine}");
        // Judged twice, a variant has the same effect twice.
        let outcome = folder.feed(
            &format!("track {} --vcf - --engine {engine}", model.options()),
            variant.repeat(2),
        );
        assert_eq!(
            outcome.rows(),
            [&variant_rows[..], &variant_rows[..]].concat(),
            "{engine}"
        );
    }
}
