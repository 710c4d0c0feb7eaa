//! Tree to text, with only the parentheses that are needed.

mod paragraph;
mod style;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

pub(super) use self::paragraph::{Qualifiers, decl_qualifiers, sig_qualifiers};
pub(super) use self::style::Style;
use super::lexeme::{glue, is_word_part};
use super::slot::Slot;
use super::{Ast, Binary, Draft, Kind, List, NodeId, Unary, deeper};
use crate::source::Sources;

/// Any node, in a standard layout: a paragraph has a line for each line of a block, and the rest is one line.
pub fn print(ast: &Ast, node: NodeId) -> String {
    let style = Style::default();
    let mut printer = Printer { ast, sources: None, style: &style, out: String::new(), indent: None };
    printer.write(Item::Node(node), Slot::FREE);
    printer.out
}

/// A draft, with the source text of the nodes that it keeps.
pub fn render(ast: &Ast, sources: &Sources, draft: &Draft) -> String {
    let style = first_kept(draft)
        .map_or_else(Style::default, |node| Style::near(ast, sources, ast[node].parent.unwrap_or(node)));
    render_in(ast, sources, &style, draft, Slot::FREE)
}

/// The same with `and`, `or` and `not`, whatever the author writes.
pub fn render_in_words(ast: &Ast, sources: &Sources, draft: &Draft) -> String {
    render_in(ast, sources, &Style::wordy(), draft, Slot::FREE)
}

pub(super) fn render_in(ast: &Ast, sources: &Sources, style: &Style, draft: &Draft, slot: Slot) -> String {
    let mut printer = Printer { ast, sources: Some(sources), style, out: String::new(), indent: None };
    printer.write(draft.into(), slot);
    printer.out
}

pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}

fn first_kept(draft: &Draft) -> Option<NodeId> {
    match draft {
        Draft::Keep(node) => Some(*node),
        Draft::New(_, children) => deeper(|| children.iter().find_map(first_kept)),
    }
}

/// Joins and plain arrows are written without spaces.
pub(super) fn is_tight(kind: &Kind) -> bool {
    matches!(kind, Kind::Binary(Binary::Join) | Kind::Arrow(None, None))
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Node(NodeId),
    New(&'a Kind, &'a [Draft]),
}

impl<'a> From<&'a Draft> for Item<'a> {
    fn from(draft: &'a Draft) -> Self {
        match draft {
            Draft::Keep(node) => Item::Node(*node),
            Draft::New(Kind::List(List::And | List::Or), operands) if operands.len() == 1 => (&operands[0]).into(),
            Draft::New(kind, children) => Item::New(kind, children),
        }
    }
}

/// A child and the place where it goes.
type Placed<'a> = (Item<'a>, Slot);

struct Printer<'a> {
    ast: &'a Ast,
    /// If present, existing nodes are copied from their source.
    sources: Option<&'a Sources>,
    style: &'a Style<'a>,
    out: String,
    /// `None` keeps everything on one line.
    indent: Option<usize>,
}

impl<'a> Printer<'a> {
    fn put(&mut self, text: &str) {
        if self.out.chars().next_back().zip(text.chars().next()).is_some_and(|(left, right)| glue(left, right)) {
            self.out.push(' ');
        }
        self.out.push_str(text);
    }

