//! Words and marks that are written in place of one another. A new confusion takes a row here.

use super::Cost;
use super::site::Site;
use crate::syntax::look_alike;

/// What is written, what may be meant, the cost and the misunderstanding.
type Confusion = (&'static [&'static str], &'static str, Cost, &'static str);

const BAR: &str = "`|` stands between a quantifier's declarations and its body";
const COLON: &str = "a declaration is a name, a colon and a set";
const ONE_BAR: &str = "`|` only starts a quantifier's body; it joins neither formulas nor sets";
const SETS: &str = "`and` and `or` join formulas; sets are joined by `&` and `+`";
const FORMULAS: &str = "`&` and `+` join sets; formulas are joined by `and` and `or`";
const NO: &str = "`no` says that a set is empty, and `not` negates a formula";
const COMMON: &str = "`no` and `some` take a set, such as what two sets have in common; `in` makes a formula";
const IN: &str = "`in` says that one set lies within another";
const JOIN: &str = "`.` follows a relation, and `->` makes a pair";
const ONE_MULTIPLICITY: &str = "a declaration has one multiplicity, and `set` allows any number of atoms, or none";
const FOREIGN: &str = "Alloy spells this differently";

const CONFUSIONS: &[Confusion] = &[
    (&[","], "|", 10, BAR),
    (&[":", "||", ";", "::", "."], "|", 12, BAR),
    (&["=>", "implies", "and", "&&", "->", "such", "where"], "|", 22, BAR),
    (&["|", ";"], ",", 11, "declarations are separated by commas"),
    (&["and", "&&", "&"], ",", 21, "declarations are separated by commas"),
    (&["in", ".", "=", ";", "::", "|"], ":", 12, COLON),
    (&[":"], "in", 16, "`:` declares a variable, and `in` says that one set lies within another"),
    (&[":", ":="], "=", 18, "`let` gives a name its value with `=`"),
    (&["|"], "or", 17, ONE_BAR),
    (&["|"], "+", 18, ONE_BAR),
    (&["|"], "implies", 18, ONE_BAR),
    (&["|"], "and", 19, ONE_BAR),
    (&[","], "and", 19, "formulas are joined by `and`, not by commas"),
    (&[","], "+", 21, "sets are joined by `+`, not by commas"),
    (&[","], "->", 22, "a pair is written `a->b`"),
    (&["and", "&&"], "&", 14, SETS),
    (&["or", "||"], "+", 14, SETS),
    (&["and", "&&"], "+", 23, SETS),
    (&["&"], "and", 10, FORMULAS),
    (&["+"], "or", 13, FORMULAS),
    (&["+"], "and", 18, FORMULAS),
    (&["not", "!"], "no", 10, NO),
    (&["no"], "not", 15, NO),
    (&["none"], "no", 6, "`none` is the empty set, and `no` says that a set is empty"),
    (&["no"], "none", 16, "`none` is the empty set, and `no` says that a set is empty"),
    (&["~", "-"], "not", 22, "a formula is negated by `not`"),
    (&["in"], "&", 12, COMMON),
    (&["in"], ".", 14, COMMON),
    (&["some", "one", "all", "set"], "", 22, "this is a formula already, or needs no multiplicity"),
    (&["all"], "some", 26, "`all` needs a variable and a body; `some` can stand before a set"),
    (&["->"], "=>", 10, "`->` makes pairs; implication is `=>`"),
    (&["=>", ">", "-"], "->", 20, "a pair is written `a->b`"),
    (&[">=", "<="], "=>", 14, "implication is `=>`"),
    (&["=>"], ">=", 16, "`=>` is implication; at least is `>=`"),
    (&["="], "iff", 12, "`=` compares sets; formulas are compared with `iff`"),
    (&["iff", "<=>"], "=", 14, "`iff` compares formulas; sets are compared with `=`"),
    (&["implies", "=>"], "in", 24, IN),
    (&["extends", "is", "int"], "in", 10, IN),
    (&["."], "&", 25, "two sets cannot be joined; `&` gives what they have in common"),
    (&["."], "in", 27, IN),
    (&["."], "->", 24, JOIN),
    (&["->"], ".", 24, JOIN),
    (&["&"], "<:", 26, "`&` needs equal arities; `<:` restricts a relation to a set"),
    (&["&"], ":>", 26, "`&` needs equal arities; `:>` restricts a relation to a set"),
    (&["<:"], ":>", 18, "the set stands on the left of `<:`, and on the right of `:>`"),
    (&[":>"], "<:", 18, "the set stands on the left of `<:`, and on the right of `:>`"),
    (&["^", "*", "~"], "", 28, "`^`, `*` and `~` go before a binary relation"),
    (&["^", "/\\"], "and", 20, FOREIGN),
    (&["\\/"], "or", 8, FOREIGN),
    (&["\\"], "-", 10, FOREIGN),
    (&["=="], "=", 3, "equality is a single `=`"),
    (&["=!", "<>", "/=", "=/="], "!=", 4, FOREIGN),
    (&["<->"], "<=>", 4, FOREIGN),
    (&["==>"], "=>", 4, FOREIGN),
    (&["then"], "implies", 8, "Alloy writes `a implies b else c`, with no `if` or `then`"),
    (&["if"], "", 8, "Alloy writes `a implies b else c`, with no `if` or `then`"),
    (&["exists", "exist", "any"], "some", 8, FOREIGN),
    (&["forall", "every", "each"], "all", 8, FOREIGN),
    (&["empty", "null", "nil", "nothing", "Empty", "None"], "none", 8, "the empty set is `none`"),
    (&["true", "True"], "no none", 22, "Alloy has no `true`; `no none` always holds"),
    (&["false", "False"], "some none", 22, "Alloy has no `false`; `some none` never holds"),
    (&["never"], "always not", 10, FOREIGN),
    (&["next"], "after", 14, "`after` speaks of the next state"),
    (&["self"], "this", 8, FOREIGN),
    (&["Integer", "integer", "int"], "Int", 10, "the signature of integers is `Int`"),
    (
        &["Float", "float", "Real", "Double", "double", "Number", "Nat", "Long"],
        "Int",
        16,
        "Alloy's only numbers are `Int`",
    ),
    (&["string", "Str"], "String", 4, "the signature of strings is `String`"),
    (&[";"], "{}", 12, "a signature needs braces, even if they are empty"),
    (&[":"], "extends", 14, "a signature's parent follows `extends`"),
    (&["predicate"], "pred", 4, FOREIGN),
    (&["function"], "fun", 4, FOREIGN),
    (&["signature"], "sig", 4, FOREIGN),
    (&["assertion"], "assert", 4, FOREIGN),
    (&["import"], "open", 4, FOREIGN),
];

