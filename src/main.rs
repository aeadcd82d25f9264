fn main() -> std::process::ExitCode {
    lrstep::run()
}