    fn kind(&self, item: Item<'a>) -> &'a Kind {
        match item {
            Item::Node(node) => &self.ast[node].kind,
            Item::New(kind, _) => kind,
        }
    }

    /// The formulas of a block on one line are joined by `and`, since the Analyzer warns of a mere space.
    fn is_inline_block(&self, item: Item<'a>, lines: usize) -> bool {
        self.kind(item).has_lines() && self.indent.is_none() && lines > 1
    }

    fn children(&self, item: Item<'a>, slot: Slot) -> SmallVec<[Placed<'a>; 4]> {
        let items: SmallVec<[Item; 4]> = match item {
            Item::Node(node) => self.ast[node].children.iter().copied().map(Item::Node).collect(),
            Item::New(_, drafts) => drafts.iter().map(Item::from).collect(),
        };
        let kind = if self.is_inline_block(item, items.len()) { &Kind::List(List::And) } else { self.kind(item) };
        let slot = if self.kind(item).has_lines() { Slot::FREE } else { slot };
        let place = |(index, &child)| {
            let mut slot = slot.child(kind, index, items.len());
            // A tree is printed exactly, so a list inside its like stays apart.
            if self.sources.is_none() && matches!(kind, Kind::List(List::And | List::Or)) {
                slot.level = slot.level.tighter();
            }
            (child, slot)
        };
        items.iter().enumerate().map(place).collect()
    }

    fn write(&mut self, item: Item<'a>, slot: Slot) {
        let source = match (item, self.sources) {
            // The formula that a comprehension omits has no text to copy.
            (Item::Node(node), Some(sources)) if !self.ast[node].span.range().is_empty() => Some((node, sources)),
            _ => None,
        };
        let bare = match source {
            Some((node, sources)) => slot.admits_text(self.ast, sources, node),
            None => slot.admits(self.kind(item)),
        };
        if !bare {
            self.put("(");
        }
        match source.map(|(node, sources)| (self.ast[node].span, sources)) {
            Some((span, sources)) => self.put(&sources[span.file].code()[span.range()]),
            None => deeper(|| self.node(self.kind(item), &self.children(item, if bare { slot } else { Slot::FREE }))),
        }
        if !bare {
            self.put(")");
        }
    }

    fn separated(&mut self, children: &[Placed<'a>], separator: &str) {
        for (index, &(child, slot)) in children.iter().enumerate() {
            if index > 0 {
                self.out.push_str(separator);
            }
            self.write(child, slot);
        }
    }

    fn all(&mut self, children: &[Placed<'a>]) {
        self.separated(children, ", ");
    }

    fn node(&mut self, kind: &'a Kind, children: &[Placed<'a>]) {
        let (first, rest) = children.split_at(children.len().min(1));
        match kind {
            Kind::Name(name) => self.put(name),
            Kind::At(name) => self.put(&format!("@{name}")),
            Kind::Number(value) => self.put(&value.to_string()),
            Kind::Text(text) => self.put(&string_literal(text)),
            Kind::Builtin(builtin) => self.put(builtin.symbol()),
            Kind::Unary(Unary::Prime) => {
                self.all(children);
                self.put("'");
            }
            Kind::Unary(operator) => {
                let symbol = self.style.prefix(*operator);
                self.put(symbol);
                self.put(if symbol.ends_with(is_word_part) { " " } else { "" });
                self.all(children);
            }
            Kind::Body | Kind::List(List::Block) => self.lines(children),
            Kind::Binary(_) | Kind::Arrow(..) | Kind::List(_) => {
                let space = if is_tight(kind) { "" } else { " " };
                self.separated(children, &format!("{space}{}{space}", self.style.infix(kind)));
            }
            Kind::IfElse => {
                self.all(first);
                self.put(&format!(" {} ", self.style.infix(kind)));
                self.separated(rest, " else ");
            }
            Kind::Quantified(quantifier) => self.binder(&format!("{} ", quantifier.symbol()), children),
            Kind::Let => self.binder("let ", children),
            Kind::Comprehension => {
                self.binder("{ ", children);
                self.put(" }");
            }
            Kind::Binding(name) => {
                self.put(&format!("{} = ", name.text));
                self.all(children);
            }
            Kind::Apply => {
                self.all(first);
                self.put("[");
                self.all(rest);
                self.put("]");
            }
            Kind::Decl(decl) => self.declaration(decl, children),
            _ => self.paragraph(kind, children),
        }
    }

    fn binder(&mut self, opening: &str, children: &[Placed<'a>]) {
        let Some((&(body, slot), variables)) = children.split_last() else { return };
        self.put(opening);
        self.all(variables);
        self.put(if self.kind(body).has_lines() { " " } else { " | " });
        self.write(body, slot);
    }

    fn lines(&mut self, lines: &[Placed<'a>]) {
        self.enclosed(lines, "");
    }

    /// Children between braces, each but the last followed by `mark`.
    fn enclosed(&mut self, children: &[Placed<'a>], mark: &str) {
        if children.is_empty() {
            return self.put("{}");
        }
        let outer = self.indent;
        self.indent = outer.map(|depth| depth + 1);
        let space = |indent: Option<usize>| indent.map_or(" ".to_owned(), |depth| format!("\n{}", "  ".repeat(depth)));
        let between = match outer {
            None if mark.is_empty() => format!(" {} ", self.style.infix(&Kind::List(List::And))),
            _ => space(self.indent),
        };
        self.put(&format!("{{{}", space(self.indent)));
        self.separated(children, &format!("{mark}{between}"));
        self.put(&format!("{}}}", space(outer)));
        self.indent = outer;
    }
}
