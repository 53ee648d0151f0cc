//! The `nearmatch` program.

fn main() -> std::process::ExitCode {
    nearmatch::main()
}
