//! The options and the output of `search`.

use nearmatch_tests::{generate, rng};
use serde_json::{Value, json};

use crate::support::Folder;

fn sample() -> Folder {
    Folder::new()
        .with("a.fa", ">a\nCCGATTCCGACTCC\n")
        .with("b.fa", ">b\nggaaucgg\n")
}

#[test]
fn files_come_in_order_under_one_header() {
    let outcome = sample().feed("search -k 0 -p gauu b.fa - a.fa", "@c\nGATT\n+\nIIII\n");
    assert!(
        outcome
            .stdout
            .starts_with("#record\tstart\tend\tpattern\tmismatches\tstrand\tmatched\n")
    );
    assert_eq!(
        outcome.rows(),
        [
            "b 2 6 gauu 0 - GATT",
            "c 0 4 gauu 0 + GATT",
            "a 2 6 gauu 0 + GATT"
        ]
    );
    assert_eq!(outcome.stderr, "");
}

#[test]
fn a_plain_file_is_exact_bytes() {
    let folder = Folder::new()
        .with("notes.txt", b"@x, y\nGatt ga\ntt\0\xff gatt")
        .with("q", "> a, b\n");
    let rows = [
        "notes.txt 6 10 gatt 1 + Gatt",
        r"notes.txt 11 15 gatt 1 + ga\nt",
        "notes.txt 19 23 gatt 0 + gatt",
    ];
    assert_eq!(folder.run("search -k 1 -p gatt notes.txt").rows(), rows);
    assert_eq!(
        folder.run("search -k 2 -p tt.. notes.txt").rows()[1],
        r"notes.txt 14 18 tt.. 2 + tt\x00\xff"
    );
    assert_eq!(
        folder.run("search -k 0 -p a, --plain q").rows(),
        ["q 2 4 a, 0 + a,"]
    );
    folder
        .run("search -k 0 -p a --strand reverse notes.txt")
        .fails_with(&["no reverse strand"]);
}

#[test]
fn alphabets_are_detected_or_given() {
    let folder = Folder::new()
        .with("p.fa", ">p\nmkdlvnqe*\n")
        .with("d.fa", ">d\nGAttGATT\n");
    assert_eq!(
        folder.run("search -k 0 -p BJX p.fa").rows(),
        ["p 2 5 BJX 0 + DLV"]
    );
    assert_eq!(
        folder.run("search -k 0 -p N p.fa").rows(),
        ["p 5 6 N 0 + N"]
    );
    assert_eq!(
        folder
            .run("search -k 0 -p GANT --alphabet protein d.fa")
            .rows(),
        [""; 0]
    );
    assert_eq!(
        folder
            .run("search -k 0 -p GAtt --alphabet bytes d.fa")
            .rows(),
        ["d 0 4 GAtt 0 + GAtt"]
    );
    assert_eq!(
        folder.feed("search -k 0 -p YK", ">i\nRYKM\n").rows()[0],
        "i 1 3 YK 0 + YK"
    );
    assert_eq!(
        folder.feed("search -k 0 -p PEP", ">empty\n").rows(),
        [""; 0]
    );
    folder
        .run("search -k 0 -p GAET d.fa")
        .fails_with(&["'GAET'", "'E' at position 2", "DNA"]);
}

