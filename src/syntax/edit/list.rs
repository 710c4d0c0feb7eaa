//! Changes to the lines of a block and to the operands of a run of `&&` or `||`.

use std::ops::Range;

use super::Editor;
use crate::syntax::slot::Slot;
use crate::syntax::{Draft, Kind, List, NodeId};

impl Editor<'_> {
    /// Makes one list of a block's lines, by writing its operator after each but the last.
    pub(super) fn connect_lines(&mut self, block: NodeId, list: &Kind, operands: &[Draft]) {
        for (index, (&line, draft)) in self.ast[block].children.iter().zip(operands).enumerate() {
            self.rewrite(line, draft, Slot::FREE.child(list, index, operands.len()));
            if index + 1 < operands.len() {
                self.splices.insert(self.outer(line).end, &format!(" {}", self.style.infix(list)));
            }
        }
    }

    /// Gives a list or body other children. Those that match keep their text and their place.
    pub(super) fn resize(&mut self, node: NodeId, drafts: &[Draft], slot: Slot) {
        let (kind, old) = (&self.ast[node].kind, &self.ast[node].children);
        if old.is_empty() {
            return self.fill(node, drafts);
        }
        let and = Kind::List(List::And);
        let (kind, slot) = if self.grows_by_and(node, drafts) { (&and, Slot::FREE) } else { (kind, slot) };
        let slot_at = |index| slot.child(kind, index, drafts.len());
        let (mut passed, mut placed) = (0, 0);
        while passed < old.len() || placed < drafts.len() {
            let (old_left, new_left) = (old.len() - passed, drafts.len() - placed);
            let matches = |index: usize| drafts.get(placed) == old.get(index).copied().map(Draft::Keep).as_ref();
            if old_left == new_left || matches(passed) {
                self.rewrite(old[passed], &drafts[placed], slot_at(placed));
                (passed, placed) = (passed + 1, placed + 1);
            } else if old_left > new_left {
                let most = passed + old_left - new_left;
                let end = (passed..most).find(|&index| matches(index)).unwrap_or(most);
                self.remove(node, passed..end);
                passed = end;
            } else {
                self.add(node, kind, passed, &self.render(&drafts[placed], slot_at(placed)));
                placed += 1;
            }
        }
    }

    /// Whether a block whose one formula shares its line with a brace takes the new ones with `and`. It does unless that
    /// would put brackets around the author's text.
    fn grows_by_and(&self, block: NodeId, drafts: &[Draft]) -> bool {
        let &[line] = &self.ast[block].children[..] else { return false };
        let Some(index) = drafts.iter().position(|draft| *draft == Draft::Keep(line)) else { return false };
        let slot = Slot::FREE.child(&Kind::List(List::And), index, drafts.len());
        self.ast[block].kind.has_lines()
            && self.splices.indentation(self.outer(line).start).is_none()
            && (self.outer(line) != self.range(line) || slot.admits_text(self.ast, self.sources, line))
    }

    fn remove(&mut self, node: NodeId, run: Range<usize>) {
        let children = &self.ast[node].children;
        let mut pieces: Vec<Range<usize>> = run.clone().map(|index| self.outer(children[index])).collect();
        if self.ast[node].kind.is_infix() {
            // Of the operators at the two ends, the one that shares a line with the run goes with it.
            let leads = run.start > 0
                && (run.end == children.len()
                    || !self.splices.spans_lines(self.operator_before(node, run.start).end..pieces[0].start));
            let operators = if leads { run } else { run.start + 1..(run.end + 1).min(children.len()) };
            pieces.extend(operators.map(|index| self.operator_before(node, index)));
            pieces.sort_by_key(|piece| piece.start);
        }
        // Comments between the pieces stay.
        pieces.dedup_by(|next, piece| {
            let adjacent = self.splices.text[piece.end..next.start].trim().is_empty();
            piece.end = if adjacent { next.end } else { piece.end };
            adjacent
        });
        for piece in pieces {
            self.splices.erase(piece);
        }
    }

    /// Adds a child before the one at `index`: with the operator if `kind` is one, and otherwise on a line of its own.
    fn add(&mut self, node: NodeId, kind: &Kind, index: usize, text: &str) {
        let neighbour = self.outer(self.ast[node].children[index.saturating_sub(1)]);
        let (separator, after) = if kind.is_infix() {
            (format!(" {} ", self.style.infix(kind)), neighbour.end)
        } else {
            let line_end = self.splices.line_end(neighbour.end).unwrap_or(neighbour.end);
            (format!("\n{}", self.splices.alignment(neighbour.start)), line_end)
        };
        match index {
            0 => self.splices.insert(neighbour.start, &format!("{text}{separator}")),
            _ => self.splices.insert(after, &format!("{separator}{text}")),
        }
    }

    /// Writes lines between empty braces, after any comment there.
    fn fill(&mut self, node: NodeId, drafts: &[Draft]) {
        let closing = self.range(node).end - 1;
        match self.splices.indentation(closing) {
            Some(indentation) => {
                let step = if indentation.starts_with('\t') { "\t" } else { "  " };
                let mut text = String::new();
                for (index, draft) in drafts.iter().enumerate() {
                    let line = self.render(draft, Slot::FREE.child(&Kind::Body, index, drafts.len()));
                    text.extend([indentation, step, &line, "\n"]);
                }
                self.splices.insert(closing - indentation.len(), &text);
            }
            None if drafts.is_empty() => {}
            None => {
                let conjunction = Draft::New(Kind::List(List::And), drafts.to_vec());
                self.splices.insert_spaced(closing, &self.render(&conjunction, Slot::FREE));
            }
        }
    }
}
