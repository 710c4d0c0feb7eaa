//! The command that opens the user's editor at a place. No shell reads it.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::source::Position;

/// The first of `$VISUAL` and `$EDITOR` that is set.
pub fn configured() -> Option<String> {
    ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok()).find(|value| !value.trim().is_empty())
}

pub fn command(editor: Option<&str>, path: &Path, Position { line, column }: Position) -> Result<Command, String> {
    let editor =
        editor.ok_or("Set $VISUAL or $EDITOR to edit from here. Saving the file from anywhere reruns it too.")?;
    let words = shell_words::split(editor).map_err(|error| format!("Cannot read the editor `{editor}`: {error}."))?;
    let (program, options) = words.split_first().ok_or("The editor's name is empty.")?;
    // An absolute path cannot be taken for an option.
    let path = OsString::from(std::path::absolute(path).map_err(|error| format!("Cannot find the file: {error}."))?);
    let mut placed = path.clone();
    placed.push(format!(":{line}:{column}"));
    let arguments = match Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default() {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), placed],
        "subl" | "hx" | "helix" | "zed" => vec![placed],
        "nano" => vec![format!("+{line},{column}").into(), path],
        "emacs" | "emacsclient" | "kak" | "micro" => vec![format!("+{line}:{column}").into(), path],
        "vim" | "nvim" | "gvim" => vec![format!("+call cursor({line},{column})").into(), path],
        _ => vec![format!("+{line}").into(), path],
    };
    let mut command = Command::new(program);
    command.args(options).args(arguments);
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(editor: &str, path: &str) -> Vec<String> {
        let command = command(Some(editor), Path::new(path), Position { line: 3, column: 7 }).unwrap();
        command.get_args().map(|argument| argument.to_string_lossy().into_owned()).collect()
    }

    #[test]
    fn each_editor_is_told_the_place_in_its_own_way() {
        assert_eq!(arguments("'/my tools/code' --wait", "/a b.als"), ["--wait", "--goto", "/a b.als:3:7"]);
        assert_eq!(arguments("nano", "/$(x)'.als"), ["+3,7", "/$(x)'.als"]);
        assert!(Path::new(&arguments("ed", "-m.als")[1]).is_absolute());
    }

    #[test]
    fn an_unusable_editor_is_explained() {
        let refusal = |editor| command(editor, Path::new("m.als"), Position { line: 1, column: 1 }).unwrap_err();
        assert!(refusal(None).contains("Set $VISUAL or $EDITOR"));
        assert!(refusal(Some("'vi")).contains("missing closing quote"));
    }
}
