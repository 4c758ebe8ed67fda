"""Grammars of harmless scripts: reading them, deriving a script from a seed, and shrinking it.

A rule starts at the left margin with `name =`, and goes on over indented lines. A new line or ` ¦ ` parts its
alternatives, of which the first must be the simplest. Within one, `«name»` stands for a rule, `«name?»` for it or
nothing, `«name*»` for up to three of it, `⏎` for a newline, `␣` for a space at either end, and `∅` for nothing.
"""

import random
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent / "grammars"
GLYPHS = str.maketrans({"⏎": "\n", "␣": " ", "∅": ""})
# From this depth in one rule, a derivation takes the simplest alternative.
DEEPEST_RECURSION = 3

# Literal text and rule names by turns, starting and ending with text.
Alternative = list[str]


class Tree(NamedTuple):
    """One derivation of a rule."""

    rule: str
    alternative: Alternative
    children: tuple["Tree", ...]

    def text(self) -> str:
        pieces = self.alternative.copy()
        pieces[1::2] = [child.text() for child in self.children]
        return "".join(pieces)

    def descendants(self) -> Iterator["Tree"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def topics(folder: str = "") -> list[str]:
    paths = (FOLDER / folder).glob("*.grammar")
    return sorted(str(path.relative_to(FOLDER).with_suffix("")) for path in paths if path.stem != "common")


class Grammar:
    """The rules of one topic, on top of the common ones."""

    def __init__(self, topic: str) -> None:
        self.rules: dict[str, list[Alternative]] = {}
        for name in ("common", topic):
            self._read((FOLDER / f"{name}.grammar").read_text(encoding="utf-8"))
        used = {name for rule in self.rules.values() for alternative in rule for name in alternative[1::2]}
        for name in used - self.rules.keys():
            base = name.rstrip("?*")
            if base not in self.rules:
                raise ValueError(f"{topic}: no rule is named {base}")
            counts = (0, 1) if name.endswith("?") else (0, 1, 1, 2, 2, 3)
            self.rules[name] = [[""] + [base, ""] * count for count in counts]

    def _read(self, source: str) -> None:
        rule: list[Alternative] = []
        for line in source.splitlines():
            if line.startswith("#"):
                continue
            heading = re.match(r"([\w-]+) =", line)
            if heading:
                rule = self.rules[heading[1]] = []
            body = line[heading.end() if heading else 0 :].strip()
            rule.extend(re.split(r"«(.+?)»", text.translate(GLYPHS)) for text in body.split(" ¦ ") if text)

    def derive(self, chance: random.Random | None, rule: str = "script", within: tuple[str, ...] = ()) -> Tree:
        """A random derivation, or without `chance` the simplest."""
        if within.count(rule) >= DEEPEST_RECURSION:
            chance = None
        alternative = chance.choice(self.rules[rule]) if chance else self.rules[rule][0]
        within += (rule,)
        return Tree(rule, alternative, tuple(self.derive(chance, name, within) for name in alternative[1::2]))

    def shrink(self, tree: Tree, still_fails: Callable[[str], bool]) -> Tree:
        """The smallest tree found whose script still fails."""
        while True:
            smaller = self._shrink_once(tree, lambda whole: still_fails(whole.text()))
            if smaller == tree:
                return tree
            tree = smaller

    def _shrink_once(self, tree: Tree, fails_with: Callable[[Tree], bool]) -> Tree:
        simplest = self.derive(None, tree.rule)
        if tree == simplest:
            return tree
        inner = sorted((node for node in tree.descendants() if node.rule == tree.rule), key=lambda n: len(n.text()))
        for candidate in [simplest, *inner, *self._without_one_repeat(tree)]:
            if fails_with(candidate):
                return self._shrink_once(candidate, fails_with)
        for index in range(len(tree.children)):

            def with_child(child: Tree, index: int = index, parent: Tree = tree) -> Tree:
                return parent._replace(children=(*parent.children[:index], child, *parent.children[index + 1 :]))

            tree = with_child(self._shrink_once(tree.children[index], lambda child: fails_with(with_child(child))))
        return tree

    @staticmethod
    def _without_one_repeat(tree: Tree) -> Iterator[Tree]:
        if tree.rule.endswith("*"):
            for index in range(len(tree.children)):
                yield Tree(tree.rule, tree.alternative[2:], tree.children[:index] + tree.children[index + 1 :])
