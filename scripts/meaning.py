"""Asks the Analyzer whether two texts of a model mean the same. It reads them without Assay, which is being judged."""

import re
from dataclasses import dataclass

from runners import Case, analyzer

TOKEN = re.compile(r"(?://|--)[^\n]*|/\*.*?\*/|[\w'\"/$]*[\w'\"$]|\S", re.DOTALL | re.ASCII)
KEYWORDS = {"module", "open", "sig", "enum", "let", "fact", "pred", "fun", "assert", "run", "check"}
QUALIFIERS = {"private", "abstract", "var", "one", "lone", "some"}
DEPTH = {"{": 1, "[": 1, "(": 1, "}": -1, "]": -1, ")": -1}


@dataclass(frozen=True)
class Token:
    word: str
    start: int
    end: int


def tokens_of(text: str) -> list[Token]:
    found = (Token(match[0], *match.span()) for match in TOKEN.finditer(text))
    return [token for token in found if not token.word.startswith(("//", "--", "/*"))]


@dataclass
class Paragraph:
    keyword: str
    tokens: list[Token]
    source: str

    def words(self) -> list[str]:
        return [token.word for token in self.tokens]

    def text(self, first: int, last: int) -> str:
        return self.source[self.tokens[first].start : self.tokens[last].end]

    def partner(self, bracket: int) -> int:
        """The index of the bracket that goes with one."""
        direction = DEPTH[self.tokens[bracket].word]
        depth = direction
        while depth != 0:
            bracket += direction
            depth += DEPTH.get(self.tokens[bracket].word, 0)
        return bracket

    def opening_brace(self) -> int:
        """That of the body."""
        return self.partner(max(index for index, word in enumerate(self.words()) if word == "}"))

    def heading(self) -> list[str]:
        return self.words()[: self.opening_brace()]

    def body(self) -> str:
        return self.text(self.opening_brace(), self.partner(self.opening_brace()))

    def heading_as_predicate(self, name: str) -> str:
        """`pred NAME` with the same receiver and parameters."""
        words = self.words()
        at = words.index(self.keyword) + 1
        receiver = ""
        if words[at + 1] == ".":
            receiver = f"{words[at]}."
            at += 2
        parameters = self.text(at + 1, self.partner(at + 1)) if words[at + 1] in ("[", "(") else ""
        return f"pred {receiver}{name}{parameters}"


def paragraphs_of(text: str) -> list[Paragraph]:
    """Without the commands."""
    paragraphs = [Paragraph("", [], text)]
    depth = 0
    for token in tokens_of(text):
        if depth == 0 and token.word in KEYWORDS:
            before = paragraphs[-1].tokens
            own = [token]
            while before and before[-1].word in QUALIFIERS:
                own.insert(0, before.pop())
            paragraphs.append(Paragraph(token.word, own, text))
        else:
            paragraphs[-1].tokens.append(token)
        depth += DEPTH.get(token.word, 0)
    return [paragraph for paragraph in paragraphs if paragraph.keyword not in ("", "run", "check")]


def scope_of(command: str) -> str:
    words = [token.word for token in tokens_of(command.rpartition("}")[2])]
    scope = " ".join(words[words.index("for") :]) if "for" in words else ""
    return scope.partition(" expect")[0].replace(" . . ", "..")


def counterclaims(host: str, guest: str, is_temporal: bool) -> list[tuple[str, str]] | None:
    """Predicates, by name, that have an instance in `host` if a paragraph of `guest` says something else there.

    It is None if a declaration, a heading or an assertion differs, since those are compared as text.
    """
    own = paragraphs_of(host)
    known = [paragraph.words() for paragraph in own]
    claims = []
    for index, other in enumerate(paragraphs_of(guest)):
        if other.words() in known:
            continue
        name = f"tellsApart{index}"
        if other.keyword == "fact":
            claims.append((name, f"pred {name} {{ not {other.body()} }}"))
            continue
        if other.keyword not in ("pred", "fun"):
            return None
        twin = next((it for it in own if it.keyword == other.keyword and it.heading() == other.heading()), None)
        if twin is None:
            return None
        if other.keyword == "pred":
            agree = f"{twin.body()} iff {other.body()}"
        else:
            agree = f"({twin.body()[1:-1]}) = ({other.body()[1:-1]})"
        always = "always" if is_temporal else ""
        claims.append((name, f"{other.heading_as_predicate(name)} {{ not {always} ({agree}) }}"))
    return claims


def mean_the_same(case: Case, one: str, other: str, scope: str) -> bool:
    """Whether no instance of either text, within the scope, tells a changed paragraph from the other's."""
    is_temporal = not case.is_legacy and any(token.word == "var" for token in tokens_of(one))
    texts = []
    counts = []
    for host, guest in ((one, other), (other, one)):
        claims = counterclaims(host, guest, is_temporal)
        if claims is None:
            return False
        if claims:
            lines = [paragraph.text(0, -1) for paragraph in paragraphs_of(host)]
            lines += [f"{predicate}\nrun {name} {scope}" for name, predicate in claims]
            texts.append((case, "\n".join(lines)))
            counts.append(len(claims))
    verdicts = [[command["verdict"] for command in commands] for commands in analyzer(texts)]
    return verdicts == [["unsat"] * count for count in counts]
