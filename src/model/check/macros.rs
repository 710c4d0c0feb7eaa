//! Expands macros. A body is read where it was declared, and each argument where it was written.

use super::{Checker, Meaning, Place, Setting};
use crate::model::names::Item;
use crate::model::{Op, TermId};
use crate::source::limits::MAX_MACRO_DEPTH;
use crate::syntax::{Binary, Kind, Mult, NodeId};

/// A macro with the arguments that joins and brackets have given it so far.
struct Use {
    candidates: Vec<u32>,
    arguments: Vec<(NodeId, Place)>,
    /// The macros on the way to it that are only another name for the next.
    aliases: usize,
}

impl Checker<'_> {
    /// The expansion, if the node is a macro with its arguments.
    pub(super) fn expand_macro(&mut self, node: NodeId, place: Place) -> Option<TermId> {
        if self.model.macros.is_empty() {
            return None;
        }
        let Use { candidates, arguments, aliases } = self.macro_use(node, place)?;
        let definition = &self.model.macros[candidates[0] as usize];
        let name = self.model.sources.text(definition.name);
        if candidates.len() > 1 {
            return Some(self.error(node, format!("several modules have a macro `{name}`; qualify the name")));
        }
        let paragraph = self.tree.node(definition.node);
        let Kind::Macro(decl) = &paragraph.kind else { return None };
        if arguments.len() < decl.parameters.len() {
            let message =
                format!("the macro `{name}` takes {} argument(s), not {}", decl.parameters.len(), arguments.len());
            return Some(self.error(node, message));
        }
        if usize::from(place.expansions) + aliases >= MAX_MACRO_DEPTH {
            self.exhausted = true;
            return Some(
                self.error(node, format!("the macro `{name}` expands past the limit of {MAX_MACRO_DEPTH} levels")),
            );
        }
        self.made.expansions.push((definition.node, node));
        let expansions = place.expansions + aliases as u8 + 1;
        let mut inner = Place { module: definition.module, setting: Setting::Plain, local: None, expansions, ..place };
        for (parameter, &(argument, written)) in decl.parameters.iter().zip(&arguments) {
            inner = self.name_locally(inner, &parameter.text, Meaning::Argument(argument, written));
        }
        let mut term = self.expression(paragraph.children[0], inner);
        if matches!(self.term(term).op, Op::Arrow(..) | Op::Sequence) && self.has_multiplicity(term) {
            // The Analyzer enforces a macro's arrow multiplicities only in a quantifier. `set` hides them likewise.
            term = self.make(Op::Mult(Mult::Set), &[term], node);
        }
        for &(argument, written) in &arguments[decl.parameters.len()..] {
            let argument = self.argument(argument, written, place);
            term = self.apply(term, argument, node);
        }
        Some(term)
    }

    /// An argument sees the names around its own text, but its binders take the slots that are free at the use.
    pub(super) fn argument(&mut self, node: NodeId, written: Place, used: Place) -> TermId {
        self.expression(node, Place { depth: used.depth, expansions: used.expansions, ..written })
    }

    /// The body of a macro that is only another name for a macro.
    fn alias(&self, index: u32) -> Option<(NodeId, Place)> {
        let definition = &self.model.macros[index as usize];
        let paragraph = self.tree.node(definition.node);
        let (Kind::Macro(decl), Kind::Name(name)) = (&paragraph.kind, &self.tree.node(paragraph.children[0]).kind)
        else {
            return None;
        };
        let names_macro = self.model.lookup(definition.module, name).iter().any(|item| matches!(item, Item::Macro(_)));
        (decl.parameters.is_empty() && names_macro).then(|| (paragraph.children[0], Place::top(definition.module)))
    }

    fn macro_use(&self, mut id: NodeId, mut place: Place) -> Option<Use> {
        let (mut arguments, mut aliases) = (Vec::new(), 0);
        loop {
            let node = self.tree.node(id);
            match (&node.kind, &node.children[..]) {
                (Kind::Binary(Binary::Join), &[left, right]) => {
                    arguments.push((left, place));
                    id = right;
                }
                (Kind::Apply, [head, rest @ ..]) => {
                    arguments.extend(rest.iter().rev().map(|&argument| (argument, place)));
                    id = *head;
                }
                (Kind::Name(name), _) => match self.local(place, name) {
                    Some(&Meaning::Argument(argument, written)) => (id, place) = (argument, written),
                    Some(_) => return None,
                    None => {
                        let items = self.model.lookup(place.module, name).into_iter();
                        let candidates: Vec<u32> = items
                            .filter_map(|item| if let Item::Macro(index) = item { Some(index) } else { None })
                            .collect();
                        // `let while = while3` hands its arguments on.
                        if let [only] = candidates[..]
                            && let Some((body, inside)) = self.alias(only).filter(|_| aliases < MAX_MACRO_DEPTH)
                        {
                            (id, place, aliases) = (body, inside, aliases + 1);
                            continue;
                        }
                        arguments.reverse();
                        return (!candidates.is_empty()).then_some(Use { candidates, arguments, aliases });
                    }
                },
                _ => return None,
            }
        }
    }
}
