//! The `rulecheck` command.

fn main() -> std::process::ExitCode {
    rulecheck::cli::main()
}
