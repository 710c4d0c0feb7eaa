//! A draft as a change to the text that leaves as much as it can of the author's writing.
//!
//! The editor walks the old node and the draft together. Where they have the same form it changes single
//! tokens, and where they part it has the printer write the draft.

mod comments;
mod list;
mod place;
mod splice;
#[cfg(test)]
mod tests;
mod token;

use std::ops::Range;

pub use self::comments::keeping_comments;
use self::splice::Splices;
use super::lexeme::lexemes;
use super::operator::Level;
use super::print::{Style, render_in};
use super::slot::{Slot, is_prefix};
use super::{Ast, Draft, Kind, List, NodeId, Unary, deeper};
use crate::source::{Edit, Sources, Span};

/// The edit after which the file parses to the tree with `draft` in place of `target`, up to merging of like lists and
/// the two ways to write a conjunction. It removes no comment, and sets no two formulas side by side on a line.
pub fn edit(ast: &Ast, sources: &Sources, target: NodeId, draft: &Draft) -> Edit {
    if let Draft::New(Kind::Fact(_), _) = draft {
        return new_paragraph(ast, sources, target, draft);
    }
    let span = ast[target].span;
    let file = &sources[span.file];
    let style = Style::near(ast, sources, target);
    let mut editor = Editor { ast, sources, code: file.code(), style, splices: Splices::new(file.text(), span) };
    editor.rewrite(target, draft, editor.slot_of(target));
    keeping_comments(file, editor.splices.finish())
}

/// A new fact goes on the line after a paragraph, and after the block that is appended to it.
fn new_paragraph(ast: &Ast, sources: &Sources, after: NodeId, fact: &Draft) -> Edit {
    let paragraphs = ast[after].parent.map_or(&[][..], |file| &ast[file].children);
    let next = paragraphs.iter().skip_while(|&&other| other != after).nth(1);
    let last = next.filter(|&&next| ast[next].kind == Kind::SigFact).unwrap_or(&after);
    let span = ast[*last].span;
    let text = sources[span.file].text();
    // A comment at the end of the line belongs to the old paragraph.
    let end = Splices::new(text, span).line_end(span.range().end).unwrap_or(span.range().end);
    let Draft::New(Kind::Fact(name), body) = fact else { unreachable!("the caller has seen that it is a fact") };
    let name = name.as_ref().map_or(String::new(), |name| format!("{} ", name.text));
    let style = Style::near(ast, sources, after);
    let body: String = body.iter().map(|body| render_in(ast, sources, &style, body, Slot::FREE)).collect();
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Edit { span: Span::new(span.file, end..end), replacement: format!("{line_end}fact {name}{body}") }
}

/// The gaps between two formulas of a block that share a line, of which the Analyzer warns. It sees no parentheses.
pub fn inline_conjunctions(ast: &Ast, sources: &Sources, block: NodeId) -> Vec<Span> {
    let file = ast[block].span.file;
    let code = sources[file].code();
    let lines = if ast[block].kind.has_lines() { &ast[block].children[..] } else { &[] };
    let mut gaps = Vec::new();
    for pair in lines.windows(2) {
        let left = place::outer(ast, code, pair[0]);
        let right = place::outer(ast, code, pair[1]);
        if code[left.end..right.start].contains(['\n', '\r']) {
            continue;
        }
        let last = lexemes(code, left.clone()).filter(|(_, token)| *token != ")").last();
        let first = lexemes(code, right.clone()).find(|(_, token)| *token != "(");
        if last.zip(first).is_some_and(|(last, first)| !code[last.0.end..first.0.start].contains(['\n', '\r'])) {
            gaps.push(Span::new(file, left.end..right.start));
        }
    }
    gaps
}

/// Whether parentheses or braces enclose a node alone.
pub fn is_bracketed(ast: &Ast, sources: &Sources, node: NodeId) -> bool {
    place::outer(ast, sources[ast[node].span.file].code(), node) != ast[node].span.range()
}

struct Editor<'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    code: &'a str,
    style: Style<'a>,
    splices: Splices<'a>,
}

