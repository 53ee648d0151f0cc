//! Files as people save them give the clean file's result, and broken ones give an error.

use crate::support::{Folder, bgzip, gzip, saved_forms};

const FASTA: &str = ">a first\nCCGA\nTTCC\n>b\nAATC\n";
const FASTQ: &str = "@a first\nCCGATTCC\n+\n@>+IIIII\n@b\nAATC\n+b\n+III\n";
const ROWS: [&str; 2] = ["a 2 6 g1 0 + GATT", "b 0 4 g1 0 - GATT"];

fn search(sequences: impl AsRef<[u8]>, patterns: impl AsRef<[u8]>) -> crate::support::Outcome {
    Folder::new()
        .with("in", sequences)
        .with("list", patterns)
        .run("search -k 0 -f list in")
}

#[test]
fn sequence_files_in_every_form() {
    for (form, bytes) in saved_forms(FASTA).into_iter().chain(saved_forms(FASTQ)) {
        assert_eq!(search(bytes, "g1 GATT").rows(), ROWS, "{form}");
    }
    for untidy in [
        "\n\n> a\tfirst\n\nccga\n\n\nuucc\n\n>e\n\n  >b\naatc",
        ">a\u{a0}first\nCCGATTCC\n>b\nAATC\n",
        ";an old comment, with > in it\n>a\nCC GA\t\n;another >\nTT\nC\nC\n>b\nAATC\n",
        "\n@a\nCCGA\nTTCC\n+\n@III\n+III\n\n@e\n\n+\n\n@b\naatc\n+\nIIII",
    ] {
        assert_eq!(search(untidy, "g1 GATT").rows(), ROWS, "{untidy:?}");
    }
    assert_eq!(search("", "g1 GATT").rows(), [""; 0]);
}

#[test]
fn pattern_lists_in_every_form() {
    for list in [
        ">g1 x\nGA\nTT\n>g2\nGGGG\n",
        "Name,Sequence\ng1,GATT\ng2,GGGG\n",
        "g1\tGATT\n",
    ] {
        for (form, bytes) in saved_forms(list) {
            assert_eq!(search(FASTA, bytes).rows(), ROWS, "{form} of {list:?}");
        }
    }
    let outcome = search(FASTA, ">empty\n>g1\ngatt\n");
    assert_eq!(outcome.rows(), ROWS);
    assert!(
        outcome
            .stderr
            .contains("line 1: pattern 'empty' has no letters and is skipped")
    );
}

