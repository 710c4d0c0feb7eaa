//! Opens a page in the user's browser. No shell reads the command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const OPENER: &str = if cfg!(target_os = "macos") {
    "open"
} else if cfg!(windows) {
    "explorer"
} else {
    "xdg-open"
};

/// Writes the page to a file that only the user can read, and that stays for the browser. Returns what to tell them.
pub fn show(page: &str) -> String {
    let written = tempfile::Builder::new().prefix("assay-").suffix(".html").tempfile().and_then(|mut file| {
        file.write_all(page.as_bytes())?;
        Ok(file.keep()?.1)
    });
    let path = match written {
        Ok(path) => path,
        Err(error) => return format!("Cannot write the page: {error}."),
    };
    let browser = std::env::var("BROWSER").unwrap_or_default();
    let started = command(&browser, &path).and_then(|mut command| {
        let program = command.get_program().to_string_lossy().into_owned();
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        // Ctrl-c and Ctrl-z in the debugger are not meant for the browser.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().map_err(|error| format!("`{program}` cannot be started: {error}"))
    });
    match started {
        Ok(mut child) => {
            let _ = crate::session::spawn("browser", move || drop(child.wait()));
            format!("Opening {} in the browser.", path.display())
        }
        Err(reason) => format!("The page is in {}, but {reason}. $BROWSER can name a browser.", path.display()),
    }
}

/// `$BROWSER` is a list with colons between, and `%s` stands for the page.
fn command(browser: &str, page: &Path) -> Result<Command, String> {
    let first = browser.split(':').next().filter(|first| !first.trim().is_empty()).unwrap_or(OPENER);
    let words = shell_words::split(first).map_err(|error| format!("$BROWSER cannot be read: {error}"))?;
    let (program, options) = words.split_first().ok_or("$BROWSER is empty")?;
    let mut command = Command::new(program);
    command.args(options.iter().map(|option| option.replace("%s", &page.to_string_lossy())));
    if !options.iter().any(|option| option.contains("%s")) {
        command.arg(page);
    }
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_is_one_argument_wherever_it_goes() {
        let words = |browser: &str| {
            let command = command(browser, Path::new("/a $(b).html")).unwrap();
            let all = std::iter::once(command.get_program()).chain(command.get_args());
            Vec::from_iter(all.map(|word| word.to_string_lossy().into_owned()))
        };
        assert_eq!(words(""), [OPENER, "/a $(b).html"]);
        assert_eq!(words("'my fox' --new:other"), ["my fox", "--new", "/a $(b).html"]);
        assert_eq!(words("fox --url=%s -x"), ["fox", "--url=/a $(b).html", "-x"]);
    }
}
