use nearmatch_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::edits::{self, Edit, Target};
use super::vcf;
use crate::alphabet::Alphabet;
use crate::output::escape::{shown, unescape};

/// Lines of up to seven fields, often near to right.
fn junk() -> impl Strategy<Value = Vec<u8>> {
    let words = &[
        "text",
        "pattern",
        "a",
        "7",
        "7",
        "A",
        "cg",
        "A,T",
        ".",
        "<DEL>",
        "\\x4",
        "\\",
        "\"",
        "",
        "#",
        "99999999999999999999",
    ][..];
    let field = prop_oneof![9 => select(words).prop_map(Vec::from), 1 => vec(any::<u8>(), 0..4)];
    (vec(field, 0..8), select(&b"\t "[..])).prop_map(|(fields, gap)| fields.join(&gap))
}

fn is_printable(message: &str) -> bool {
    !message.is_empty() && !message.chars().any(char::is_control)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn escaping_loses_nothing(bytes in vec(prop_oneof![any::<u8>(), select(&b"\\xt4\xc2\x9b"[..])], 1..12)) {
        prop_assert!(is_printable(&shown(&bytes)));
        prop_assert_eq!(unescape(shown(&bytes).as_bytes()), bytes);
    }

    #[test]
    fn edits_are_read_back(name in "[!-~]([ -~]{0,6}[!-~])?", position: usize, letter: u8, gap in "[ \t]{1,2}") {
        let line = format!("text{gap}{name}{gap}{position}{gap}\\x{letter:02x}{gap}\n");
        let edit = Edit { target: Target::Text, name: name.as_bytes(), position, letter };
        prop_assert_eq!(edits::parse(line.as_bytes(), Alphabet::Bytes), Ok(Some(edit)));
    }

    #[test]
    fn junk_is_an_edit_or_a_printable_error(line in junk()) {
        match edits::parse(&line, Alphabet::Dna) {
            Ok(Some(edit)) => prop_assert!(!edit.name.is_empty() && b"ACGTRYSWKMBDHVN-".contains(&edit.letter)),
            Ok(None) => prop_assert!(matches!(line.trim_ascii(), [] | [b'#', ..])),
            Err(message) => prop_assert!(is_printable(&message)),
        }
    }

    #[test]
    fn junk_is_a_variant_or_a_printable_error(start in select(&["", "a\t7\t.\t"][..]), line in junk()) {
        let line = [start.as_bytes(), &line].concat();
        match vcf::parse(&line) {
            Ok(Some(variant)) => {
                prop_assert!(variant.reference.iter().all(u8::is_ascii_alphabetic));
                for alternate in variant.alternates() {
                    match variant.classify(alternate) {
                        Ok(vcf::Allele::Substitution) => prop_assert_eq!(alternate.len(), variant.reference.len()),
                        other => prop_assert!(other.err().is_none_or(|message| is_printable(&message))),
                    }
                }
            }
            Ok(None) => prop_assert!(matches!(line.trim_ascii(), [] | [b'#', ..] | [b'"', b'#', ..])),
            Err(message) => prop_assert!(is_printable(&message)),
        }
    }
}
