//! The command line, for scripts and audit.

fn main() -> std::process::ExitCode {
    firstloss::cli::main()
}
