//! What the client says that it can do, and what the server offers in return.

use serde_json::{Value, json};

use super::positions::Encoding;
use super::{commands, parameter};

/// The kinds of symbol and of completion that every client knows.
const FIRST_KINDS: std::ops::RangeInclusive<u8> = 1..=18;

#[derive(Clone, Default)]
pub struct Capabilities {
    pub encoding: Encoding,
    /// It takes edits with the version of the text that they are for, and refuses them if that has changed.
    pub versioned_edits: bool,
    pub versioned_marks: bool,
    /// A code action can carry its edit. Otherwise it must be a command.
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    pub prepares_rename: bool,
    pub nested_symbols: bool,
    pub hovers_in_markdown_only: bool,
    pub refreshes_lenses: bool,
    pub shows_documents: bool,
    /// See [`super::page`].
    pub shows_pages: bool,
    pub watches_files: bool,
    /// A client that lists kinds also promises to cope with any other.
    lists_symbol_kinds: bool,
    lists_completion_kinds: bool,
}

impl Capabilities {
    /// From the parameters of `initialize`.
    pub fn read(params: &Value) -> Capabilities {
        let all = &params["capabilities"];
        let can = |pointer: &str| all.pointer(pointer) == Some(&Value::Bool(true));
        let has = |pointer: &str| all.pointer(pointer).is_some_and(|value| !value.is_null());
        let list = |pointer: &str| parameter::<Vec<&str>>(all, pointer).unwrap_or_default();
        Capabilities {
            encoding: list("/general/positionEncodings").into_iter().find_map(Encoding::named).unwrap_or_default(),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            versioned_marks: can("/textDocument/publishDiagnostics/versionSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            preferred_actions: can("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: can("/workspace/applyEdit"),
            prepares_rename: can("/textDocument/rename/prepareSupport"),
            nested_symbols: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            hovers_in_markdown_only: list("/textDocument/hover/contentFormat") == ["markdown"],
            refreshes_lenses: can("/workspace/codeLens/refreshSupport"),
            // Helix can, but does not say so. If it refuses, the story still goes out as a message.
            shows_documents: can("/window/showDocument/support") || params["clientInfo"]["name"] == "helix",
            shows_pages: params["initializationOptions"]["showsPages"] == true,
            watches_files: can("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            lists_symbol_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet"),
            lists_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
        }
    }

    pub fn knows_symbol_kind(&self, kind: u8) -> bool {
        self.lists_symbol_kinds || FIRST_KINDS.contains(&kind)
    }

    pub fn knows_completion_kind(&self, kind: u8) -> bool {
        self.lists_completion_kinds || FIRST_KINDS.contains(&kind)
    }

    /// The result of `initialize`.
    pub fn offer(&self) -> Value {
        let rename = if self.prepares_rename { json!({"prepareProvider": true}) } else { json!(true) };
        let actions = if self.action_literals { json!({"codeActionKinds": ["quickfix"]}) } else { json!(true) };
        json!({
            "serverInfo": {"name": "assay", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "documentSymbolProvider": true,
                "completionProvider": {"triggerCharacters": ["."]},
                "codeLensProvider": {"resolveProvider": false},
                "codeActionProvider": actions,
                "executeCommandProvider": {"commands": [commands::EXPLAIN, commands::APPLY]},
            },
        })
    }
}
