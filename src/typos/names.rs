//! Guesses at a name that is not declared.

use super::Cost;
use super::site::Site;
use crate::model::{Role, SymbolKind};
use crate::source::{Edit, Sources, Span};
use crate::syntax::{KEYWORDS, Kind, List, NodeId, lexemes};

/// Libraries whose names are used without their `open`, and some of those names.
const LIBRARIES: &[(&str, &[&str])] = &[
    ("util/boolean", &["isTrue", "isFalse"]),
    ("util/relation", &["dom", "ran", "acyclic", "symmetric", "irreflexive", "reflexive", "transitive", "injective"]),
];

/// The cost of taking one name for a misspelling of another, if they are at all alike.
pub fn misspelling(written: &str, meant: &str) -> Option<Cost> {
    let a = written.to_lowercase();
    let b = meant.to_lowercase();
    let shorter = a.chars().count().min(b.chars().count());
    let longer = a.chars().count().max(b.chars().count());
    // Signatures tend to start with a capital, and fields and variables do not.
    let capital = Cost::from(written.starts_with(char::is_uppercase) != meant.starts_with(char::is_uppercase));
    if written == meant || longer > 3 * shorter {
        return None;
    }
    let slips = strsim::osa_distance(&a, &b);
    let base = match slips {
        0 => 2,
        1 if longer > 2 => 6,
        _ if shorter >= 3 && (a.starts_with(&b) || b.starts_with(&a)) => 10 + slips.min(10),
        _ if 3 * slips <= longer => 6 * slips,
        _ if 2 * slips <= longer && longer > 3 => 14 + 4 * slips,
        _ => return None,
    };
    Some(base as Cost + 3 * capital)
}

/// Where a word is written, in any file.
fn places<'a>(sources: &'a Sources, word: &'a str) -> impl Iterator<Item = Span> + 'a {
    sources.iter().flat_map(move |(id, file)| {
        let own = lexemes(file.code(), 0..file.code().len()).filter(move |(_, own)| own.trim_end_matches('\'') == word);
        own.map(move |(at, _)| Span::new(id, at.start..at.start + word.len()))
    })
}

