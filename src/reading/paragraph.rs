//! Whole paragraphs, with their notes as comments.

use super::layout::{block, comment};
use super::notes::{self, Topic};
use super::writer::{Unwritable, Writer, Written};
use crate::model::{Command, Field, FieldId, Flags, Func, Model, Op, SigId, TermId};
use crate::source::{FileId, Span};
use crate::syntax::{Kind, Mult, NodeId, Unary, lexemes};

/// A whole file, which can stand in the place of the original.
pub fn file(model: &Model, file: FileId) -> String {
    let paragraphs = &model.ast[model.file(file).root].children;
    let mut text = String::new();
    for (index, &node) in paragraphs.iter().enumerate() {
        let follows_header = index > 0 && matches!(model.ast[node].kind, Kind::Open(_));
        if index > 0 && !follows_header {
            text.push('\n');
        }
        text.extend([&paragraph(model, node), "\n"]);
    }
    text
}

/// The paragraphs that have a part on a line, counted from 1.
pub fn paragraphs_on_line(model: &Model, file: FileId, line: usize) -> Vec<NodeId> {
    let line = model.sources.line(file, line);
    let is_on_line = |&node: &NodeId| model.ast[node].span.start < line.end && line.start < model.ast[node].span.end;
    model.ast[model.file(file).root].children.iter().copied().filter(is_on_line).collect()
}

pub fn paragraph(model: &Model, node: NodeId) -> String {
    Reader { writer: Writer::new(model, node), model, node, only: None }.read()
}

/// The paragraph around a node, with just the line or the field that holds the node, if one does.
pub fn line_around(model: &Model, node: NodeId) -> String {
    let paragraph = model.paragraph_of(node);
    let holder = if matches!(model.ast[paragraph].kind, Kind::Sig(_)) { paragraph } else { model.body_of(paragraph) };
    let only = model.ast.ancestors(node).find(|&above| model.ast[above].parent == Some(holder));
    Reader { writer: Writer::new(model, node), model, node: paragraph, only: only.map(|line| model.ast[line].span) }
        .read()
}

struct Reader<'a> {
    writer: Writer<'a>,
    model: &'a Model,
    node: NodeId,
    /// The one line or field that is wanted.
    only: Option<Span>,
}

