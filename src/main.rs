use std::io::IsTerminal;

use color_eyre::config::{HookBuilder, Theme};

fn main() -> color_eyre::Result<std::process::ExitCode> {
    let is_plain = !std::io::stderr().is_terminal()
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
        || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    HookBuilder::default()
        .theme(if is_plain { Theme::new() } else { Theme::dark() })
        .panic_section("This is a fault in Assay, not in the model. `--log FILE` records what leads up to it.")
        .install()?;
    Ok(assay::main())
}