impl<'a> Site<'a> {
    /// The name that the error is about, if nothing declares it.
    pub fn undeclared(&self) -> Option<&'a str> {
        let name = &self.code[self.error.range()];
        let index = self.token_at(self.error.start);
        let is_word = crate::syntax::is_name(name.rsplit('/').next().unwrap_or(name).trim()) && self.text(index) != "@";
        let is_declared = self.variables(index).contains(&name)
            || self.model.names_in(self.file).iter().any(|&(known, _)| known == name)
            || KEYWORDS.contains(&name);
        // In Alloy 6, `x'` is an expression around the name.
        let is_primed =
            self.model.node_around(self.error).is_some_and(|node| matches!(self.model.ast[node].kind, Kind::Unary(_)));
        (is_word && !is_declared && !is_primed).then_some(name)
    }

    /// `whole` is the model with all its paragraphs.
    pub fn guess_name(&mut self, written: &str, whole: &Sources) {
        let index = self.token_at(self.error.start);
        // The same slip is often made again, and is then corrected everywhere at once.
        let errors = self.rejection.errors.iter().filter_map(|error| error.span);
        let mut places: Vec<Span> =
            errors.filter(|&span| self.paragraph.contains(span) && self.code[span.range()] == *written).collect();
        places.dedup();
        let rename = |site: &mut Site, cost: Cost, reason: String, meant: &str| {
            site.guess(cost, &reason, Vec::from_iter(places.iter().map(|span| site.replace(span.range(), meant))));
            if places.len() > 1 {
                site.guess(cost + 8, reason, [site.replace(site.error.range(), meant)]);
            }
        };
        let (qualifier, last) = written.split_at(written.rfind('/').map_or(0, |slash| slash + 1));
        let names = self.model.names_in(self.file);
        for meant in names.iter().map(|&(name, _)| name).chain(KEYWORDS.iter().copied()) {
            let Some(cost) = misspelling(last, meant).filter(|_| last.len() > 1) else { continue };
            let cost = cost + self.misspelt_declaration(last, meant, cost, whole);
            let reason = match meant.eq_ignore_ascii_case(last) {
                true => format!("capitals matter: `{last}` is not `{meant}`"),
                false => format!("`{last}` looks like a misspelling of `{meant}`"),
            };
            rename(self, cost + if KEYWORDS.contains(&meant) { 2 } else { 0 }, reason, &format!("{qualifier}{meant}"));
        }
        let binder = self.binder_of(written);
        let is_short = written.chars().count() <= 3;
        for (meant, age) in self.variables(index).into_iter().zip(0..) {
            let reason = match binder {
                Some(_) => format!("`{written}` belongs to another quantifier; the variable here is `{meant}`"),
                None => format!("there is no variable `{written}` here, but there is `{meant}`"),
            };
            let shares_letter = meant.chars().next() == written.chars().next();
            let unlike = if is_short || binder.is_some() { 16 } else { 30 } - 2 * Cost::from(shares_letter);
            rename(self, misspelling(written, meant).unwrap_or(unlike).min(unlike) + age.min(3), reason, meant);
        }
        for &(meant, kind) in names.iter().filter(|_| !is_short && qualifier.is_empty()) {
            let expected =
                if written.starts_with(char::is_uppercase) { SymbolKind::Signature } else { SymbolKind::Field };
            if kind == expected {
                let cost = 44 - (12.0 * strsim::jaro(written, meant)) as Cost;
                rename(self, cost, format!("nothing is called `{written}`, and `{meant}` has a type that fits"), meant);
            }
        }
        // `a / b` is read as one qualified name.
        for index in self.tokens_of(self.error) {
            self.confuse(index, 0);
        }
        if let Some(before) = index.checked_sub(1).filter(|_| written == "of") {
            self.confuse(before, 0);
        }
        self.boolean(written, &Vec::from_iter(places.iter().map(|span| span.range())));
        self.declare_signature(written);
        self.split(written, &names);
        match binder {
            Some(binder) => self.widen(binder, written),
            None if is_short => self.quantify(written, &names),
            None => {}
        }
        self.open_library(written);
    }

    /// A name that is declared and never used, beside a similar one that is used often, is the one to correct. Gives
    /// what that adds to the cost of correcting the uses instead.
    fn misspelt_declaration(&mut self, written: &str, declared: &str, cost: Cost, whole: &Sources) -> Cost {
        let is_settled = places(whole, declared).nth(1).is_some() || places(whole, written).nth(1).is_none();
        let place =
            places(&self.rejection.sources, declared).next().filter(|_| !is_settled && !KEYWORDS.contains(&declared));
        let Some(span) = place.filter(|span| self.model.role(span.file) != Role::Library) else { return 0 };
        let reason = format!("`{declared}` is declared, but every use says `{written}`");
        self.guess(cost, reason, [Edit { span, replacement: written.to_owned() }]);
        12
    }

    /// Two words that have run together, as in `nlink` and `noTrash`.
    fn split(&mut self, written: &str, names: &[(&str, SymbolKind)]) {
        let start = self.error.start as usize;
        let variables = self.variables(self.token_at(self.error.start));
        let is_known = |word: &str| variables.contains(&word) || names.iter().any(|&(name, _)| name == word);
        for (at, _) in written.char_indices().skip(1) {
            let (first, second) = written.split_at(at);
            let (gap, lacks) = match [first, second].map(|word| (is_known(word), KEYWORDS.contains(&word))) {
                [(true, _), (true, _)] => (".", "a `.`"),
                [(true, _) | (_, true), (true, _) | (_, true)] => (" ", "a space"),
                _ => continue,
            };
            self.guess(
                5,
                format!("{lacks} is missing between `{first}` and `{second}`"),
                [self.insert(start + at, gap)],
            );
        }
    }

    /// The last quantifier or `let` that declares the name and ends before the error.
    fn binder_of(&self, name: &str) -> Option<NodeId> {
        let model = self.model;
        let ast = &self.model.ast;
        let declares = |&child: &NodeId| model.declared_by(child).iter().any(|ident| ident.text == name);
        let nodes = ast.subtree(model.paragraph_of(model.node_around(self.error)?));
        nodes.filter(|&node| ast[node].span.end <= self.error.start && ast[node].children.iter().any(declares)).last()
    }

    /// Lets a quantifier's body run on as far as the error.
    fn widen(&mut self, binder: NodeId, name: &str) {
        let tokens = self.tokens_of(self.model.ast[binder].span);
        let reason = format!("the body in which `{name}` is declared ends before this");
        let before = tokens.start.saturating_sub(1);
        let after = tokens.end;
        if [self.text(before), self.text(after)] == ["(", ")"] {
            return self.guess(20, reason, [self.replace_token(before, ""), self.replace_token(after, "")]);
        }
        let reason = format!("{reason}, since a body after `|` is one formula");
        let (and, implies) = if self.starts_line(after) { (18, 26) } else { (22, 19) };
        self.guess(and, &reason, [self.insert_before(after, "and")]);
        self.guess(implies, reason, [self.insert_before(after, "implies")]);
    }

    /// Declares the variable at the start of its line.
    fn quantify(&mut self, name: &str, names: &[(&str, SymbolKind)]) {
        let ast = &self.model.ast;
        let is_block = |node: NodeId| matches!(ast[node].kind, Kind::Body | Kind::List(List::Block));
        let mut above = self.model.node_around(self.error).into_iter().flat_map(|node| ast.ancestors(node));
        let Some(line) = above.find(|&node| ast[node].parent.is_some_and(is_block)) else { return };
        for (sig, _) in names.iter().filter(|(_, kind)| *kind == SymbolKind::Signature) {
            let cost = if sig.to_lowercase().starts_with(name.trim_end_matches(char::is_numeric)) { 34 } else { 40 };
            let edit = self.insert(ast[line].span.start as usize, &format!("all {name}: {sig} | "));
            self.guess(cost, format!("no quantifier declares `{name}`"), [edit]);
        }
    }

    fn open_library(&mut self, name: &str) {
        for (path, _) in LIBRARIES.iter().filter(|(_, names)| names.contains(&name)) {
            let Some(edit) = self.open(path) else { continue };
            self.guess(12, format!("`{name}` comes from `{path}`, which is not opened"), [edit]);
        }
    }

    /// A new `open` line, before the first paragraph.
    pub fn open(&self, module: &str) -> Option<Edit> {
        let ast = &self.model.ast;
        let paragraphs = &ast[self.model.file(self.file).root].children;
        let first = *paragraphs.iter().find(|&&node| !matches!(ast[node].kind, Kind::Module(_)))?;
        let span = Span { end: ast[first].span.start, ..ast[first].span };
        Some(Edit { span, replacement: format!("open {module}\n") })
    }
}
