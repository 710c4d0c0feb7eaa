//! What "everything written can matter" demands of a model, each demand as a condition on one instance.

use rustc_hash::FxHashSet;

use super::arguments::arguments;
use crate::logic::{Algebra, Bit, Eval, Reliance, Role, Stop};
use crate::model::{Flags, FuncId, Model, Relation, SigId, View};
use crate::suite::Suite;
use crate::syntax::{Binary, Kind, Mult, NodeId};

/// Where a formula is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Setting {
    /// In the facts and what they call, in an instance of the model.
    Facts,
    /// In a test's command and what it calls, in an instance of the model that comes out as the test expects.
    Test(usize),
    /// In its own paragraph, in any state, with any arguments that are declared or passed, and with only the declarations in force.
    Alone,
}

/// Something that some instance should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Check {
    /// The facts have an instance.
    Consistent,
    Populated(Relation),
    Changes(Relation),
    Plays(Setting, NodeId, Role),
    /// A vital role is played where each top-level signature has two atoms or more. Many a harmful edit leaves an
    /// action possible only where there is nothing to choose from.
    PlaysAmongSeveral(Setting, NodeId, Role),
}

impl Check {
    pub fn node(self, model: &Model) -> Option<NodeId> {
        match self {
            Check::Consistent => None,
            Check::Populated(relation) | Check::Changes(relation) => Some(relation.node(model)),
            Check::Plays(_, node, _) | Check::PlaysAmongSeveral(_, node, _) => Some(node),
        }
    }

    /// The predicate of which it says that it can hold, as one of several alternatives or as a premise.
    pub fn action(self, model: &Model) -> Option<FuncId> {
        let Check::Plays(Setting::Facts | Setting::Test(_), node, Role::Is(true)) = self else { return None };
        let inner = |&node: &NodeId| {
            matches!(model.ast[node].kind, Kind::Quantified(_) | Kind::Let)
                .then(|| model.ast[node].children.last().copied())?
        };
        std::iter::successors(Some(node), inner)
            .flat_map(|node| model.terms_of(node))
            .find_map(|term| model.own_callee(term))
    }

    pub fn is_of_action(self, model: &Model) -> bool {
        self.action(model).is_some()
    }

    /// Whether a part of the model is dead without it, and not just a case of a formula.
    pub fn is_vital(self, model: &Model) -> bool {
        match self {
            Check::Consistent | Check::Populated(_) | Check::Changes(_) => true,
            Check::Plays(Setting::Test(_), node, role @ (Role::Is(true) | Role::Binds)) => {
                let in_test = matches!(model.ast[model.paragraph_of(node)].kind, Kind::Assert(_) | Kind::Command(_));
                let is_premise =
                    model.ast[node].parent.is_some_and(|up| model.ast[up].kind == Kind::Binary(Binary::Implies));
                in_test && (is_premise || role == Role::Binds) || self.is_of_action(model)
            }
            Check::Plays(..) => self.is_of_action(model),
            Check::PlaysAmongSeveral(..) => false,
        }
    }

    /// Whether it shows that a part of the model does its work, and not merely that it can hold.
    pub fn is_of_vigour(self) -> bool {
        matches!(self, Check::PlaysAmongSeveral(..) | Check::Plays(_, _, Role::Bites))
    }

    pub fn setting(self) -> Setting {
        if let Check::Plays(setting, ..) | Check::PlaysAmongSeveral(setting, ..) = self {
            setting
        } else {
            Setting::Facts
        }
    }
}

/// The checks of some settings, each with the condition that the instance shows it. With `wanted`, only those,
/// and with `paragraphs`, only those of them are looked at alone.
/// A formula that cannot be evaluated here has no checks.
pub fn conditions<A: Algebra>(
    eval: &mut Eval<A>,
    (suite, view): (&Suite, View),
    settings: &[Setting],
    wanted: Option<&FxHashSet<Check>>,
    paragraphs: Option<&[NodeId]>,
) -> Result<Vec<(Check, A::Bit)>, Stop> {
    let mut all = Vec::new();
    for &setting in settings {
        let own = |wanted: &FxHashSet<Check>| {
            let is_of_role = |check: &&Check| matches!(check, Check::Plays(..) | Check::PlaysAmongSeveral(..));
            let own = wanted.iter().filter(is_of_role).filter(|check| check.setting() == setting);
            own.filter_map(|check| check.node(view.model)).collect::<FxHashSet<NodeId>>()
        };
        let nodes = wanted.map(own);
        if setting == Setting::Facts {
            all.push((Check::Consistent, A::Bit::TRUE));
            Relation::all(view.model).for_each(|relation| all.extend(of_relation(eval, view, relation)));
        }
        if nodes.as_ref().is_none_or(|nodes| !nodes.is_empty()) {
            let roles = roles(eval, suite, setting, paragraphs, Reliance::new(nodes.as_ref()))?;
            let is_written = |node: NodeId| node.index() < view.model.ast.len() && !view.model.is_library(node);
            let written = roles.into_iter().filter(|&(node, ..)| is_written(node));
            let several = has_several_of_each(eval, view);
            for (node, role, bit) in written {
                let plain = Check::Plays(setting, node, role);
                let among = Check::PlaysAmongSeveral(setting, node, role);
                all.push((plain, bit));
                if wanted.map_or_else(|| plain.is_vital(view.model), |wanted| wanted.contains(&among)) {
                    all.push((among, eval.algebra().and(bit, several)));
                }
            }
        }
    }
    all.retain(|(check, _)| wanted.is_none_or(|wanted| wanted.contains(check)));
    Ok(all)
}

