use nearmatch_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

/// The entries of a file as `name=letters`.
fn entries(name: &str, text: &str, alphabet: Alphabet) -> Result<Vec<String>> {
    let file = PatternFile {
        name: name.to_owned(),
        text: text.into(),
    };
    let show = |entry: Entry| {
        String::from_utf8_lossy(&[entry.name, entry.letters].join(&b'=')).into_owned()
    };
    Ok(file.entries(alphabet)?.into_iter().map(show).collect())
}

#[test]
fn tables_of_dna_in_many_shapes() {
    for (first, second) in [("GATTACAGATTACA", "CCRGGTTAACNGG"), ("GATT", "CCRGG")] {
        for table in [
            "g1,@\ncat,%",
            "g1 @\n\n# a comment\n  cat \t %\n",
            "name;sequence\ng1;@\n;\ncat;%\n",
            "sep=;\nName;Sequenz\ng1;@\ncat;%\n",
            "\"ID\",\"Guide RNA (5'-3')\"\n\"g1\",\"@\"\n\"cat\",\"%\"\n",
            "NAME\tSEQUENCE\t\t\ng1\t@\t\t\ncat\t%\t\t\n",
            "#name\tsequence\ng1\t@\ncat\t%\n",
            "My guides,\n,\nname,sequence\ng1, @\u{a0}\ncat ,%\n",
            "Guides for March\n\nGene,Spacer\ng1,@\ncat,%\n",
            "Sequence,Name,Notes\n@,g1,\"new, and\nuntested\"\n%,cat,\n",
            ",name,guide_seq,PAM,strand\n0,g1,@,TGG,+\n1,cat,%,AGG,-\n",
            ",,\n,g1,@\n,cat,%\n",
            "@\tg1\n%\tcat\n",
            "\"name\" \"sequence\" \"GC content\"\n\"g1\" \"@\" 29\n\"cat\" \"%\" 62\n",
            "Name,DNA\ng1,@\ncat,%\n",
            "enzyme,site\ng1,@\ncat,%\n",
            "Gene ID,sgRNA name,sequence\n7,g1,@\n7,cat,%\n",
            "g1,5'-@-3'\ncat,5\u{2032} % 3\u{2019}\n",
            "#2024 list\ng1,@\n#old,@\ncat,%\n",
        ] {
            // Two short columns of DNA letters are read as name and sequence.
            if table.starts_with('@') && first.len() < 10 {
                continue;
            }
            let table = table.replace('@', first).replace('%', second);
            let expected = [format!("g1={first}"), format!("cat={second}")];
            assert_eq!(
                entries("p", &table, Alphabet::Dna).unwrap(),
                expected,
                "{table:?}"
            );
        }
    }
}

