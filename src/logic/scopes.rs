//! How many atoms, bits and states a command allows, by the Analyzer's rules.

use smol_str::SmolStr;

use super::Stop;
use crate::model::{Flags, Op, ScopeSpec, SigId, SigScope, Steps, TermId, View};
use crate::source::limits::{MAX_ATOMS, MAX_BITWIDTH, MAX_STEPS};
use crate::syntax::Mult;

const DEFAULT_ATOMS: u32 = 3;
const DEFAULT_BITWIDTH: u32 = 4;
const DEFAULT_SEQUENCE: u32 = 4;
const DEFAULT_STEPS: Steps = Steps { least: 1, most: Some(10) };

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scopes {
    /// For each signature, the most atoms it may have; 0 for a subset or built-in signature.
    pub atoms: Vec<u32>,
    pub exact: Vec<bool>,
    pub bitwidth: u32,
    /// The length of the longest sequence.
    pub sequence: u32,
    /// The atoms of `String`, sorted.
    pub strings: Vec<SmolStr>,
    /// The fewest and most states of a trace; `None` if nothing is temporal. For `1.. steps` it is where the
    /// search begins, and no answer within it is a proof.
    pub steps: Option<(u32, u32)>,
}

impl Scopes {
    /// `goal` matters because the literals and temporal operators that it reaches count.
    pub fn new(view: View, spec: &ScopeSpec, goal: TermId) -> Result<Scopes, Stop> {
        let mut counts = Counts::given(view, spec)?;
        while counts.derive_from_abstract() || counts.derive_from_overall(spec)? || counts.derive_from_parents() {}
        for &top in &view.model[SigId::UNIV].children {
            counts.raise(top);
        }
        let bitwidth = spec.bitwidth.unwrap_or(DEFAULT_BITWIDTH);
        if bitwidth > MAX_BITWIDTH {
            return Err(Stop::too_large("bits in an integer", MAX_BITWIDTH as usize));
        }
        let largest = ((1u32 << bitwidth) / 2).saturating_sub(1);
        if spec.sequence.is_some_and(|length| length > largest) {
            return Err(Stop::error(format!(
                "with {bitwidth}-bit integers, a sequence cannot be longer than {largest}"
            )));
        }
        let sequence = spec.sequence.or(spec.overall).unwrap_or(DEFAULT_SEQUENCE).min(largest);
        let atoms: Vec<u32> = counts.atoms.iter().map(|count| count.unwrap_or(0)).collect();
        let wanted_strings = spec.sigs.iter().find(|scope| scope.sig == SigId::STRING).map_or(0, |scope| scope.count);
        let tops = view.model[SigId::UNIV].children.iter().map(|top| u64::from(atoms[top.index()]));
        if tops.sum::<u64>() + u64::from(wanted_strings) + (1 << bitwidth) > MAX_ATOMS as u64 {
            return Err(Stop::too_large("atoms", MAX_ATOMS));
        }
        let strings = strings(view, goal, wanted_strings as usize);
        Ok(Scopes { atoms, exact: counts.exact, bitwidth, sequence, strings, steps: steps(view, spec, goal)? })
    }

    /// The states of the longest trace. A shorter lasso unrolls to this length, so it stands for them all.
    pub fn most_states(&self) -> usize {
        self.steps.map_or(1, |(_, most)| most as usize)
    }
}

fn strings(view: View, goal: TermId, wanted: usize) -> Vec<SmolStr> {
    let literal = |op| if let Op::Text(index) = op { Some(SmolStr::new(view.string(index))) } else { None };
    let mut strings: Vec<SmolStr> =
        view.reach(view.roots(goal), Flags::STRINGS).filter_map(|term| literal(term.op)).collect();
    strings.sort();
    strings.dedup();
    let padding =
        (0..).map(|index| SmolStr::from(format!("String{index}"))).filter(|text| strings.binary_search(text).is_err());
    let padding: Vec<SmolStr> = padding.take(wanted.saturating_sub(strings.len())).collect();
    strings.extend(padding);
    strings.sort();
    strings
}

fn steps(view: View, spec: &ScopeSpec, goal: TermId) -> Result<Option<(u32, u32)>, Stop> {
    if !view.has_var() && !view.roots(goal).any(|root| view.traits(root).flags.contains(Flags::TEMPORAL_OPERATOR)) {
        return Ok(None);
    }
    match spec.steps.unwrap_or(DEFAULT_STEPS) {
        Steps { most: None, least } if least > MAX_STEPS => Err(Stop::too_large("steps", MAX_STEPS as usize)),
        Steps { most: None, least } => Ok(Some((least.max(1), (least.max(1) + 9).min(MAX_STEPS)))),
        Steps { most: Some(0), .. } => Err(Stop::error("a trace has at least one state, so `0 steps` is too few")),
        Steps { most: Some(most), .. } if most > MAX_STEPS => Err(Stop::too_large("steps", MAX_STEPS as usize)),
        Steps { least, most: Some(most) } => Ok(Some((least.max(1), most))),
    }
}

struct Counts<'a> {
    view: View<'a>,
    atoms: Vec<Option<u32>>,
    exact: Vec<bool>,
}

