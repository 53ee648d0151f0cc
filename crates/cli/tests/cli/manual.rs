//! The manual shows what the program prints.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Folder, PROGRAM};

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(CRATE).join(path))
        .unwrap()
        .replace("\r\n", "\n")
}

/// The text of each `console` block.
fn transcripts(page: &str) -> impl Iterator<Item = &str> {
    page.split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
}

/// The page's words, since a page may align columns with spaces.
fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines()
        .map(|line| line.split_whitespace().collect())
        .collect()
}

#[test]
fn transcripts_print_what_the_pages_show() {
    for (path, least) in [
        ("README.md", 5),
        ("../../docs/command-line.md", 5),
        ("../../README.md", 0),
    ] {
        let page = fs::read_to_string(Path::new(CRATE).join(path)).unwrap_or_default();
        let mut checked = 0;
        for step in transcripts(&page).flat_map(|transcript| transcript.split("$ ").skip(1)) {
            let (command, shown) = step.split_once('\n').unwrap();
            let printed = match command.split_once(' ') {
                Some(("cat", file)) => read(&format!("data/{file}")),
                Some(("nearmatch", args)) => {
                    let mut command = Command::new(PROGRAM);
                    let output = command
                        .args(args.split(' '))
                        .current_dir(format!("{CRATE}/data"))
                        .output()
                        .unwrap();
                    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
                }
                _ => continue,
            };
            assert_eq!(words(&printed), words(shown), "{path}: {command}");
            checked += 1;
        }
        assert!(checked >= least, "{path} has only {checked} commands");
    }
}

#[test]
fn the_example_runs_the_transcript_of_the_readme() {
    let mut printed = Vec::new();
    lambda::tour(&mut printed).unwrap();
    let page = read("README.md");
    let shown = transcripts(&page).next().unwrap();
    let shown: Vec<_> = shown
        .lines()
        .filter(|line| !line.starts_with("nearmatch: "))
        .collect();
    assert_eq!(
        words(std::str::from_utf8(&printed).unwrap()),
        words(&shown.join("\n"))
    );
}

#[path = "../../examples/lambda.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod lambda;

#[test]
fn help_has_examples_and_the_reference_has_every_option() {
    let reference = read("../../docs/command-line.md");
    for command in ["search", "track"] {
        let help = Folder::new().run(&format!("{command} --help"));
        assert_eq!(help.code, Some(0));
        assert!(help.stdout.contains("Examples:"));
        let words = help
            .stdout
            .split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(
                reference.contains(option),
                "{option} is not in the reference"
            );
        }
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            Folder::new()
                .run(&format!("completions {shell}"))
                .stdout
                .contains("cumulative")
        );
    }
}
