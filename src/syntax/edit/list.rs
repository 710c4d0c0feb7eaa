//! Changes to the lines of a block and to the operands of a run of `&&` or `||`.

use std::ops::Range;

use super::Editor;
use crate::syntax::slot::Slot;
use crate::syntax::{Draft, Kind, NodeId};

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
        let slot_at = |index| slot.child(kind, index, drafts.len());
        if old.is_empty() {
            let lines: Vec<_> =
                drafts.iter().enumerate().map(|(index, line)| self.render(line, slot_at(index))).collect();
            return self.fill(node, &lines);
        }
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
                self.add(node, passed, &self.render(&drafts[placed], slot_at(placed)));
                placed += 1;
            }
        }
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

    /// Adds a child before the one at `index`, on a line of its own if its neighbour has one.
    fn add(&mut self, node: NodeId, index: usize, text: &str) {
        let kind = &self.ast[node].kind;
        let neighbour = self.outer(self.ast[node].children[index.saturating_sub(1)]);
        let own_line = self.splices.indentation(neighbour.start).zip(self.splices.line_end(neighbour.end));
        let (separator, after) = match own_line {
            _ if kind.is_infix() => (format!(" {} ", self.style.infix(kind)), neighbour.end),
            Some((indentation, line_end)) => (format!("\n{indentation}"), line_end),
            None => ("  ".to_owned(), neighbour.end),
        };
        match index {
            0 => self.splices.insert(neighbour.start, &format!("{text}{separator}")),
            _ => self.splices.insert(after, &format!("{separator}{text}")),
        }
    }

    /// Writes lines between empty braces, after any comment there.
    fn fill(&mut self, node: NodeId, lines: &[String]) {
        let closing = self.range(node).end - 1;
        match self.splices.indentation(closing) {
            Some(indentation) => {
                let step = if indentation.starts_with('\t') { "\t" } else { "  " };
                let text: String = lines.iter().flat_map(|line| [indentation, step, line, "\n"]).collect();
                self.splices.insert(closing - indentation.len(), &text);
            }
            None if lines.is_empty() => {}
            None => self.splices.insert_spaced(closing, &lines.join("  ")),
        }
    }
}
