//! Tells whether one large file holds a copy of another, such as a file in a disk image, from a
//! small sample of both.
//!
//! ```text
//! cargo run --release --example find_in_file -- PATTERN_FILE TEXT_FILE
//! ```
//!
//! Without arguments it writes a 32 MB image and looks for a part of it, intact and damaged.

use std::error::Error;
use std::hash::{BuildHasher, RandomState};
use std::{env, fs, process};

use nearmatch_tester::{FileSource, SymbolSource, Tester};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    match paths.as_slice() {
        [] => demonstrate(),
        [pattern, text] => find(FileSource::open(pattern)?, &FileSource::open(text)?),
        _ => Err("expected two files: the pattern and the text".into()),
    }
}

/// Prints where the text has a copy of the pattern that is at least 99% intact.
fn find(pattern: impl SymbolSource<Symbol = u8>, text: &FileSource) -> Result<(), Box<dyn Error>> {
    // The guarantee is over the seed, so take one that the files cannot depend on.
    let seed = RandomState::new().hash_one(0);
    let outcome = Tester::new(pattern.length() / 100, seed).test(&pattern, text)?;
    match outcome.witness {
        Some(start) => println!("a copy with at most 1% of its bytes changed starts at {start}"),
        None => println!("there is certainly no intact copy"),
    }
    let total = pattern.length() + text.length();
    let (engine, read) = (outcome.engine, outcome.symbols_read);
    println!("  the {engine} engine read {read} of {total} bytes");
    Ok(())
}

fn demonstrate() -> Result<(), Box<dyn Error>> {
    let noise = RandomState::new();
    let words = (0..4_000_000).map(|index: u64| noise.hash_one(index));
    let image: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
    let path = env::temp_dir().join(format!("find-in-file-{}.img", process::id()));
    fs::write(&path, &image)?;
    let text = FileSource::open(&path)?;

    let mut part = image[5_000_000..21_000_000].to_vec();
    find(&part, &text)?;
    part[9_000_000..9_400_000].fill(0);
    find(&part, &text)?;

    drop(text);
    Ok(fs::remove_file(path)?)
}
