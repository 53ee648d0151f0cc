//! The inputs and the output of `track`.

use crate::support::Folder;

const HEADER: &str = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";

fn sample() -> Folder {
    Folder::new().with(
        "a.fa",
        ">chr1\nCCGATTCCCCGCCTCC\n>twin\nA\n>twin\nC\n>mixed\nGRTN\n",
    )
}

fn vcf(rows: &[&str]) -> String {
    let rows = rows
        .iter()
        .map(|row| format!("{}\t.\t.\t.\n", row.replace(' ', "\t")));
    HEADER.to_owned() + &rows.collect::<String>()
}

#[test]
fn nearby_variants_act_together_only_if_cumulative() {
    let folder = sample().with("v", vcf(&["chr1 12 . C A", "chr1 13 . C T,G"]));
    assert_eq!(
        folder.run("track -k 0 -p GATT a.fa --vcf v").rows(),
        [""; 0]
    );
    let outcome = folder.run("track -k 0 -p GATT a.fa --vcf v --cumulative");
    assert_eq!(
        outcome.stdout,
        "#edit\trecord\tstart\tend\tpattern\tstrand\tbefore\tafter\nchr1:13:C:T\tchr1\t10\t14\tGATT\t+\t.\t0\n"
    );
}

#[test]
fn indels_and_symbolic_alleles_are_counted() {
    let rows = [
        "chr1 3 . GA G,CA,GAA,*",
        "chr1 1 . C <DEL>",
        "chr1 0 . N .[twin:1[",
        "chr1 2 . C .",
    ];
    let folder = sample().with("v", vcf(&rows));
    let outcome = folder.run("track -k 0 -p GATT a.fa --vcf v");
    assert_eq!(outcome.rows(), ["chr1:3:GA:CA chr1 2 6 GATT + 0 ."]);
    assert_eq!(
        outcome.stderr,
        "nearmatch: v: skipped 2 indels, 3 symbolic alleles, 1 missing ALT\n"
    );
    assert_eq!(
        folder.run("track -k 0 -p GATT a.fa --vcf v --quiet").stderr,
        ""
    );
    assert_eq!(
        folder
            .run("track -k 0 -p GATT a.fa --vcf v --cumulative")
            .rows(),
        [""; 0]
    );
}

#[test]
fn ref_may_spell_out_an_ambiguity_code() {
    let outcome = sample().feed(
        "track -k 0 -p GAT a.fa --vcf -",
        vcf(&["mixed 2 . G A", "mixed 2 . N C"]),
    );
    assert_eq!(outcome.rows(), ["mixed:2:G:A mixed 0 3 GAT + . 0"]);
}

#[test]
fn bad_variants_name_the_line_and_the_cause() {
    for (row, part) in [
        (
            "1 3 . G C",
            "which has 'chr1': the two files probably name their records differently",
        ),
        ("chr2 3 . G C", "another assembly"),
        ("twin 1 . A C", "lines 3 and 5"),
        ("chr1 3 . A G", "swapped"),
        ("chr1 2 . GA G", "counts from 0"),
        ("mixed 4 . A G", "masked"),
        ("mixed 2 . C G", "has 'R'"),
        ("chr1 16 . CC AA", "16 letters"),
        ("chr1 0 . C A", "counts from 1"),
        ("chr1 18446744073709551615 . CC AA", "16 letters"),
        ("chr1 1e3 . C A", "'1e3'"),
        ("chr1 3 . G 7", "ALT '7'"),
        ("chr1 3 . . A", "REF '.'"),
    ] {
        let outcome = sample().feed(
            "track -k 0 -p GATT a.fa --vcf -",
            vcf(&["chr1 3 . G C", row]),
        );
        outcome.fails_with(&["standard input: line 4", part]);
        assert_eq!(
            outcome.stdout.lines().count(),
            2,
            "the rows before the error are kept"
        );
    }
    for cut in ["chr1\t3\t.\tG\tC", "chr1\t3\n", "##INFO=<ID"] {
        let outcome = sample().feed("track -k 0 -p GATT a.fa --vcf -", format!("{HEADER}{cut}"));
        outcome.fails_with(&["line 3", "truncated"]);
    }
    sample()
        .run("track -k 0 -p GATT --alphabet protein a.fa --vcf -")
        .fails_with(&["describes DNA"]);
}

#[test]
fn bad_edits_name_the_line() {
    let folder = sample().with("p", "g GATT\nh CC\nh GG\n");
    for (line, part) in [
        (
            "text chr1 16 A",
            "position 16 is out of range: record 'chr1' has 16 letters",
        ),
        ("pattern g 4 A", "pattern 'g' has 4 letters"),
        ("pattern x 0 A", "no pattern is called 'x'"),
        ("pattern h 0 A", "several patterns"),
        ("text chr9 0 A", "'chr9' is not in a.fa"),
        ("text chr1 -1 A", "'-1'"),
        ("text chr1 99999999999999999999 A", "no whole number"),
        ("text chr1 0 AC", "one byte"),
        ("text chr1 0 E", "no DNA letter"),
        ("text chr1 0", "expected `text RECORD POS LETTER`"),
        ("insert chr1 0 A", "expected `text RECORD POS LETTER`"),
    ] {
        let outcome = folder.feed(
            "track -k 0 -f p a.fa --edits -",
            format!("kind record pos letter\n\n{line}\n"),
        );
        outcome.fails_with(&["line 3", part]);
    }
}

#[test]
fn plain_files_take_any_byte() {
    let folder = Folder::new().with("my notes", "a cat sat");
    let mut command = folder.command("track -k 0 -p cat --edits e");
    let _folder = folder.with(
        "e",
        "text my notes 6 c\ntext my notes 2 \\x20\npattern cat 0 \\x20\n",
    );
    let output = command.arg("my notes").output().unwrap();
    let rows = String::from_utf8(output.stdout).unwrap().replace('\t', "|");
    let expected = [
        "1|my notes|6|9|cat|+|.|0",
        "2|my notes|2|5|cat|+|0|.",
        "3|my notes|2|5|cat|+|.|0",
        "3|my notes|6|9|cat|+|0|.",
    ];
    assert_eq!(rows.lines().skip(1).collect::<Vec<_>>(), expected);
}

#[test]
fn json_lines_and_counts() {
    let edits = "text chr1 2 C\ntext chr1 3 C\ntext chr1 11 A\n";
    let outcome = sample().feed(
        "track -k 1 -p GATT --strand forward a.fa --edits - --count",
        edits,
    );
    assert_eq!(
        outcome.stdout,
        "#pattern\tcreated\tdestroyed\tchanged\nGATT\t1\t1\t1\n"
    );
    let outcome = sample().feed("track -k 0 -p GATT a.fa --edits - --format jsonl", edits);
    let row = r#"{"edit":1,"record":"chr1","start":2,"end":6,"pattern":"GATT","strand":"+","before":0,"after":null}"#;
    assert_eq!(outcome.stdout, format!("{row}\n"));
}

#[test]
fn variants_give_the_same_rows_and_error_for_any_number_of_threads() {
    let rows = ["chr1 3 . G C", "chr1 4 . A T", "chr1 9 . C T"].repeat(12_000);
    let folder = sample().with(
        "v",
        vcf(&[&rows[..], &["chr1 3 . T C"], &rows[..]].concat()),
    );
    let [one, many] =
        [1, 5].map(|threads| folder.run(&format!("track -k 0 -p GATT a.fa --vcf v -j {threads}")));
    many.fails_with(&["line 36003"]);
    assert_eq!(one.stdout.lines().count(), 24_001);
    assert!(one.stdout == many.stdout);
}