#[test]
fn a_first_row_is_a_header_only_if_it_holds_no_pattern() {
    for (alphabet, text, expected) in [
        (
            Alphabet::Dna,
            "sequence\ngatt\nCC\n",
            &["GATT=gatt", "CC=CC"][..],
        ),
        (Alphabet::Dna, "gRNA\nGATT\n", &["GATT=GATT"]),
        (
            Alphabet::Dna,
            "guide,GATT\nprimer,cc\n",
            &["guide=GATT", "primer=cc"],
        ),
        (
            Alphabet::Dna,
            "sequence 1,GAT TAC A\nCCGG\n",
            &["sequence 1=GATTACA", "CCGG=CCGG"],
        ),
        (
            Alphabet::Dna,
            "seq1,gatt\ncat,cc\n",
            &["seq1=gatt", "cat=cc"],
        ),
        (Alphabet::Dna, "#1,GATT\n#2,CCGG\n", &["#1=GATT", "#2=CCGG"]),
        (
            Alphabet::Dna,
            "a,GATTACAGATT\nb,NA\nc,NaN\n",
            &["a=GATTACAGATT", "b=", "c="],
        ),
        (Alphabet::Dna, "a,NA\n", &["a=NA"]),
        (Alphabet::Dna, "my guide GATT\n", &["my guide=GATT"]),
        (Alphabet::Dna, "guide,GAXX\nb,CC\n", &["guide=GAXX", "b=CC"]),
        (Alphabet::Dna, "guide,GAXX\n", &["guide=GAXX"]),
        (
            Alphabet::Protein,
            "PEPTIDE\nMKV\n",
            &["PEPTIDE=PEPTIDE", "MKV=MKV"],
        ),
        (Alphabet::Protein, "Peptide\nMKV\n", &["MKV=MKV"]),
        (
            Alphabet::Protein,
            "name,sequence\nflag,DYKDDDDK\n",
            &["flag=DYKDDDDK"],
        ),
        (Alphabet::Protein, "probe,DYKDDDDK\n", &["probe=DYKDDDDK"]),
        (
            Alphabet::Bytes,
            "a, \"b\" \n#c\nsequence\n",
            &["a, \"b\" =a, \"b\" ", "#c=#c", "sequence=sequence"],
        ),
        (Alphabet::Bytes, "name\tpattern\nx\ta b\n", &["x=a b"]),
        (Alphabet::Bytes, "name,pattern\nx,a b\n", &["x=a b"]),
    ] {
        assert_eq!(entries("p", text, alphabet).unwrap(), expected, "{text:?}");
    }
    assert_eq!(
        entries("p.csv", "x,\"a,b\"\n", Alphabet::Bytes).unwrap(),
        ["x=a,b"]
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn saved_tables_are_read_back(
        rows in vec(("[a-z][a-z0-9_ ]{0,7}[a-z0-9]", "[ACGT]{12,25}"), 1..6),
        delimiter in select(&[",", ";", "\t"][..]),
        quote in select(&["", "\""][..]),
        header: bool,
    ) {
        let header = header.then(|| ("Name".to_owned(), "Sequence".to_owned()));
        let lines = header.iter().chain(&rows).map(|(name, letters)| format!("{quote}{name}{quote}{delimiter}{letters}\n"));
        let expected: Vec<_> = rows.iter().map(|(name, letters)| format!("{name}={letters}")).collect();
        prop_assert_eq!(entries("p", &lines.collect::<String>(), Alphabet::Dna).unwrap(), expected);
    }

    #[test]
    fn junk_gives_entries_on_its_lines_or_an_error(
        pieces in vec(select(&["ACGTACGTACGT", "AC", "name", "sequence", "guide", ",", ";", "\t", " ", "\"", "\n", "\n", "#", ">", "é", "\0"][..]), 0..20),
        alphabet in select(&[Alphabet::Dna, Alphabet::Protein, Alphabet::Bytes][..]),
    ) {
        let text = pieces.concat();
        match (PatternFile { name: "p".to_owned(), text: text.clone().into() }).entries(alphabet) {
            Ok(entries) => {
                let lines: Vec<_> = entries.iter().map(|entry| entry.line as usize).collect();
                prop_assert!(lines.is_sorted_by(|a, b| a < b));
                prop_assert!(lines.iter().all(|line| (1..=text.lines().count()).contains(line)));
            }
            Err(error) => prop_assert!(error.to_string().starts_with("p: line ")),
        }
    }

    #[test]
    fn a_pin_stays_inside_its_pattern(text in "(first|last|[0-9]{0,2}|-1|1{25})(:[0-9]{0,2}){0,2}", len in 1..30_usize) {
        if let Ok(pin) = text.parse::<Pin>() {
            prop_assert!(pin.positions(len).is_none_or(|range| range.start <= range.end && range.end <= len));
            prop_assert_eq!(pin.to_string().parse::<Pin>().ok().and_then(|pin| pin.positions(99)).unwrap_or(0..0), pin.positions(99).unwrap_or(0..0));
        }
    }
}
