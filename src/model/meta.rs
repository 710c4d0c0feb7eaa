//! Meta signatures: `A$` for each signature and `A$f` for each field, in models that mention one.

use super::{Field, FieldId, Model, ModuleId, Op, Role, Sig, SigId};
use crate::source::Diagnostic;
use crate::syntax::{Binary, Kind, Mult};

impl Model {
    fn mentions_meta(&self) -> bool {
        let mut files = self.files.iter().filter(|file| file.role != Role::Library);
        files.any(|file| {
            self.sources[file.id].code().contains('$')
                && self
                    .ast
                    .subtree(file.root)
                    .any(|node| matches!(&self.ast[node].kind, Kind::Name(name) if name.contains('$')))
        })
    }

    pub(super) fn declare_meta(&mut self) -> Result<(), Diagnostic> {
        if !self.mentions_meta() {
            return Ok(());
        }
        let sigs: Vec<SigId> = self.sig_ids().collect();
        let fields: Vec<FieldId> = self.field_ids().collect();
        let all_sigs = self.meta_sig("sig$".into(), ModuleId::ROOT, SigId::UNIV, false)?;
        let all_fields = self.meta_sig("field$".into(), ModuleId::ROOT, SigId::UNIV, false)?;
        self.meta_roots = vec![all_sigs, all_fields];
        let mut of_sig = Vec::new();
        for &sig in &sigs {
            let meta = self.meta_sig(format!("{}$", self[sig].name), self[sig].module, all_sigs, self[sig].private)?;
            self.meta_field(meta, "value", &[Op::Sig(sig)]);
            of_sig.push((sig, meta));
        }
        let mut of_field = Vec::new();
        for &field in &fields {
            let owner = &self[self[field].owner];
            let name = format!("{}${}", owner.name, self[field].name);
            let meta = self.meta_sig(name, owner.module, all_fields, owner.private || self[field].private)?;
            self.meta_field(meta, "value", &[Op::Field(field)]);
            of_field.push((field, meta));
        }
        for &(sig, meta) in &of_sig {
            let fields_where = |model: &Model, owned: &dyn Fn(SigId) -> bool| -> Vec<Op> {
                of_field
                    .iter()
                    .filter(|(field, _)| owned(model[*field].owner))
                    .map(|&(_, meta)| Op::Sig(meta))
                    .collect()
            };
            let own = fields_where(self, &|owner| owner == sig);
            let below = fields_where(self, &|owner| self.hierarchy().extends(owner, sig));
            let parent = of_sig.iter().filter(|(other, _)| Some(*other) == self[sig].parent);
            let parent: Vec<Op> = parent.map(|&(_, meta)| Op::Sig(meta)).collect();
            self.meta_field(meta, "fields", &own);
            self.meta_field(meta, "subfields", &below);
            self.meta_field(meta, "parent", &parent);
        }
        if fields.is_empty() {
            let empty = &mut self.sigs[all_fields.index()];
            (empty.parent, empty.supersets, empty.is_abstract) = (None, vec![SigId::NONE], false);
            self.sigs[SigId::UNIV.index()].children.retain(|&child| child != all_fields);
        }
        for (name, var) in [("static$", false), ("var$", true)] {
            let sigs = of_sig.iter().filter(|(sig, _)| self[*sig].var == var).map(|&(_, meta)| meta);
            let fields = of_field.iter().filter(|(field, _)| self[*field].var == var).map(|&(_, meta)| meta);
            let supersets: Vec<SigId> = sigs.chain(fields).chain([SigId::NONE]).collect();
            let ty = supersets.iter().fold(Default::default(), |ty, &sig| self.hierarchy().merge(&ty, &self[sig].ty));
            let root = self.files[0].root;
            let sig = Sig {
                parent: None,
                supersets,
                equals_supersets: true,
                meta: true,
                ..Sig::new(name, ModuleId::ROOT, root)
            };
            let sig = self.add_sig(sig, self.ast[root].span)?;
            self.sigs[sig.index()].ty = ty;
        }
        Ok(())
    }

    fn meta_sig(&mut self, name: String, module: ModuleId, parent: SigId, private: bool) -> Result<SigId, Diagnostic> {
        let (root, top) = (self.files[0].root, parent == SigId::UNIV);
        let mult = (!top).then_some(Mult::One);
        let sig =
            Sig { parent: Some(parent), is_abstract: top, mult, private, meta: true, ..Sig::new(name, module, root) };
        let sig = self.add_sig(sig, self.ast[root].span)?;
        self.sigs[parent.index()].children.push(sig);
        Ok(sig)
    }

    /// Gives `owner` a field whose value is the union of `parts`.
    fn meta_field(&mut self, owner: SigId, name: &str, parts: &[Op]) {
        let node = self.files[0].root;
        let bound = self.check(|checker| {
            let terms: Vec<_> = parts.iter().map(|&part| checker.make(part, &[], node)).collect();
            let union = terms.into_iter().reduce(|a, b| checker.make(Op::Binary(Binary::Union), &[a, b], node));
            union.unwrap_or_else(|| checker.make(Op::Sig(SigId::NONE), &[], node))
        });
        self.add_field(Field {
            name: name.into(),
            owner,
            node,
            bound,
            ty: self.hierarchy().product(&self[owner].ty, &self[bound].ty),
            var: false,
            private: false,
            disjoint: false,
            disjoint_values: false,
            defined: true,
            meta: true,
        });
    }
}
