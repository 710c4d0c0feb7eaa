//! Paragraphs and declarations to text.

use super::{Placed, Printer};
use crate::syntax::{CommandDecl, Decl, FuncDecl, Ident, Kind, Mult, ScopeDecl, ScopeRange, SigDecl, SigParents};

/// The words that may precede a declaration, in the order in which they are written.
pub type Qualifiers = [Option<&'static str>; 4];

pub fn sig_qualifiers(sig: &SigDecl) -> Qualifiers {
    [
        sig.var.then_some("var"),
        sig.private.then_some("private"),
        sig.is_abstract.then_some("abstract"),
        sig.mult.map(Mult::symbol),
    ]
}

pub fn decl_qualifiers(decl: &Decl) -> Qualifiers {
    [decl.var.then_some("var"), decl.private.then_some("private"), decl.disjoint.then_some("disj"), None]
}

impl<'a> Printer<'a> {
    pub(super) fn declaration(&mut self, decl: &Decl, bound: &[Placed<'a>]) {
        let sign = if decl.defined { " =" } else { ":" };
        let values = word(decl.disjoint_values, "disj ");
        self.put(&format!("{}{}{sign} {values}", spelled(decl_qualifiers(decl)), joined(&decl.names, ", ")));
        self.all(bound);
    }

    pub(super) fn paragraph(&mut self, kind: &Kind, children: &[Placed<'a>]) {
        self.indent = Some(0);
        let head = match kind {
            Kind::Sig(sig) => return self.signature(sig, children),
            Kind::Func(func) => return self.function(func, children),
            Kind::Command(command) => return self.command(command, children),
            Kind::Module(module) => {
                let parameters =
                    module.parameters.iter().map(|p| format!("{}{}", word(p.exactly, "exactly "), p.name.text));
                format!("module {}{}", module.path.text, bracketed(parameters.collect::<Vec<_>>().join(", ")))
            }
            Kind::Open(open) => {
                let alias = open.alias.as_ref().map_or(String::new(), |alias| format!(" as {}", alias.text));
                let arguments = bracketed(joined(&open.arguments, ", "));
                format!("{}open {}{arguments}{alias}", word(open.private, "private "), open.path.text)
            }
            Kind::Enum(decl) => {
                format!(
                    "{}enum {} {{ {} }}",
                    word(decl.private, "private "),
                    decl.name.text,
                    joined(&decl.members, ", ")
                )
            }
            Kind::Fact(name) => format!("fact {}", followed(name.as_deref(), " ")),
            Kind::Assert(name) => format!("assert {}", followed(name.as_deref(), " ")),
            Kind::Macro(decl) => {
                let sign = word(children.iter().all(|&(child, _)| *self.kind(child) != Kind::Body), "= ");
                let parameters = bracketed(joined(&decl.parameters, ", "));
                format!("{}let {}{parameters} {sign}", word(decl.private, "private "), decl.name.text)
            }
            Kind::File => return self.file(children),
            _ => String::new(),
        };
        self.put(&head);
        self.all(children);
    }

    fn file(&mut self, paragraphs: &[Placed<'a>]) {
        for (index, &(paragraph, slot)) in paragraphs.iter().enumerate() {
            if index > 0 {
                self.put(if *self.kind(paragraph) == Kind::SigFact { " " } else { "\n\n" });
            }
            self.write(paragraph, slot);
        }
        self.put("\n");
    }

    fn signature(&mut self, sig: &SigDecl, fields: &[Placed<'a>]) {
        let parents = match &sig.parents {
            SigParents::None => String::new(),
            SigParents::Extends(parent) => format!(" extends {}", parent.text),
            SigParents::In(parents) => format!(" in {}", joined(parents, " + ")),
            SigParents::Equals(parents) => format!(" = {}", joined(parents, " + ")),
        };
        self.put(&format!("{}sig {}{parents} ", spelled(sig_qualifiers(sig)), joined(&sig.names, ", ")));
        self.enclosed(fields, ",");
    }

    fn function(&mut self, func: &FuncDecl, children: &[Placed<'a>]) {
        let (keyword, trailing) = if func.is_pred { ("pred", 1) } else { ("fun", 2) };
        let (parameters, rest) = children.split_at(children.len().saturating_sub(trailing));
        let receiver = followed(func.receiver.as_ref(), ".");
        self.put(&format!("{}{keyword} {receiver}{}", word(func.private, "private "), func.name.text));
        if !parameters.is_empty() {
            self.put("[");
            self.all(parameters);
            self.put("]");
        }
        self.put(if func.is_pred { " " } else { ": " });
        self.separated(rest, " ");
    }

    fn command(&mut self, command: &CommandDecl, body: &[Placed<'a>]) {
        let verb = if command.is_check { "check" } else { "run" };
        self.put(&match &command.target {
            Some(target) => format!("{}{verb} {}", followed(command.label.as_ref(), ": "), target.text),
            None => format!("{verb} {}", followed(command.label.as_ref(), " ")),
        });
        self.all(body);
        let scopes = command.scopes.iter().map(scope).collect::<Vec<_>>().join(", ");
        self.put(&match (command.overall, scopes.is_empty()) {
            (None, true) => String::new(),
            (None, false) => format!(" for {scopes}"),
            (Some(overall), true) => format!(" for {overall}"),
            (Some(overall), false) => format!(" for {overall} but {scopes}"),
        });
        if let Some(expect) = command.expect {
            self.put(&format!(" expect {expect}"));
        }
    }
}

fn scope(scope: &ScopeDecl) -> String {
    let range = match scope.range {
        ScopeRange::Single => String::new(),
        ScopeRange::UpTo(most) => format!("..{most}"),
        ScopeRange::Unbounded => "..".to_owned(),
    };
    format!("{}{}{range} {}", word(scope.exactly, "exactly "), scope.count, scope.target.text)
}

fn word(present: bool, word: &str) -> &str {
    if present { word } else { "" }
}

fn spelled(qualifiers: Qualifiers) -> String {
    qualifiers.into_iter().flatten().flat_map(|word| [word, " "]).collect()
}

fn followed(name: Option<&Ident>, by: &str) -> String {
    name.map_or(String::new(), |name| format!("{}{by}", name.text))
}

fn joined(names: &[Ident], separator: &str) -> String {
    names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(separator)
}

fn bracketed(list: String) -> String {
    if list.is_empty() { list } else { format!("[{list}]") }
}
