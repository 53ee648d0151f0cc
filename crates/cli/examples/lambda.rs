//! Finds a CRISPR guide's sites in phage lambda, then shows edits and variants creating and
//! destroying some.

use std::error::Error;
use std::io::{self, Write};
use std::{env, fs};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data");

/// Up to four mismatches, none of them in the PAM.
const QUERY: &str = "-k 4 -f guides.csv --pin last:3 lambda.fa";

fn main() -> Result<(), Box<dyn Error>> {
    tour(&mut io::stdout())
}

pub(crate) fn tour(out: &mut (impl Write + Send)) -> Result<(), Box<dyn Error>> {
    env::set_current_dir(DATA)?;
    show("guides.csv", out)?;
    run(&format!("search {QUERY}"), out)?;
    show("lambda.edits", out)?;
    run(&format!("track {QUERY} --edits lambda.edits"), out)?;
    run(&format!("track {QUERY} --vcf lambda.vcf"), out)
}

fn show(file: &str, out: &mut impl Write) -> io::Result<()> {
    write!(out, "$ cat {file}\n{}", fs::read_to_string(file)?)
}

fn run(command: &str, out: &mut (impl Write + Send)) -> Result<(), Box<dyn Error>> {
    writeln!(out, "$ nearmatch {command}")?;
    Ok(nearmatch::run(command.split(' '), out)?)
}