impl Editor<'_> {
    fn range(&self, node: NodeId) -> Range<usize> {
        self.ast[node].span.range()
    }

    fn render(&self, draft: &Draft, slot: Slot) -> String {
        render_in(self.ast, self.sources, &self.style, draft, slot)
    }

    /// `slot` is the place that the node has together with any brackets around it.
    fn rewrite(&mut self, node: NodeId, draft: &Draft, slot: Slot) {
        let inner = self.range(node);
        let outer = self.outer(node);
        let keeps_braces = self.keeps_braces(node, draft);
        if inner != outer && self.frees_parentheses(node, &outer, draft, slot) {
            return self.splices.replace(outer, &self.render(draft, slot));
        }
        let (open, close) = match draft {
            Draft::Keep(kept) if *kept == node && inner.is_empty() => return,
            _ if inner.is_empty() => {
                let formula = self.render(draft, slot);
                return self.splices.insert_spaced(inner.start, &format!("| {formula}"));
            }
            _ if inner != outer || keeps_braces => ("", ""),
            _ if self.is_block_body(node) => ("{ ", " }"),
            _ if self.admits(slot, node, draft) => return deeper(|| self.rewrite_bare(node, draft, slot)),
            _ => ("(", ")"),
        };
        self.splices.insert(inner.start, open);
        deeper(|| self.rewrite_bare(node, draft, Slot::FREE));
        self.splices.insert(inner.end, close);
    }

    fn admits(&self, slot: Slot, node: NodeId, draft: &Draft) -> bool {
        match draft {
            Draft::Keep(kept) if *kept == node => slot.admits_text(self.ast, self.sources, node),
            // These get their parentheses further in.
            Draft::Keep(_) => true,
            Draft::New(Kind::List(List::And | List::Or), operands) if operands.len() == 1 => true,
            Draft::New(kind, _) => slot.admits(kind),
        }
    }

    /// Whether plain parentheses lose their purpose, as those of `(a + b).c` do when `a` replaces the union.
    fn frees_parentheses(&self, node: NodeId, outer: &Range<usize>, draft: &Draft, slot: Slot) -> bool {
        let (kind, admitted) = match draft {
            Draft::Keep(kept) => (&self.ast[*kept].kind, slot.admits_text(self.ast, self.sources, *kept)),
            Draft::New(kind, _) => (kind, slot.admits(kind)),
        };
        let is_compact = |kind: &Kind| kind.level() >= Level::Join && !matches!(kind, Kind::Quantified(_) | Kind::Let);
        let plain = self.code[outer.clone()].starts_with('(') && outer.len() == self.range(node).len() + 2;
        plain && admitted && is_compact(kind) && !is_compact(&self.ast[node].kind)
    }

    /// Whether the node is a block that is still between its braces afterwards.
    fn keeps_braces(&self, node: NodeId, draft: &Draft) -> bool {
        let lines = &self.ast[node].children;
        self.ast[node].kind.has_lines()
            && match draft {
                Draft::Keep(kept) => *kept == node || lines.contains(kept),
                Draft::New(Kind::List(List::And | List::Or), operands) => operands.len() == lines.len(),
                Draft::New(kind, _) => kind.has_lines(),
            }
    }

    fn rewrite_bare(&mut self, node: NodeId, draft: &Draft, slot: Slot) {
        let old = &self.ast[node];
        match draft {
            Draft::Keep(kept) if *kept == node => {}
            Draft::Keep(kept) if matches!(old.kind, Kind::List(_)) && old.children.contains(kept) => {
                self.resize(node, std::slice::from_ref(draft), slot);
            }
            Draft::New(kind, drafts) if self.reshape(node, kind, drafts, slot) => {}
            _ => self.splices.replace_trimmed(self.range(node), &self.render(draft, slot)),
        }
    }

    /// Changes a node in place, if its text has the form that the new one needs.
    fn reshape(&mut self, node: NodeId, kind: &Kind, drafts: &[Draft], slot: Slot) -> bool {
        let old = &self.ast[node];
        let same_count = old.children.len() == drafts.len();
        match (&old.kind, kind, drafts) {
            (Kind::Body, Kind::Body, [Draft::New(list @ Kind::List(List::And | List::Or), operands)])
                if operands.len() == old.children.len() =>
            {
                self.connect_lines(node, list, operands);
            }
            (Kind::List(List::Block), Kind::List(List::And | List::Or), _) if same_count => {
                self.connect_lines(node, kind, drafts);
            }
            (Kind::Body | Kind::List(_), ..) if old.kind == *kind => self.resize(node, drafts, slot),
            _ if !same_count => return false,
            (was, ..) if was.is_infix() && kind.is_infix() => {
                for index in 0..drafts.len() {
                    if index > 0 && was != kind {
                        self.swap_infix(node, index, kind);
                    }
                    self.rewrite(old.children[index], &drafts[index], slot.child(kind, index, drafts.len()));
                }
            }
            _ => {
                if !self.swap_head(node, kind) {
                    return false;
                }
                for (index, (&child, draft)) in old.children.iter().zip(drafts).enumerate() {
                    self.rewrite(child, draft, slot.child(kind, index, drafts.len()));
                }
            }
        }
        true
    }

    /// Changes the words before a node's children, if the new kind differs only in those.
    fn swap_head(&mut self, node: NodeId, kind: &Kind) -> bool {
        match (&self.ast[node].kind, kind) {
            (Kind::Unary(was), Kind::Unary(now)) if *now != Unary::Prime && is_prefix(self.ast, self.sources, node) => {
                if was != now {
                    self.swap_prefix(node, self.style.prefix(*now));
                }
                true
            }
            (Kind::Quantified(was), Kind::Quantified(now)) if was != now => {
                self.swap_prefix(node, now.symbol());
                true
            }
            (Kind::Sig(was), Kind::Sig(now)) => self.swap_sig(node, was, now),
            (Kind::Decl(was), Kind::Decl(now)) => self.swap_decl(node, was, now),
            (Kind::Unary(Unary::Sum), _) => false,
            (was, now) => was == now && !self.has_receiver(node),
        }
    }
}