#[test]
fn pins_follow_the_strand() {
    let starts = |pin: &str| {
        let rows = Folder::new()
            .feed(
                &format!("search -k 1 -p GATTA --pin {pin}"),
                ">a\nCATTA--CAATC",
            )
            .rows();
        rows.iter()
            .map(|row| row.split(' ').nth(1).unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(starts("1:4"), ["0", "7"]);
    assert_eq!(starts("last:2"), ["0"]);
    assert_eq!(starts("first:1"), ["7"]);
    assert_eq!(starts("0,4"), [""; 0]);
    sample()
        .run("search -k 1 -p GATT --pin last:5 a.fa")
        .fails_with(&["4 letters", "last:5"]);
    sample()
        .run("search -k 1 -p GATT --pin 3:1 a.fa")
        .fails_with(&["empty"]);
}

#[test]
fn counts_are_by_name_over_all_files() {
    let outcome = sample()
        .with("c", "GATT")
        .run("search -k 0 -p GATT -p TTTT -p GATT --count a.fa b.fa c");
    assert_eq!(outcome.stdout, "#pattern\tcount\nGATT\t3\nTTTT\t0\n");
}

#[test]
fn colour_marks_the_mismatches_only_when_asked() {
    let rows = sample()
        .run("search -k 1 -p GANTG --color always b.fa")
        .rows();
    assert_eq!(
        rows,
        [
            "b 1 6 GANTG 1 + GAAT\x1b[1;31mC\x1b[0m",
            "b 1 6 GANTG 1 - GATT\x1b[1;31mC\x1b[0m"
        ]
    );
    assert!(
        !sample()
            .run("search -k 1 -p GANTG b.fa")
            .stdout
            .contains('\x1b')
    );
}

#[test]
fn names_cannot_break_a_row() {
    let fasta = b">#\x1b[2J\"\\\xc2\x9b\xe2\x80\xae\xff\xc3\xa9 rest\nGATT\n";
    let folder = Folder::new()
        .with("a.fa", fasta)
        .with("p.csv", "\"x\ty\nz\",GATT\nw,CCCC\n");
    let row = r#"\x23\x1b[2J"\\\xc2\x9b\xe2\x80\xae\xffé 0 4 x\ty\nz 0 + GATT"#;
    assert_eq!(folder.run("search -k 0 -f p.csv a.fa").rows(), [row]);

    let line = folder
        .run("search -k 0 -f p.csv a.fa --format jsonl")
        .stdout;
    assert!(!line.trim_end().chars().any(char::is_control));
    let expected = json!({
        "record": "#\x1b[2J\"\\\u{9b}\u{202e}\\xffé", "start": 0, "end": 4, "pattern": "x\ty\nz",
        "mismatches": 0, "strand": "+", "matched": "GATT",
    });
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap(), expected);

    let outcome = folder.feed("track -k 0 -p GATT a.fa --edits -", "text \x07 0 A");
    outcome.fails_with(&[r"'\x07'", r"\x1b[2J"]);
    assert!(!outcome.stderr.trim_end().chars().any(char::is_control));
}

/// Several batches, with sites across every seam and more rows than a job may hold back.
#[test]
fn rows_are_the_same_for_any_number_of_threads() {
    let mut text = generate::random(&mut rng(2), b"CT", 900_000);
    text[240_000..290_000].fill(b'A');
    let lines = text.chunks(61).collect::<Vec<_>>().join(&b'\n');
    let folder = Folder::new().with("t.fa", [b">t\n", &lines[..]].concat());
    let mut expected = Vec::new();
    for start in 0..text.len() {
        for pattern in ["AAAAAAAAA", "CTTCTC"] {
            if text[start..].starts_with(pattern.as_bytes()) {
                expected.push(format!(
                    "t {start} {} {pattern} 0 + {pattern}",
                    start + pattern.len()
                ));
            }
        }
    }
    for threads in [1, 2, 7] {
        let outcome = folder.run(&format!(
            "search -k 0 -p AAAAAAAAA -p CTTCTC --strand forward t.fa -j {threads}"
        ));
        assert!(outcome.rows() == expected, "{threads} threads");
    }
}

#[test]
fn extreme_arguments_get_an_answer_or_an_error() {
    let (folder, max) = (sample(), usize::MAX);
    assert_eq!(
        folder
            .run(&format!("search -k {max} -j {max} -p GATTACA b.fa"))
            .rows()
            .len(),
        4
    );
    assert_eq!(
        folder
            .run("search -k 9 -p GATTACAGA --circular b.fa")
            .rows(),
        [""; 0]
    );
    let edited = folder.feed(
        &format!("track -k {max} -p GGAATCGG b.fa --edits -"),
        "text b 0 A",
    );
    assert_eq!(edited.rows(), ["1 b 0 8 GGAATCGG + 0 1"]);
    folder
        .run(&format!("search -k {max}0 -p A b.fa"))
        .fails_with(&["too large"]);
    folder
        .run(&format!("search -k 0 -p A --pin {max} b.fa"))
        .fails_with(&["--pin"]);
    folder
        .run(&format!("search -k 0 -p A --pin first:{max} b.fa"))
        .fails_with(&["too few"]);
    folder.run("search -k -1 -p A b.fa").fails_with(&["'-1'"]);
    folder
        .run("search -k 0 --pattern= b.fa")
        .fails_with(&["the pattern is empty"]);
    folder.run("search -k 0 b.fa").fails_with(&["--pattern"]);
    folder
        .run("search -k 0 -f -")
        .fails_with(&["only one input"]);
    folder
        .run("track -k 0 -p A b.fa --edits - --cumulative")
        .fails_with(&["--cumulative"]);
}
