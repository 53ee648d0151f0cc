//! Small inputs of the kinds that break other tools.

use crate::support::Folder;

fn search(sequence: &str, options: &str) -> Vec<String> {
    let fasta = Folder::new()
        .feed(&format!("search {options}"), format!(">a\n{sequence}\n"))
        .rows();
    let bare = Folder::new()
        .with("a", sequence)
        .run(&format!("search {options} --alphabet dna a"));
    assert_eq!(bare.rows(), fasta);
    fasta
}

#[test]
fn minus_strand_coordinates() {
    assert_eq!(search("AGTTCCCCCC", "-k 0 -p AAC"), ["a 1 4 AAC 0 - AAC"]);
}

#[test]
fn palindrome() {
    let rows = ["a 1 7 GGATCC 0 + GGATCC", "a 1 7 GGATCC 0 - GGATCC"];
    assert_eq!(search("AGGATCCA", "-k 0 -p GGATCC"), rows);
    assert_eq!(
        search("AGGATCCA", "-k 0 -p GGATCC --strand forward"),
        rows[..1]
    );
    assert_eq!(
        search("AGGATCCA", "-k 0 -p GGATCC --strand reverse"),
        rows[1..]
    );
}

#[test]
fn iupac_with_mismatches() {
    let rows = ["a 0 5 GRCTA 1 + GACTT", "a 5 10 GRCTA 0 + GGCTA"];
    assert_eq!(search("GACTTGGCTA", "-k 1 -p GRCTA --strand forward"), rows);
}

#[test]
fn n_in_the_text() {
    assert_eq!(search("GGACNTGG", "-k 0 -p ACGT"), [""; 0]);
    assert_eq!(
        search("GGACNTGG", "-k 1 -p ACGT --strand forward"),
        ["a 2 6 ACGT 1 + ACNT"]
    );
}

#[test]
fn n_in_both() {
    assert_eq!(search("GGACNTGG", "-k 0 -p ACNT"), ["a 2 6 ACNT 0 + ACNT"]);
}

#[test]
fn circular() {
    assert_eq!(
        search("TACCCGA", "-k 0 -p GATA --circular"),
        ["a 5 9 GATA 0 + GATA"]
    );
    assert_eq!(search("TACCCGA", "-k 0 -p GATA"), [""; 0]);
}

#[test]
fn crlf_and_no_last_line_end() {
    let outcome = Folder::new().feed("search -k 0 -p GATT", ">a\r\nCCGA\r\nTTCC");
    assert_eq!(outcome.rows(), ["a 2 6 GATT 0 + GATT"]);
}

#[test]
fn empty_and_short_records() {
    let outcome = Folder::new().feed("search -k 0 -p GATT", ">e\n>s\nGA\n>a\nCGATT\n>z\n");
    assert_eq!(outcome.rows(), ["a 1 5 GATT 0 + GATT"]);
}

#[test]
fn wrong_ref_in_a_vcf() {
    let vcf = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\na\t3\t.\tA\tC\n";
    let folder = Folder::new()
        .with("a.fa", ">a\nCCGATTCC\n")
        .with("v.vcf", vcf);
    for mode in ["", "--cumulative"] {
        let outcome = folder.run(&format!("track -k 0 -p GATT a.fa --vcf v.vcf {mode}"));
        outcome.fails_with(&["v.vcf: line 3", "the reference has 'G'", "another assembly"]);
    }
}