/// Two tokens, what they may stand for, and the misunderstanding.
const PAIRS: &[([&str; 2], &str, &str)] = &[
    (["in", "not"], "not in", "`not` goes before `in`"),
    (["no", "in"], "not in", NO),
    (["is", "in"], "in", IN),
    (["is", "not"], "not in", IN),
    (["for", "all"], "all", FOREIGN),
    (["-", ">"], "->", "an operator has no space in it"),
    (["=", ">"], "=>", "an operator has no space in it"),
    (["lone", "set"], "set", ONE_MULTIPLICITY),
    (["one", "set"], "set", ONE_MULTIPLICITY),
    (["some", "set"], "some", ONE_MULTIPLICITY),
    (["set", "lone"], "set", ONE_MULTIPLICITY),
    (["set", "one"], "set", ONE_MULTIPLICITY),
    (["set", "some"], "some", ONE_MULTIPLICITY),
    (["lone", "one"], "lone", ONE_MULTIPLICITY),
    (["one", "lone"], "lone", ONE_MULTIPLICITY),
    (["lone", "seq"], "seq", ONE_MULTIPLICITY),
    (["one", "seq"], "seq", ONE_MULTIPLICITY),
    (["set", "of"], "set", FOREIGN),
    (["seq", "of"], "seq", FOREIGN),
    (["one", "of"], "one", FOREIGN),
    (["else", "if"], "else", "Alloy writes `a implies b else c`, with no `if` or `then`"),
    (["{", "}"], "none", "the empty set is `none`"),
];

impl Site<'_> {
    /// Guesses that a token stands for another, at a cost on top of the usual.
    pub fn confuse(&mut self, index: usize, extra: Cost) {
        let written = self.text(index);
        let next = self.text(index + 1);
        for &(_, meant, cost, reason) in CONFUSIONS.iter().filter(|row| row.0.contains(&written)) {
            self.guess(cost + extra, reason, [self.replace_token(index, meant)]);
        }
        for &(_, meant, reason) in PAIRS.iter().filter(|row| row.0 == [written, next]) {
            let both = self.tokens[index].at.start..self.tokens[index + 1].at.end;
            self.guess(7 + extra, reason, [self.replace(both, meant)]);
        }
        self.translate(index, extra);
        if let Some((name, ascii)) = written.chars().next().and_then(look_alike) {
            self.guess(
                2,
                format!("`{written}` is {name}, which Alloy does not read"),
                [self.replace_token(index, ascii)],
            );
        }
        if next == "("
            && self.is_name(index)
            && let Some(close) = self.partner(index + 1)
        {
            let edits = [self.replace_token(index + 1, "["), self.replace_token(close, "]")];
            self.guess(9 + extra, "a call takes square brackets", edits);
        }
    }
}
