//! Guesses at a name that is declared twice, never, or with a reserved word.

use std::ops::Range;

use super::site::Site;
use crate::source::{Edit, Span};
use crate::syntax::{Ident, KEYWORDS, Kind, NodeId, SigDecl, SigParents, lexemes, print};

impl Site<'_> {
    /// The error is at a signature or a field whose name is taken.
    pub fn declared_twice(&mut self) {
        let model = self.model;
        let ast = &self.model.ast;
        let Some(node) = model.node_around(self.error) else { return };
        let name = self.text(self.token_at(self.error.start));
        match &ast[node].kind {
            Kind::Sig(_) | Kind::Enum(_) => {
                let mut own = model.declared_by(node).into_iter().filter(|own| self.error.contains(own.span));
                let declares = |paragraph: NodeId, name: &Ident| model.declared_by(paragraph).contains(&name);
                let earlier = |name: &Ident| {
                    let is_sig = |&other: &NodeId| matches!(ast[other].kind, Kind::Sig(_) | Kind::Enum(_));
                    model.paragraphs().filter(is_sig).find(|&other| other != node && declares(other, name))
                };
                if let Some((name, first)) = own.find_map(|name| Some((name, earlier(name)?))) {
                    self.signature_twice(name, first, node);
                }
            }
            Kind::Decl(decl) => {
                let is_field = ast[node].parent.is_some_and(|parent| matches!(ast[parent].kind, Kind::Sig(_)));
                if is_field && model.fields.iter().any(|field| field.name == name && field.node != node) {
                    let gone = if decl.names.len() == 1 { ast[node].span } else { self.error };
                    self.guess(12, format!("the field `{name}` is declared twice"), [self.remove_listed(gone)]);
                }
            }
            _ => {}
        }
    }

    fn signature_twice(&mut self, name: &Ident, first: NodeId, second: NodeId) {
        let ast = &self.model.ast;
        let reason = format!("`{}` is declared twice", name.text);
        if ast[first].span.file != self.file {
            return;
        }
        if print(ast, first) == print(ast, second) && !self.has_block(second) {
            return self.guess(4, reason, [self.remove_paragraph(second)]);
        }
        for (bare, cost) in [(second, 8), (first, 9)] {
            let other = if bare == first { second } else { first };
            if let Some(edit) = self.remove_declaration(name, bare, other) {
                self.guess(cost, format!("{reason}, and one of the two adds nothing"), [edit]);
            }
        }
        if let Some(edits) = self.merge(first, second) {
            self.guess(14, format!("{reason}; a signature has all its fields in one place"), edits);
        }
        let parent = match &ast[second].kind {
            Kind::Sig(decl) => parent_of(decl).map(|parent| parent.text.as_str()),
            Kind::Enum(decl) if decl.name != *name => Some(decl.name.text.as_str()),
            _ => None,
        };
        let new_name = parent.map_or(format!("{}2", name.text), |parent| format!("{}{parent}", name.text));
        let reason = format!("{reason}; the uses of the name still mean the first");
        self.guess(26, reason, [self.replace(name.span.range(), &new_name)]);
    }

    /// Takes a name out of a signature's declaration, if that says nothing which `other` does not.
    fn remove_declaration(&self, name: &Ident, paragraph: NodeId, other: NodeId) -> Option<Edit> {
        let ast = &self.model.ast;
        let Kind::Sig(decl) = &ast[paragraph].kind else { return None };
        let same_parents = matches!(&ast[other].kind, Kind::Sig(other) if other.parents == decl.parents);
        if !ast[paragraph].children.is_empty()
            || self.has_block(paragraph)
            || decl.parents != SigParents::None && !same_parents
        {
            return None;
        }
        let own = decl.names.iter().find(|own| *own == name)?;
        Some(if decl.names.len() == 1 { self.remove_paragraph(paragraph) } else { self.remove_listed(own.span) })
    }

    /// Moves the fields of the second declaration that the first lacks into the first.
    fn merge(&self, first: NodeId, second: NodeId) -> Option<Vec<Edit>> {
        let model = self.model;
        let ast = &self.model.ast;
        let (Kind::Sig(a), Kind::Sig(b)) = (&ast[first].kind, &ast[second].kind) else { return None };
        if a.names != b.names || b.parents != SigParents::None && a.parents != b.parents || self.has_block(second) {
            return None;
        }
        let known: Vec<&Ident> = ast[first].children.iter().flat_map(|&field| model.declared_by(field)).collect();
        let is_new = |&&field: &&NodeId| model.declared_by(field).iter().any(|name| !known.contains(name));
        let moved: Vec<&str> =
            ast[second].children.iter().filter(is_new).map(|&field| &self.code[ast[field].span.range()]).collect();
        let mut edits = Vec::new();
        match ast[first].children.last() {
            _ if moved.is_empty() => {}
            Some(&last) => {
                let start = ast[last].span.start as usize;
                let line = &self.code[self.code[..start].rfind('\n').map_or(0, |end| end + 1)..start];
                let separator = if line.trim().is_empty() { format!(",\n{line}") } else { ", ".to_owned() };
                edits.push(self.insert(ast[last].span.end as usize, &format!("{separator}{}", moved.join(&separator))));
            }
            None => edits.push(self.insert(ast[first].span.end as usize - 1, &format!(" {} ", moved.join(", ")))),
        }
        edits.push(self.remove_paragraph(second));
        Some(edits)
    }

    fn has_block(&self, signature: NodeId) -> bool {
        let mut later = self.model.paragraphs().skip_while(|&other| other != signature);
        later.nth(1).is_some_and(|next| self.model.ast[next].kind == Kind::SigFact)
    }

    /// With its line, if it has that to itself.
    fn remove_paragraph(&self, paragraph: NodeId) -> Edit {
        let Range { start, end } = self.model.ast[paragraph].span.range();
        let rest = &self.code[end..];
        let line_end = ["\r\n", "\n"].into_iter().find(|line_end| rest.starts_with(line_end));
        let starts_line = start == 0 || self.code[..start].ends_with('\n');
        self.replace(start..end + line_end.filter(|_| starts_line).map_or(0, str::len), "")
    }

    /// With the comma before it, or else the one after it.
    fn remove_listed(&self, item: Span) -> Edit {
        let before = lexemes(self.code, 0..item.start as usize).last().filter(|(_, mark)| *mark == ",");
        let after = lexemes(self.code, item.end as usize..self.code.len()).next().filter(|(_, mark)| *mark == ",");
        match (before, after) {
            (Some((comma, _)), _) => self.replace(comma.start..item.end as usize, ""),
            (None, Some((comma, _))) => self.replace(item.start as usize..comma.end, ""),
            (None, None) => self.replace(item.range(), ""),
        }
    }

    /// A name that stands where only a signature can, as in `born: Date`.
    pub fn declare_signature(&mut self, name: &str) {
        let index = self.token_at(self.error.start);
        let before = index.checked_sub(1).map_or("", |before| self.text(before));
        let is_type = matches!(before, ":" | "one" | "lone" | "some" | "set" | "seq" | "->" | "extends");
        if self.is_in_signature() && is_type && name.starts_with(char::is_uppercase) && !name.contains('/') {
            let edit = self.insert(self.paragraph.start as usize, &format!("sig {name} {{}}\n"));
            self.guess(24, format!("no signature is called `{name}`"), [edit]);
        }
    }

    /// A field, a variable or a predicate called `open` or `sum`. It is renamed wherever it stands as only a name can.
    pub fn reserved_name(&mut self, index: usize) {
        let word = self.text(index);
        let new_name = format!("{word}_");
        let is_renamed = || self.model.names_in(self.file).iter().any(|&(name, _)| name == new_name);
        let is_declared = self.text(index + 1) == ":" || index > 0 && matches!(self.text(index - 1), "pred" | "fun");
        if !KEYWORDS.contains(&word) || !is_declared && !is_renamed() {
            return;
        }
        let tokens: Vec<_> = lexemes(self.code, 0..self.code.len()).collect();
        let text = |at: usize| tokens.get(at).map_or("", |(_, text)| text);
        let is_name = |&at: &usize| {
            let follows_a_mark = at > 0 && matches!(text(at - 1), "." | "^" | "~" | "@" | "pred" | "fun" | "run");
            text(at) == word && (follows_a_mark || matches!(text(at + 1), ":" | "." | "["))
        };
        let edits =
            Vec::from_iter((0..tokens.len()).filter(is_name).map(|at| self.replace(tokens[at].0.clone(), &new_name)));
        if !edits.is_empty() {
            self.guess(9, format!("`{word}` is a reserved word, and cannot be a name"), edits);
        }
    }
}

fn parent_of(sig: &SigDecl) -> Option<&Ident> {
    match &sig.parents {
        SigParents::None => None,
        SigParents::Extends(parent) => Some(parent),
        SigParents::In(parents) | SigParents::Equals(parents) => parents.first(),
    }
}
