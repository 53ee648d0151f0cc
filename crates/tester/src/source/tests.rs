use std::path::PathBuf;
use std::{env, fs, io, process};

use nearmatch_tests::hard_distributions::{Case, Instance};
use nearmatch_tests::tally;

use crate::{Error, FileSource, FnSource, SymbolSource, Tester, TesterEngine};

/// A file that is removed when the test ends.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str, bytes: &[u8]) -> Self {
        let path = env::temp_dir().join(format!("nearmatch-tester-{}-{name}", process::id()));
        fs::write(&path, bytes).unwrap();
        Self(path)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}

/// Checks a source of the string whose symbols are their positions.
fn check_counting(source: impl SymbolSource<Symbol = u32>, len: usize) {
    assert_eq!(source.length(), len);
    let positions = [len - 1, 0, 7, 7, len / 2, 3];
    let mut symbols = [0; 6];
    source.read_positions(&positions, &mut symbols).unwrap();
    assert_eq!(symbols.map(|symbol| symbol as usize), positions);
    let mut tail = vec![0; len - 5];
    source.read_range(5, &mut tail).unwrap();
    assert!(tail.iter().copied().eq(5..len as u32));

    for refused in [
        source.read_positions(&[len], &mut [0]),
        source.read_positions(&[0, 1], &mut [0]),
        source.read_range(6, &mut tail),
        source.read_range(usize::MAX, &mut [0, 0]),
    ] {
        assert!(refused.is_err());
    }
}

#[test]
fn all_sources_read_alike() {
    let len = 100_000;
    let string: Vec<u32> = (0..len as u32).collect();
    check_counting(&string, len);
    check_counting(FnSource::new(len, |position| position as u32), len);
    let framed = [9, 9].iter().chain(&string).chain(&[9]);
    let bytes: Vec<u8> = framed.flat_map(|symbol| symbol.to_le_bytes()).collect();
    let file = Scratch::new("counting", &bytes);
    let whole = FileSource::<u32>::open_little_endian(&file.0).unwrap();
    check_counting(
        whole.slice(1..len + 3).unwrap().slice(1..len + 1).unwrap(),
        len,
    );
}

#[test]
fn a_file_gives_the_outcome_of_its_bytes_in_few_system_calls() {
    let (m, n, k) = (1 << 18, 1 << 19, 1 << 14);
    let instance = Instance::sparse(m, n, k, Case::Yes, 1);
    let text: Vec<u8> = (0..n).map(|at| instance.text_at(at) as u8).collect();
    let pattern = &text[instance.planted.unwrap()..][..m];
    let file = Scratch::new("text", &text);
    let source = FileSource::open(&file.0).unwrap();
    for &engine in TesterEngine::ALL {
        let tester = Tester::with_engine(k, 1, engine);
        let (outcome, tally) = tally::during(|| tester.test(pattern, &source).unwrap());
        assert_eq!(outcome, tester.test(pattern, &text).unwrap());
        assert_eq!(outcome.witness, instance.planted);
        let calls = tally["file reads"] as u64;
        assert!(
            calls > 0 && 5 * calls < outcome.symbols_read,
            "{engine}: {calls}"
        );
    }
}

#[test]
fn unusable_files_are_errors() {
    let file = Scratch::new("odd", b"abcde");
    let missing = FileSource::open(file.0.with_extension("missing")).unwrap_err();
    assert!(matches!(
        missing,
        Error::Read {
            kind: io::ErrorKind::NotFound,
            ..
        }
    ));
    assert!(missing.to_string().contains("odd.missing"));
    assert!(matches!(
        FileSource::open(env::temp_dir()),
        Err(Error::Read { .. })
    ));
    let odd = FileSource::<u16>::open_little_endian(&file.0);
    assert!(matches!(odd, Err(Error::InvalidParameter { .. })));

    let source = FileSource::open(&file.0).unwrap();
    for (start, end) in [(0, 6), (3, 2), (usize::MAX, usize::MAX)] {
        assert!(matches!(
            source.slice(start..end),
            Err(Error::OutOfRange { .. })
        ));
    }
    fs::write(&file.0, b"ab").unwrap();
    let shrunk = Tester::new(0, 0).test(b"de", &source);
    assert!(matches!(
        shrunk,
        Err(Error::Read {
            kind: io::ErrorKind::UnexpectedEof,
            ..
        })
    ));
}
