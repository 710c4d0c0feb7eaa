//! Paragraphs to nodes.

use super::Dialect;
use super::builder::Builder;
use super::error::Failure;
use super::tokens::{Rule, Token};
use crate::syntax::{
    CommandDecl, EnumDecl, FuncDecl, Ident, Kind, MacroDecl, ModuleHeader, ModuleParameter, Mult, Open, ScopeDecl,
    ScopeRange, SigDecl, SigParents,
};

impl Builder<'_> {
    /// Reads the next paragraph and says where it ends, if there is one.
    pub fn paragraph(&mut self, dialect: Dialect, offset: u32) -> Result<Option<u32>, Failure> {
        self.read(if dialect == Dialect::Five { Rule::paragraph_5 } else { Rule::paragraph_6 }, offset)?;
        let token = self.next();
        match token.rule {
            Rule::function => self.function(token),
            Rule::command => self.command(token),
            Rule::signature => self.signature(token),
            Rule::fact | Rule::assertion => self.constraint(token),
            Rule::open => self.open(token),
            Rule::enumeration => self.enumeration(token),
            Rule::macro_definition => self.macro_definition(token),
            Rule::module => self.module(token),
            _ => return Ok(None),
        }?;
        Ok(Some(token.end))
    }

    fn body(&mut self, block: Token) -> Result<(), Failure> {
        let first = self.waiting.len();
        self.expressions(block)?;
        self.node(Kind::Body, block.start, block.end, first)
    }

    fn module(&mut self, token: Token) -> Result<(), Failure> {
        if self.waiting.iter().any(|earlier| !matches!(self.ast[earlier.node].kind, Kind::Open(_))) {
            return Err(self.refuse(token, "a file has one `module` line, and only `open` lines may come before it"));
        }
        let path = self.next();
        let mut parameters = Vec::new();
        while self.peek(token).is_some() {
            let exactly = self.take(token, Rule::exactly).is_some();
            let name = self.next();
            parameters.push(ModuleParameter { name: self.declared(name)?, exactly });
        }
        self.leaf(Kind::Module(Box::new(ModuleHeader { path: self.ident(path), parameters })), token.start, token.end);
        Ok(())
    }

    fn open(&mut self, token: Token) -> Result<(), Failure> {
        let is_header = |kind: &Kind| matches!(kind, Kind::Module(_) | Kind::Open(_));
        if self.waiting.last().is_some_and(|previous| !is_header(&self.ast[previous.node].kind)) {
            return Err(self.refuse(token, "`open` lines must come before all other paragraphs"));
        }
        let private = self.take(token, Rule::private).is_some();
        let path = self.next();
        let arguments = self.idents(token);
        let alias = self.take(token, Rule::alias).map(|_| self.next()).map(|name| self.declared(name)).transpose()?;
        let open = Open { path: self.ident(path), arguments, alias, private };
        self.leaf(Kind::Open(Box::new(open)), token.start, token.end);
        Ok(())
    }

    fn enumeration(&mut self, token: Token) -> Result<(), Failure> {
        let private = self.take(token, Rule::private).is_some();
        let name = self.next();
        let decl = EnumDecl { name: self.declared(name)?, members: self.declared_names(token)?, private };
        self.leaf(Kind::Enum(Box::new(decl)), token.start, token.end);
        Ok(())
    }

    fn signature(&mut self, token: Token) -> Result<(), Failure> {
        let (mut is_abstract, mut private, mut var, mut mult) = (false, false, false, None);
        while let Some(qualifier) = self.take(token, Rule::qualifier) {
            let word = self.text(qualifier);
            let repeated = match word {
                "abstract" => std::mem::replace(&mut is_abstract, true),
                "private" => std::mem::replace(&mut private, true),
                "var" => std::mem::replace(&mut var, true),
                _ => std::mem::replace(&mut mult, Mult::ALL.into_iter().find(|mult| mult.symbol() == word)).is_some(),
            };
            if repeated {
                return Err(self.refuse(qualifier, format!("`{word}` repeats or contradicts an earlier qualifier")));
            }
        }
        let names = self.declared_names(token)?;
        let parents = if self.take(token, Rule::extends).is_some() {
            let parent = self.next();
            SigParents::Extends(self.ident(parent))
        } else {
            match self.take(token, Rule::subset).map(|word| self.text(word)) {
                Some("in") => SigParents::In(self.idents(token)),
                Some(_) => SigParents::Equals(self.idents(token)),
                None => SigParents::None,
            }
        };
        let (fields, first) = (self.next(), self.waiting.len());
        self.declarations(fields)?;
        let decl = SigDecl { names, is_abstract, mult, var, private, parents };
        self.node(Kind::Sig(Box::new(decl)), token.start, fields.end, first)?;
        if let Some(block) = self.take(token, Rule::block) {
            self.body(block)?;
            self.node_from(Kind::SigFact, block.start, first + 1)?;
        }
        Ok(())
    }

    /// A fact or an assertion. A name in quotes keeps them, since nothing can refer to it.
    fn constraint(&mut self, token: Token) -> Result<(), Failure> {
        let name = match self.take(token, Rule::name) {
            Some(name) => Some(self.declared(name)?),
            None => self
                .take(token, Rule::string)
                .map(|quoted| Ident { text: self.text(quoted).into(), span: self.span(quoted.start, quoted.end) }),
        };
        let (block, first) = (self.next(), self.waiting.len());
        self.body(block)?;
        let kind = if token.rule == Rule::fact { Kind::Fact } else { Kind::Assert };
        self.node_from(kind(name.map(Box::new)), token.start, first)
    }

    fn function(&mut self, token: Token) -> Result<(), Failure> {
        let private = self.take(token, Rule::private).is_some();
        let receiver = self.take(token, Rule::receiver).map(|receiver| self.ident(receiver));
        let (name, first) = (self.next(), self.waiting.len());
        let name = self.declared(name)?;
        self.declarations(token)?;
        let result = self.take(token, Rule::result);
        if let Some(result) = result {
            self.expression(result)?;
        }
        let block = self.next();
        self.body(block)?;
        let decl = FuncDecl { name, is_pred: result.is_none(), receiver, private };
        self.node_from(Kind::Func(Box::new(decl)), token.start, first)
    }

    fn macro_definition(&mut self, token: Token) -> Result<(), Failure> {
        let private = self.take(token, Rule::private).is_some();
        let (name, first) = (self.next(), self.waiting.len());
        let decl = MacroDecl { name: self.declared(name)?, parameters: self.declared_names(token)?, private };
        let next = self.next();
        if next.rule == Rule::block { self.body(next) } else { self.expression(token) }?;
        self.node_from(Kind::Macro(Box::new(decl)), token.start, first)
    }

    fn command(&mut self, token: Token) -> Result<(), Failure> {
        let label = self.take(token, Rule::label).map(|label| self.ident(label));
        let (verb, first) = (self.next(), self.waiting.len());
        let mut names = self.idents(token);
        let target = match self.take(token, Rule::block) {
            Some(block) => self.body(block).map(|()| None)?,
            None => Some(names.pop().ok_or_else(|| self.refuse(verb, "a command needs a name or a block"))?),
        };
        if label.is_some() && !names.is_empty() {
            return Err(self.refuse(verb, "this command has two labels"));
        }
        let label = label.or(names.pop());
        let overall = self.count(token, Rule::overall)?;
        let mut scopes = Vec::new();
        while let Some(scope) = self.take(token, Rule::scope) {
            scopes.push(self.scope(scope)?);
        }
        let expect = self.count(token, Rule::count)?;
        let decl = CommandDecl { is_check: self.text(verb) == "check", label, target, overall, scopes, expect };
        self.node(Kind::Command(Box::new(decl)), token.start, token.end, first)
    }

    fn scope(&mut self, token: Token) -> Result<ScopeDecl, Failure> {
        let exactly = self.take(token, Rule::exactly).is_some();
        let count = self.count(token, Rule::count)?.unwrap_or_default();
        let range = match self.take(token, Rule::range) {
            Some(_) => self.count(token, Rule::count)?.map_or(ScopeRange::Unbounded, ScopeRange::UpTo),
            None => ScopeRange::Single,
        };
        let target = self.next();
        let mut target = self.ident(target);
        if target.text == "int" {
            target.text = "Int".into();
        }
        Ok(ScopeDecl { target, exactly, count, range })
    }

    fn count(&mut self, parent: Token, rule: Rule) -> Result<Option<u32>, Failure> {
        self.take(parent, rule).map(|count| self.number(count).map(i32::unsigned_abs)).transpose()
    }
}