impl Reader<'_> {
    fn read(mut self) -> String {
        self.explicit().unwrap_or_else(|Unwritable| {
            let reason =
                "This stays as written: it uses meta signatures, or a macro brings in a name that is hidden here.";
            format!("{}\n{}", self.as_written(), comment(reason))
        })
    }

    fn as_written(&self) -> String {
        self.code(self.model.ast[self.node].span).to_owned()
    }

    fn code(&self, span: Span) -> &str {
        &self.model.sources[span.file].code()[span.range()]
    }

    fn explicit(&mut self) -> Written {
        let model = self.model;
        match &model.ast[self.node].kind {
            Kind::Sig(_) => self.signature(),
            Kind::SigFact => self.appended_fact(),
            Kind::Enum(decl) => {
                let note = format!(
                    "Each member is a `one sig` that extends the abstract `{}`. They are ordered as written, as if by `util/ordering`.",
                    decl.name.text
                );
                Ok(format!("{}\n{}", self.as_written(), comment(&note)))
            }
            Kind::Fact(_) | Kind::Assert(_) => Ok(format!("{} {}", self.heading(), self.body(self.body_term()?)?)),
            Kind::Func(_) => self.function(model.funcs.iter().find(|func| func.node == self.node).ok_or(Unwritable)?),
            Kind::Command(_) => match model.commands.iter().find(|command| command.node == self.node) {
                Some(command) => self.command(command),
                None => Ok(format!("{}\n{}", self.as_written(), comment("A command of an opened module is not run."))),
            },
            Kind::Macro(_) => Ok(format!(
                "{}\n{}",
                self.as_written(),
                comment("A macro is read afresh at each use, and is written out there.")
            )),
            Kind::Open(open) if open.path.text == "util/ordering" => {
                let ordered = open.arguments.first().map_or("", |sig| &sig.text);
                let note = format!("The scope of `{ordered}` is exact, and its atoms may come in any order.");
                Ok(format!("{}\n{}", self.as_written(), comment(&note)))
            }
            _ => Ok(self.as_written()),
        }
    }

    /// What comes before the body, without comments.
    fn heading(&self) -> String {
        let span = self.model.ast[self.node].span;
        self.words(Span { end: self.model.ast[self.model.body_of(self.node)].span.start, ..span })
    }

    /// A stretch of text on one line, with a space wherever it has a gap.
    fn words(&self, span: Span) -> String {
        let mut text = String::new();
        let mut end = None;
        for (range, word) in lexemes(self.model.sources[span.file].code(), span.range()) {
            if end.is_some_and(|end| end < range.start) {
                text.push(' ');
            }
            text.push_str(word);
            end = Some(range.end);
        }
        text
    }

    fn body_term(&self) -> Result<TermId, Unwritable> {
        self.model.formula_at(self.model.body_of(self.node)).ok_or(Unwritable)
    }

    /// The lines of a body, each followed by its notes.
    fn lines(&mut self, body: TermId) -> Result<Vec<String>, Unwritable> {
        let model = self.model;
        let nodes = &model.ast[model.body_of(self.node)].children;
        let has_lines = model[body].op == Op::And && model[body].operands.len() == nodes.len();
        let terms = if has_lines { &model[body].operands[..] } else { &[body] };
        let mut lines = Vec::new();
        let mut topics = Vec::new();
        for (index, &term) in terms.iter().enumerate() {
            if has_lines && self.only.is_some_and(|only| only != model.ast[nodes[index]].span) {
                continue;
            }
            lines.push(self.writer.term(term)?);
            let mut notes = notes::on_line(model, term);
            notes.sort_by_key(|note| model.ast[model[note.term].node].span.start);
            let mut told: Vec<&str> = Vec::new();
            for note in &notes {
                // One example in a paragraph teaches these.
                let is_routine = matches!(note.topic, Topic::Prime | Topic::ImplicitThis | Topic::FirstState);
                if told.contains(&&*note.sentence) || is_routine && topics.contains(&note.topic) {
                    continue;
                }
                lines.push(comment(&capitalised(&note.sentence)));
                told.push(&note.sentence);
                topics.push(note.topic);
            }
        }
        Ok(lines)
    }

    fn body(&mut self, body: TermId) -> Written {
        Ok(block(&self.lines(body)?))
    }

    fn sigs_of(&self, declaration: NodeId) -> Vec<SigId> {
        let mut sigs: Vec<SigId> = self.model.sig_ids().filter(|&sig| self.model[sig].node == declaration).collect();
        // A module that is opened twice reads the same both times.
        let module = sigs.first().map(|&sig| self.model[sig].module);
        sigs.retain(|&sig| Some(self.model[sig].module) == module);
        sigs
    }

    fn signature(&mut self) -> Written {
        let model = self.model;
        let mut text = self.declaration();
        // Only a signature itself can come before its appended block.
        if self.appended_block().is_some_and(|block| !is_explicit(model, block)) {
            return Ok(text);
        }
        let mut claims = Vec::new();
        for sig in self.sigs_of(self.node) {
            if self.only.is_none() {
                claims.extend(self.writer.claims_of_sig(sig)?);
            }
            let is_wanted = |&field: &FieldId| {
                model[field].owner == sig
                    && !model[field].meta
                    && self.only.is_none_or(|only| only == model.ast[model[field].node].span)
            };
            let fields: Vec<FieldId> = model.field_ids().filter(is_wanted).collect();
            claims.extend(self.claims_of_fields(sig, &fields)?);
        }
        if !claims.is_empty() {
            let claims = if model.has_var() { block(&[format!("always {}", block(&claims))]) } else { block(&claims) };
            text.extend(["\n", &comment("The declaration asserts:"), "\nfact ", &claims]);
        }
        Ok(text)
    }

    fn appended_block(&self) -> Option<NodeId> {
        let ast = &self.model.ast;
        let siblings = &ast[ast[self.node].parent?].children;
        let next = *siblings.iter().skip_while(|&&other| other != self.node).nth(1)?;
        (ast[next].kind == Kind::SigFact).then_some(next)
    }

    /// The signature as written, with the `one` that a field of single atoms has by default.
    fn declaration(&self) -> String {
        let model = self.model;
        let sig = &self.model.ast[self.node];
        let Some(&first) = sig.children.first() else { return self.words(sig.span) };
        let field = |&node: &NodeId| {
            let span = model.ast[node].span;
            let bound = &model.ast[model.ast[node].children[0]];
            let is_one = |field: &Field| field.node == node && model[field.bound].op == Op::Mult(Mult::One);
            let code = model.sources[span.file].code();
            let colon = lexemes(code, span.range()).find(|(_, mark)| *mark == ":").map(|(range, _)| range.end as u32);
            let after_disj = |colon: u32| match lexemes(code, colon as usize..span.end as usize).next() {
                Some((range, "disj")) => range.end as u32,
                _ => colon,
            };
            match colon.map(after_disj) {
                Some(at) if model.fields.iter().any(is_one) && bound.kind != Kind::Unary(Unary::One) => {
                    let bound = self.words(Span { start: at, ..span });
                    let is_plain = !bound.contains(' ') || bound.starts_with('(') && bound.ends_with(')');
                    let bound = if is_plain { bound } else { format!("({bound})") };
                    format!("{} one {bound}", self.words(Span { end: at, ..span }))
                }
                _ => self.words(span),
            }
        };
        let head = self.words(Span { end: model.ast[first].span.start, ..sig.span });
        let is_wanted = |node: &&NodeId| self.only.is_none_or(|only| only == model.ast[**node].span);
        let fields: Vec<String> = sig.children.iter().filter(is_wanted).map(field).collect();
        format!("{} {}", head.trim_end_matches(['{', ',', ' ']), block(&[fields.join(",\n")]))
    }

    fn claims_of_fields(&mut self, sig: SigId, fields: &[FieldId]) -> Result<Vec<String>, Unwritable> {
        if fields.is_empty() {
            return Ok(Vec::new());
        }
        let bounds: Vec<TermId> = fields.iter().map(|&field| self.model[field].bound).collect();
        let this = self.writer.bind_this(sig, &bounds);
        let mut each = Vec::new();
        for &field in fields {
            each.extend(self.writer.claims_of_field(field)?);
        }
        self.writer.unbind(0);
        let mut claims = vec![format!("all {this}: {} {}", self.writer.sig(sig)?, block(&each))];
        for &field in fields {
            claims.extend(self.writer.claims_of_disjointness(field)?);
        }
        Ok(claims)
    }

    fn appended_fact(&mut self) -> Written {
        let model = self.model;
        let mut facts = Vec::new();
        let mut done = Vec::new();
        let node = self.node;
        for fact in model.facts.iter().filter(|fact| fact.node == node) {
            let (variables, body) = model[model[fact.formula].operands[0]].binder();
            let atoms = model[model[variables[0]].operands[0]].operands[0];
            let Op::Sig(sig) = model[atoms].op else { return Err(Unwritable) };
            if done.first().is_some_and(|&first: &SigId| model[first].module != model[sig].module) {
                continue;
            }
            done.push(sig);
            let this = self.writer.bind_this(sig, &[body]);
            let lines = self.body(body)?;
            self.writer.unbind(0);
            let name = self.writer.sig(sig)?;
            // The Analyzer warns of a variable that nothing uses.
            let each = match model.uses_slot(&[body], 0) {
                true => format!("all {this}: one {name} {lines}"),
                false => format!("some {name} implies {lines}"),
            };
            let (each, when) = match model.has_var() {
                true => (format!("always {}", block(&[each])), ", in every state"),
                false => (each, ""),
            };
            let note = format!(
                "The block after `{}` holds for each of its atoms{when}, and `this` is that atom:",
                model[sig].name
            );
            facts.push(format!("{}\nfact {}", comment(&note), block(&[each])));
        }
        Ok(facts.join("\n"))
    }

    fn function(&mut self, func: &Func) -> Written {
        let users: Vec<TermId> = func.declarations.iter().copied().chain(func.result).chain([func.body]).collect();
        let parameters = self.writer.declarations(&func.declarations, &users)?;
        let parameters = if parameters.is_empty() { parameters } else { format!("[{parameters}]") };
        let private = if func.private { "private " } else { "" };
        let heading = match func.result {
            Some(result) => format!("{private}fun {}{parameters}: {}", func.name, self.writer.term(result)?),
            None => format!("{private}pred {}{parameters}", func.name),
        };
        let mut lines = self.lines(func.body)?;
        if func.result.is_some_and(|result| notes::is_unchecked(self.model, func.body, result)) {
            lines.push(comment("Nothing checks that this value is as the result is declared."));
        }
        Ok(format!("{heading} {}", block(&lines)))
    }

    fn command(&mut self, command: &Command) -> Written {
        let model = self.model;
        let span = model.ast[self.node].span;
        let mut text = match model.ast[self.node].children.first() {
            None => self.words(span),
            Some(&body) => {
                let scope = self.words(Span { start: model.ast[body].span.end, ..span });
                format!("{} {} {scope}", self.heading(), self.body(self.body_term()?)?).trim_end().to_owned()
            }
        };
        let mut sentences = Vec::new();
        let target = model.funcs.iter().find(|func| Some(func.node) == command.target);
        if let Some(func) = target.filter(|func| !func.parameters.is_empty()) {
            let names = func.parameters.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(", ");
            sentences.push(format!("It asks for some {names}, as `{}` declares them.", func.name));
        }
        let scope = &command.scope;
        if scope.overall.is_none() && scope.sigs.is_empty() {
            sentences.push("Each top-level signature has at most 3 atoms, and may have none.".to_owned());
        }
        let flags = model.view().traits(command.goal).flags;
        if scope.bitwidth.is_none() && flags.contains(Flags::ARITHMETIC) {
            sentences.push("Integers run from -8 to 7.".to_owned());
        }
        if scope.steps.is_none() && model.has_var() {
            sentences.push("A trace has at most 10 states, and then repeats some of them for ever.".to_owned());
        }
        if !sentences.is_empty() {
            text.extend(["\n", &comment(&sentences.join(" "))]);
        }
        Ok(text)
    }
}

/// Whether a paragraph can be written out.
fn is_explicit(model: &Model, node: NodeId) -> bool {
    Reader { writer: Writer::new(model, node), model, node, only: None }.explicit().is_ok()
}

/// A note as a sentence of its own.
fn capitalised(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
