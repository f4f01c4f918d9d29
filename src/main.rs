fn main() -> std::process::ExitCode {
    tracescape::main()
}
