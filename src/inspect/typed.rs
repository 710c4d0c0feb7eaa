//! An expression that a user has typed, checked against the model.

use smol_str::SmolStr;

use super::NamedInstance;
use crate::logic::{Stop, Tuple};
use crate::model::{Model, Op, Overlay, TermId, Type};
use crate::source::Sources;
use crate::syntax::build::copy;
use crate::syntax::{Ast, Draft, Kind, NodeId, parse_expression};

pub struct Typed {
    pub overlay: Overlay,
    pub term: TermId,
    /// The atoms and witnesses that it names, which are its first slots.
    pub names: Vec<SmolStr>,
    /// The arity and the tuples of each.
    pub values: Vec<(usize, Vec<Tuple>)>,
    /// The variables of its outermost quantifier.
    pub(super) declared: Vec<SmolStr>,
}

impl Typed {
    /// It may name the atoms and witnesses of `named`.
    pub fn new(model: &Model, named: Option<&NamedInstance>, text: &str) -> Result<Typed, Stop> {
        let (ast, root) = parse(model, text)?;
        let mut slots: Vec<(SmolStr, Type)> = Vec::new();
        let mut values = Vec::new();
        for node in ast.subtree(root) {
            match (&ast[node].kind, named) {
                (Kind::Name(name), Some(named)) if slots.iter().all(|(known, _)| known != name) => {
                    if let Some((ty, value)) = meaning(named, name) {
                        values.push((ty.arity(), value));
                        slots.push((name.clone(), ty));
                    }
                }
                (Kind::Text(text), Some(named)) if !named.instance.scopes.strings.contains(text) => {
                    return Err(Stop::error(format!("the string \"{text}\" is not in this instance")));
                }
                _ => {}
            }
        }
        let (overlay, term) = Overlay::expression(model, &copy(&ast, root), &slots)?;
        let declared = ast[root].children.iter().flat_map(|&child| match &ast[child].kind {
            Kind::Decl(decl) => &decl.names[..],
            _ => &[],
        });
        let declared = declared.map(|name| name.text.clone()).collect();
        Ok(Typed { overlay, term, names: slots.into_iter().map(|(name, _)| name).collect(), values, declared })
    }

    pub fn formula(model: &Model, named: Option<&NamedInstance>, text: &str) -> Result<Typed, Stop> {
        let typed = Typed::new(model, named, text)?;
        if model.under(&typed.overlay).term(typed.term).ty.is_formula() {
            Ok(typed)
        } else {
            Err(Stop::error(format!("`{text}` is a set or a number, and a formula is needed")))
        }
    }

    /// The tree of a text, not yet checked.
    pub fn draft(model: &Model, text: &str) -> Result<Draft, Stop> {
        parse(model, text).map(|(ast, root)| copy(&ast, root))
    }
}

fn parse(model: &Model, text: &str) -> Result<(Ast, NodeId), Stop> {
    let mut ast = Ast::default();
    let mut sources = Sources::default();
    let file = sources.add("expression", text);
    let root = parse_expression(&mut ast, &sources, file, model.files[0].dialect)?;
    Ok((ast, root))
}

/// What a name means if it is an atom's or a witness's.
fn meaning(named: &NamedInstance, name: &str) -> Option<(Type, Vec<Tuple>)> {
    let model = named.model();
    let numbered = named.instance.names(named.model(), "$");
    let goes_by = |atom| {
        numbered.of(atom) == name || named.names.of(atom) == name && model.sigs.iter().all(|sig| sig.name != name)
    };
    if let Some((&atom, &sig)) = named.atoms.iter().find(|(atom, _)| goes_by(**atom)) {
        return Some((model[sig].ty.clone(), vec![Tuple::from_slice(&[atom])]));
    }
    // A witness of the facts must not hide a signature or field that happens to have its name.
    if model.sigs.iter().any(|sig| sig.name == name) || model.fields.iter().any(|field| field.name == name) {
        return None;
    }
    let (_, node, value) = named.instance.witnesses.iter().rfind(|(own, ..)| own == name)?;
    let terms = (0..).map(TermId).take_while(|&id| model.has_term(id)).map(|id| &model[id]);
    let decl = terms.filter(|term| term.node == *node && matches!(term.op, Op::Decl { .. })).last()?;
    Some((model[decl.operands[0]].ty.clone(), value.clone()))
}
