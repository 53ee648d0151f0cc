//! Writes the stored benchmark results into the README and `docs/`.

use std::process::ExitCode;

use nearmatch_benches::{report, workspace_root};

fn main() -> ExitCode {
    match report::update_manual(workspace_root()) {
        Ok(report::Outcome { filled, skipped }) => {
            for reason in &skipped {
                eprintln!("{reason}");
            }
            println!("Filled {filled} markers and left {} alone.", skipped.len());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