/// Of the top-level signatures that have room for two atoms.
fn has_several_of_each<A: Algebra>(eval: &mut Eval<A>, view: View) -> A::Bit {
    let model = view.model;
    let mut each = Vec::new();
    for &sig in &model[SigId::UNIV].children {
        let has_room =
            eval.frame().scopes.atoms[sig.index()] > 1 && !matches!(model[sig].mult, Some(Mult::One | Mult::Lone));
        if has_room && !sig.is_builtin() && !model[sig].var {
            let atoms = eval.frame().value(Relation::Sig(sig), 0).clone();
            each.push(!eval.algebra().at_most_one(atoms.bits()));
        }
    }
    eval.algebra().all(each)
}

fn roles<A: Algebra>(
    eval: &mut Eval<A>,
    suite: &Suite,
    setting: Setting,
    paragraphs: Option<&[NodeId]>,
    mut found: Reliance<A::Bit>,
) -> Result<Vec<(NodeId, Role, A::Bit)>, Stop> {
    let model = &*suite.model;
    let mut facts = model
        .facts
        .iter()
        .filter(|fact| fact.field.is_none() && !model.is_library(fact.node) && model.ast[fact.node].parent.is_some());
    let walked = match setting {
        Setting::Facts => facts.try_for_each(|fact| eval.rely_on_fact(fact.formula, &mut found)),
        Setting::Test(test) => {
            eval.rely_on_goal(suite.command(test).goal, suite.tests[test].expects_instance, &mut found)
        }
        Setting::Alone => {
            let is_chosen = |node: NodeId| paragraphs.is_none_or(|chosen| chosen.contains(&node));
            let is_own = |&func: &FuncId| {
                let in_model = model.role(model.ast[model[func].node].span.file) == crate::model::Role::Model;
                in_model
                    && is_chosen(model[func].node)
                    && model[func].result.is_none()
                    && !model.is_test_predicate(func)
            };
            let unless_refused = |walked| if let Err(Stop::Error(_)) = walked { Ok(()) } else { walked };
            for fact in facts.filter(|fact| is_chosen(fact.node)) {
                unless_refused(eval.rely_on_fact_alone(fact.formula, &mut found))?;
            }
            let arguments = arguments(model);
            for func in model.func_ids().filter(is_own) {
                let passed = &arguments[func.index()];
                let is_temporal = model.view().traits(model[func].body).flags.contains(Flags::TEMPORAL_OPERATOR);
                // The solver chooses one value for a parameter, which cannot stand for an argument that changes.
                if !(passed.may_vary && is_temporal) {
                    unless_refused(eval.rely_on_predicate(func, &passed.unchecked, &mut found))?;
                }
            }
            Ok(())
        }
    };
    match walked.and_then(|()| eval.roles(found)) {
        // A walk that stopped half way has missed some of the places where a role is played.
        Err(Stop::Error(_)) => Ok(Vec::new()),
        roles => roles,
    }
}

fn of_relation<A: Algebra>(eval: &mut Eval<A>, view: View, relation: Relation) -> Vec<(Check, A::Bit)> {
    let values = (0..eval.frame().states.len()).map(|state| eval.frame().value(relation, state).clone());
    let values = values.collect::<Vec<_>>();
    let algebra = eval.algebra();
    let mut checks = vec![(Check::Populated(relation), algebra.any(values.iter().flat_map(|value| value.bits())))];
    if relation.is_var(view) {
        let mut ways = Vec::new();
        for value in &values[1..] {
            let tuples = value.cells().iter().chain(values[0].cells());
            ways.extend(tuples.map(|&(tuple, _)| algebra.xor(value.get(tuple), values[0].get(tuple))));
        }
        checks.push((Check::Changes(relation), algebra.any(ways)));
    }
    checks
}