impl<'a> Counts<'a> {
    fn given(view: View<'a>, spec: &ScopeSpec) -> Result<Self, Stop> {
        let size = view.model.sigs.len();
        let mut counts = Counts { view, atoms: vec![None; size], exact: vec![false; size] };
        for &scope in &spec.sigs {
            if let Some(problem) = counts.objection(scope) {
                return Err(Stop::error(format!("`{}` {problem}", view.sig(scope.sig).name)));
            }
            if scope.sig != SigId::STRING {
                counts.atoms[scope.sig.index()] = Some(scope.count);
                counts.exact[scope.sig.index()] |= scope.exactly;
            }
        }
        for id in view.model.sig_ids() {
            let (sig, atoms) = (view.sig(id), &mut counts.atoms[id.index()]);
            if sig.forced_exact && sig.var {
                return Err(Stop::error(format!("`{}` is `var`, but a module makes its scope exact", sig.name)));
            }
            match sig.mult.filter(|_| !sig.var && !sig.is_subset()) {
                Some(Mult::One) => (*atoms, counts.exact[id.index()]) = (Some(1), true),
                Some(Mult::Lone) => *atoms = atoms.or(Some(1)),
                _ => {}
            }
        }
        Ok(counts)
    }

    fn objection(&self, SigScope { sig: id, count, exactly }: SigScope) -> Option<&'static str> {
        let sig = self.view.sig(id);
        Some(match sig.mult {
            _ if id == SigId::STRING => return (!exactly).then_some("needs an exact scope"),
            _ if id.is_builtin() => "is built in, so it takes no scope",
            _ if sig.is_subset() => "is a subset signature, so it takes no scope",
            _ if sig.is_enum => "is an enum, so it takes no scope",
            _ if sig.var && !sig.is_top_level() => "is `var` and extends another signature, so it takes no scope",
            _ if sig.var && exactly => "is `var`, so its scope cannot be exact",
            Some(Mult::One | Mult::Some) if count == 0 => "must have an atom, so its scope cannot be 0",
            Some(Mult::One | Mult::Lone) if count > 1 && !sig.var => {
                "has at most one atom, so its scope cannot be above 1"
            }
            _ => return None,
        })
    }

    /// An abstract signature is the sum of its children, and a last child gets what its siblings leave.
    fn derive_from_abstract(&mut self) -> bool {
        let mut changed = false;
        for id in self.view.model.sig_ids().filter(|&id| self.view.sig(id).is_covered()) {
            let children = &self.view.sig(id).children;
            let sum = children.iter().filter_map(|child| self.atoms[child.index()]).fold(0, u32::saturating_add);
            let mut missing = children.iter().filter(|child| self.atoms[child.index()].is_none());
            match (self.atoms[id.index()], missing.next(), missing.next()) {
                (None, None, _) => self.atoms[id.index()] = Some(sum),
                (Some(whole), Some(last), None) => self.atoms[last.index()] = Some(whole.saturating_sub(sum)),
                _ => continue,
            }
            changed = true;
        }
        changed
    }

    fn derive_from_overall(&mut self, spec: &ScopeSpec) -> Result<bool, Stop> {
        let overall = spec.overall.or(spec.sigs.is_empty().then_some(DEFAULT_ATOMS));
        let mut changed = false;
        for &top in &self.view.model[SigId::UNIV].children {
            let sig = self.view.sig(top);
            if self.atoms[top.index()].is_none() {
                let missing =
                    || Stop::error(format!("`{}` needs a scope; give it one, or write `for 3 but ...`", sig.name));
                self.atoms[top.index()] = Some(if sig.is_enum { 0 } else { overall.ok_or_else(missing)? });
                changed = true;
            }
        }
        Ok(changed)
    }

    fn derive_from_parents(&mut self) -> bool {
        let mut any = false;
        loop {
            let mut changed = false;
            for id in self.view.model.sig_ids() {
                let inherited = self.view.sig(id).parent.and_then(|parent| self.atoms[parent.index()]);
                if self.atoms[id.index()].is_none() && inherited.is_some() {
                    (self.atoms[id.index()], changed) = (inherited, true);
                }
            }
            if !changed {
                return any;
            }
            any = true;
        }
    }

    /// Makes room for the atoms that exact descendants must have, and returns how many this signature must have.
    fn raise(&mut self, id: SigId) -> u32 {
        let sig = self.view.sig(id);
        let needs: Vec<u32> = sig.children.iter().map(|&child| self.raise(child)).collect();
        let needed = needs.iter().copied().fold(0, u32::saturating_add);
        let count = self.atoms[id.index()].unwrap_or(0).max(needed);
        self.atoms[id.index()] = Some(count);
        self.exact[id.index()] |= sig.forced_exact;
        // Here the Analyzer keeps every spare atom out of the children. `Model::warnings` tells the user.
        if self.exact[id.index()] && !sig.is_abstract && sig.children.iter().any(|&child| self.view.sig(child).var) {
            sig.children.iter().zip(needs).for_each(|(child, need)| self.atoms[child.index()] = Some(need));
        }
        if self.exact[id.index()] { count } else { needed }
    }
}
