//! Changes to single operators and qualifiers.

use std::ops::Range;

use super::Editor;
use crate::syntax::lexeme::{is_word_part, lexemes};
use crate::syntax::print::{Qualifiers, decl_qualifiers, is_tight, sig_qualifiers};
use crate::syntax::{Binary, Decl, Kind, NodeId, SigDecl};

impl Editor<'_> {
    /// Replaces the operator before a child. Its spacing stays unless the new operator is at odds with it.
    pub(super) fn swap_infix(&mut self, node: NodeId, index: usize, kind: &Kind) {
        let range = self.operator_before(node, index);
        let symbol = self.style.infix(kind);
        let join = Kind::Binary(Binary::Join);
        if *kind == join && self.splices.indentation(range.start).is_none() {
            self.splices.replace(self.splices.with_blanks(range), &symbol);
        } else if symbol.contains(char::is_alphabetic) || (self.ast[node].kind == join && !is_tight(kind)) {
            self.splices.replace_spaced(range, &symbol);
        } else {
            self.splices.replace(range, &symbol);
        }
    }

    /// Replaces a node's first token. A word has a space after it, and a symbol has none.
    pub(super) fn swap_prefix(&mut self, node: NodeId, symbol: &str) {
        let Some((range, _)) = lexemes(self.code, self.range(node)).next() else { return };
        if !symbol.ends_with(is_word_part) {
            self.splices.replace(range.start..self.splices.with_blanks(range).end, symbol);
        } else if self.code[range.end..].starts_with(char::is_whitespace) {
            self.splices.replace(range, symbol);
        } else {
            self.splices.replace(range, &format!("{symbol} "));
        }
    }

    pub(super) fn swap_sig(&mut self, node: NodeId, was: &SigDecl, now: &SigDecl) -> bool {
        let keyword = lexemes(self.code, self.range(node)).find(|(_, lexeme)| *lexeme == "sig");
        let Some((keyword, _)) = keyword.filter(|_| was.names == now.names && was.parents == now.parents) else {
            return false;
        };
        self.swap_qualifiers(self.range(node).start..keyword.start, sig_qualifiers(was), sig_qualifiers(now));
        true
    }

    pub(super) fn swap_decl(&mut self, node: NodeId, was: &Decl, now: &Decl) -> bool {
        let (Some(first), Some(last)) = (was.names.first(), was.names.last()) else { return false };
        if was.names != now.names || was.defined != now.defined {
            return false;
        }
        self.swap_qualifiers(
            self.range(node).start..first.span.range().start,
            decl_qualifiers(was),
            decl_qualifiers(now),
        );
        let after_names = last.span.range().end..self.outer(self.ast[node].children[0]).start;
        let values = |decl: &Decl| [decl.disjoint_values.then_some("disj"), None, None, None];
        self.swap_qualifiers(after_names, values(was), values(now));
        true
    }

    /// Changes the words within a range that ends at the token which they qualify.
    fn swap_qualifiers(&mut self, within: Range<usize>, was: Qualifiers, now: Qualifiers) {
        let mut missing: Vec<(usize, &str)> =
            (0..now.len()).filter(|&rank| was[rank].is_none()).filter_map(|rank| Some((rank, now[rank]?))).collect();
        for (range, word) in lexemes(self.code, within.clone()) {
            let Some(rank) = was.iter().position(|&old| old == Some(word)) else { continue };
            for (_, added) in missing.extract_if(.., |(own, _)| *own < rank) {
                self.splices.insert(range.start, &format!("{added} "));
            }
            match now[rank] {
                Some(new) if new == word => {}
                Some(new) => self.splices.replace(range, new),
                None => self.splices.replace(range.start..self.splices.with_blanks(range).end, ""),
            }
        }
        for (_, added) in missing {
            self.splices.insert(within.end, &format!("{added} "));
        }
    }
}
