//! The `karst` command.

fn main() -> std::process::ExitCode {
    karst::cli::main()
}
