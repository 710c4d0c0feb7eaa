fn main() -> std::process::ExitCode {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        let advice = b"This is a fault in Assay, not in the model. `--log FILE` records what leads up to it.\n";
        // A second panic, for want of a place to write to, would abort the process.
        let _ = std::io::Write::write_all(&mut std::io::stderr(), advice);
    }));
    assay::main()
}
