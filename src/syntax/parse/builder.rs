//! A cursor over tokens that adds nodes to the tree.

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::error::Failure;
use super::expression::Pending;
use super::spelling;
use super::tokens::{self, Rule, Token};
use crate::source::limits::MAX_TREE_DEPTH;
use crate::source::{FileId, Span};
use crate::syntax::{Ast, Ident, Kind, NodeId};

/// Generated tests, which are the densest models, have a node for about this many bytes.
const BYTES_PER_NODE: usize = 4;

/// A node with its extent, which takes in the brackets around it.
#[derive(Clone, Copy)]
pub struct Built {
    pub node: NodeId,
    pub start: u32,
    pub end: u32,
    depth: u32,
}

pub struct Builder<'a> {
    pub ast: &'a mut Ast,
    pub code: &'a str,
    file: FileId,
    tokens: Vec<Token>,
    cursor: usize,
    /// Nodes that wait for their parent. One stack serves all levels, so that a node costs no allocation.
    pub waiting: Vec<Built>,
    pub operators: Vec<Pending>,
    pub nesting: usize,
}

impl<'a> Builder<'a> {
    pub fn new(ast: &'a mut Ast, file: FileId, code: &'a str) -> Builder<'a> {
        Builder {
            ast,
            code,
            file,
            tokens: Vec::new(),
            cursor: 0,
            waiting: Vec::new(),
            operators: Vec::new(),
            nesting: 0,
        }
    }

    /// Makes room in the tree for the whole text.
    pub fn reserve(&mut self) {
        self.ast.reserve(self.code.len() / BYTES_PER_NODE);
    }

    /// Runs `build`, and takes its nodes back if it fails.
    pub fn attempt(
        ast: &mut Ast,
        file: FileId,
        code: &str,
        build: impl FnOnce(&mut Builder) -> Result<(), Failure>,
    ) -> Result<NodeId, Failure> {
        let before = ast.len();
        let built = build(&mut Builder::new(ast, file, code));
        // Children come before their parent, so the root is the last node.
        built.map(|()| NodeId(ast.len() as u32 - 1)).inspect_err(|_| ast.truncate(before))
    }

    pub fn read(&mut self, entry: Rule, offset: u32) -> Result<(), Failure> {
        self.cursor = 0;
        tokens::read(entry, self.code, offset, &mut self.tokens)
    }

    /// Drops what a paragraph that failed has left waiting behind the earlier ones.
    pub fn abandon(&mut self, paragraphs: usize) {
        self.waiting.truncate(paragraphs);
        self.operators.clear();
        self.nesting = 0;
    }

    /// A token around all that were read.
    pub fn everything(&self) -> Token {
        Token { rule: Rule::EOI, start: 0, end: self.code.len() as u32, after: self.tokens.len() as u32 }
    }

    /// The next token, which the grammar guarantees.
    pub fn next(&mut self) -> Token {
        self.cursor += 1;
        self.tokens[self.cursor - 1]
    }

    pub fn peek(&self, parent: Token) -> Option<Rule> {
        (self.cursor < parent.after as usize).then(|| self.tokens[self.cursor].rule)
    }

    pub fn take(&mut self, parent: Token, rule: Rule) -> Option<Token> {
        (self.peek(parent) == Some(rule)).then(|| self.next())
    }

    pub fn text(&self, token: Token) -> &'a str {
        &self.code[token.start as usize..token.end as usize]
    }

    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    pub fn refuse(&self, token: Token, message: impl Into<String>) -> Failure {
        Failure::at(self.span(token.start, token.end), message)
    }

    /// A name that refers to something.
    pub fn ident(&self, token: Token) -> Ident {
        Ident { text: spelling::name(self.text(token)), span: self.span(token.start, token.end) }
    }

    /// A name that is being declared.
    pub fn declared(&self, token: Token) -> Result<Ident, Failure> {
        let text = self.text(token);
        if matches!(text, "this" | "Int" | "String" | "univ" | "iden" | "none") {
            return Err(self.refuse(token, format!("`{text}` is a reserved word and cannot be used as a name")));
        }
        if let Some(mark) = text.bytes().find(|byte| matches!(byte, b'/' | b'$')) {
            return Err(self.refuse(token, format!("a declared name cannot contain `{}`", mark as char)));
        }
        Ok(Ident { text: SmolStr::new(text), span: self.span(token.start, token.end) })
    }

    pub fn idents(&mut self, parent: Token) -> Vec<Ident> {
        std::iter::from_fn(|| self.take(parent, Rule::name).map(|name| self.ident(name))).collect()
    }

    pub fn declared_names(&mut self, parent: Token) -> Result<Vec<Ident>, Failure> {
        std::iter::from_fn(|| self.take(parent, Rule::name).map(|name| self.declared(name))).collect()
    }

    /// The extent of the newest waiting node.
    pub fn last(&mut self) -> &mut Built {
        let last = self.waiting.len() - 1;
        &mut self.waiting[last]
    }

    pub fn leaf(&mut self, kind: Kind, start: u32, end: u32) {
        let node = self.ast.push(kind, self.span(start, end), SmallVec::new());
        self.waiting.push(Built { node, start, end, depth: 1 });
    }

    /// Puts a new node in place of the waiting ones from index `first` on, which become its children.
    pub fn node(&mut self, kind: Kind, start: u32, end: u32, first: usize) -> Result<(), Failure> {
        let mut children = SmallVec::with_capacity(self.waiting.len() - first);
        let mut depth = 1;
        for child in &self.waiting[first..] {
            children.push(child.node);
            depth = depth.max(child.depth + 1);
        }
        let span = self.span(start, end);
        if depth as usize > MAX_TREE_DEPTH {
            return Err(Failure::too_deep(span));
        }
        self.waiting.truncate(first);
        self.waiting.push(Built { node: self.ast.push(kind, span, children), start, end, depth });
        Ok(())
    }

    /// A node that ends where its last child does.
    pub fn node_from(&mut self, kind: Kind, start: u32, first: usize) -> Result<(), Failure> {
        let end = self.last().end;
        self.node(kind, start, end, first)
    }
}