#[test]
fn sequences_that_are_read_as_bytes_get_a_note() {
    for (text, advice) in [
        ("ccga\nttcc\n", "--alphabet dna"),
        ("LOCUS       x 8 bp\nORIGIN\n 1 ccgattcc\n//\n", "GenBank"),
        ("@HD\tVN:1.6\n", "samtools"),
        ("# a\n>a\nCCGATTCCCCGATTCCCCGATTCCCCGATTCC\n", "first '>'"),
    ] {
        let outcome = search(text, "AATC");
        assert_eq!(outcome.rows(), [""; 0]);
        assert!(outcome.stderr.contains(advice), "{}", outcome.stderr);
    }
    assert_eq!(search("plain words\n", "GATT").stderr, "");
    assert_eq!(search("", "GATT").stderr, "");
    let folder = Folder::new().with("in", "GATT");
    for option in ["--plain", "--alphabet bytes"] {
        let outcome = folder.run(&format!("search -k 0 -p GATT in {option}"));
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
fn patterns_that_share_a_name_get_one_note() {
    let notes = search(FASTA, ">guide 1\nGATT\n>guide 2\nGGGG\n>guide 3\nCCCC\n").stderr;
    assert!(notes.contains("line 3: pattern 'guide' has the name of another"));
    assert_eq!(notes.lines().count(), 1);
}

#[test]
fn edits_and_variants_in_every_form() {
    let vcf = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\na\t3\t.\tg\tc\t.\t.\t.\n";
    for (option, text, label) in [
        ("edits", "# first\ntext a 2 c\n", "2"),
        ("vcf", vcf, "a:3:G:C"),
    ] {
        for (form, bytes) in saved_forms(text) {
            let folder = Folder::new().with("in", FASTA).with("changes", bytes);
            let outcome = folder.run(&format!("track -k 0 -p GATT in --{option} changes"));
            assert_eq!(
                outcome.rows(),
                [format!("{label} a 2 6 GATT + 0 .")],
                "{form}"
            );
        }
    }
}

#[test]
fn broken_sequence_files_name_the_place() {
    for (broken, parts) in [
        (">a\nGATT\nGA\0\0\n", &["in: line 3", r"'\x00'"][..]),
        (">a\nGATT\nGATT>b\nGATT\n", &["in: line 3", "joined"]),
        (">a\nGATT\n\u{feff}>b\n", &["in: line 3", "byte-order mark"]),
        (">a\r\nGATT\r\n\r\n61 GATT\r\n", &["in: line 4", "'6'"]),
        (
            "@a\nGATT\n+\nIIII\n@b\nGATT\n+\nII",
            &["in: line 8", "'b'", "truncated"],
        ),
        (
            "@a\nGATT\n+\nIIII\n@b\nGA",
            &["in: line 6", "'b'", "truncated"],
        ),
        ("@a\nGATT\n+\nIIIII\n", &["in: line 4", "4 letters"]),
        (
            "@a\nGATT\n+\nII\n@bcd\nGATT\n+\nIIII\n",
            &["starts on line 1", "4 letters"],
        ),
        ("@a\nGATT\n+\nIIII\nGATT\n", &["in: line 5", "'@'"]),
        ("BZh91AY&SY", &["in: ", "bzip2"]),
    ] {
        search(broken, "GATT").fails_with(parts);
    }
    let folder = Folder::new().with("cut.fa", "\nGATT\n>b\nGATT\n");
    folder
        .run("search -k 0 -p GATT cut.fa")
        .fails_with(&["cut.fa: line 2", "header"]);
    folder
        .run("search -k 0 -p GATT absent.fa")
        .fails_with(&["absent.fa"]);
    folder
        .run("search -k 0 -p GATT .")
        .fails_with(&["directory"]);
}

#[test]
fn broken_compression_names_the_place() {
    let whole = gzip(FASTA);
    for len in 2..whole.len() {
        search(&whole[..len], "GATT").fails_with(&["in: ", "truncated", &format!("byte {len}")]);
    }
    let mut flipped = whole.clone();
    flipped[whole.len() - 6] ^= 1;
    search(flipped, "GATT").fails_with(&["in: ", "corrupt gzip data before byte"]);
    search([&whole[..], FASTA.as_bytes()].concat(), "GATT").fails_with(&["corrupt gzip"]);
    search(bgzip(FASTA, 10)[..2].concat(), "GATT").fails_with(&["truncated bgzip"]);
    search(FASTA, &whole[..20]).fails_with(&["list: ", "truncated"]);

    let long = gzip(FASTA.repeat(20_000));
    search(&long[..long.len() - 30], "GGGG").fails_with(&["in: line ", "truncated"]);
}

#[test]
fn broken_pattern_lists_name_the_line() {
    for (broken, parts) in [
        ("GAXT\nGATT\n", &["list: line 1", "'X'"][..]),
        (
            "guide1,GATTXACA\nguide2,GATT\n",
            &["list: line 1", "'guide1'"],
        ),
        (
            "name,sequence\n\n\ng1,GATT\ng2,GA-T\n",
            &["list: line 5", "'-'"],
        ),
        (
            "a,ACGTACGTACGT,TTGACCATGACC\n",
            &["list: line 1", "columns 2 and 3"],
        ),
        (
            "a,ACGTACGTACGT\n\"b,ACGTACGTACGA\nc,ACGTACGTACGC\n",
            &["list: line 2", "closing"],
        ),
        (
            "GACGCATAAAGATGAGACGC TGG\n",
            &["list: line 1", "columns 1 and 2"],
        ),
        (
            "name,forward primer,reverse\na,ACGTACGTACGT,TTGACCATGACC\n",
            &["list: line 2", "columns 2 and 3"],
        ),
        (
            "v4 GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT\n",
            &["list: line 1", "columns 2 and 3"],
        ),
        (
            "name,sequence\ng1,ACGTACGTACGT\ng2, a,TTGACCATGACC\n",
            &["list: line 3", "more cells"],
        ),
        ("name,sequence\n", &["list: holds no patterns"]),
        ("", &["list: holds no patterns"]),
        ("PK\x03\x04", &["save it as CSV"]),
    ] {
        search(FASTA, broken).fails_with(parts);
    }
    search(FASTA, b"\xff\xfeG\0\n\0A\0T").fails_with(&["list: line 2", "UTF-16"]);
}
