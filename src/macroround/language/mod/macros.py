"""The macro processor: `@#define`, `@#if`, `@#for`, `@#include` and `@{...}`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from macroround.errors import Location, ModelError
from macroround.language.mod.macro_values import macro_text, macro_value
from macroround.language.mod.text import NAME, Line, read_lines

MAX_STEPS = 500_000
MAX_DEPTH = 50

_DIRECTIVE = re.compile(r"\s*@#\s*(\w*)\s*(.*?)\s*$")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}


def expand_macros(path: Path) -> list[Line]:
    expansion = _Expansion(path.parent)
    expansion.run(read_lines(path), 0)
    return expansion.lines or [("", Location(path, 1))]


def _directive(line: str) -> tuple[str | None, str]:
    match = _DIRECTIVE.match(line)
    return (match[1].lower(), match[2]) if match else (None, "")


def _branches(lines: Sequence[Line], first: int) -> list[int]:
    """The lines of the directive at `first`, of its `elseif` and `else`, and of its end."""
    opened, cuts = [], [first]
    for index in range(first, len(lines)):
        word = _directive(lines[index][0])[0]
        if word in _CLOSERS:
            opened.append(_CLOSERS[word])
        elif word in ("else", "elseif") and opened == ["endif"]:
            cuts.append(index)
        elif word in _CLOSERS.values():
            if word != (wanted := opened.pop()):
                raise ModelError(f"@#{word} stands where @#{wanted} is needed", lines[index][1])
            if not opened:
                return [*cuts, index]
    raise ModelError(f"this directive has no @#{opened[0]}", lines[first][1])


class _Expansion:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.defined: dict[str, Any] = {}
        self.lines: list[Line] = []
        self.steps = 0

    def value(self, text: str, where: Location) -> Any:
        try:
            return macro_value(text, self.defined)
        except ValueError as error:
            raise ModelError(f"in the macro expression '{text}': {error}", where) from None

    def run(self, lines: Sequence[Line], depth: int) -> None:
        index = 0
        while index < len(lines):
            line, where = lines[index]
            self.steps += 1
            if self.steps > MAX_STEPS or depth > MAX_DEPTH:
                raise ModelError("the macros do not end; does a file include itself?", where)
            word, rest = _directive(line)
            if word is None:
                self.emit(line, where)
            elif word in _CLOSERS:
                cuts = _branches(lines, index)
                (self.loop if word == "for" else self.choose)(lines, cuts, depth + 1)
                index = cuts[-1]
            else:
                while rest.endswith("\\\\") and index + 1 < len(lines):
                    index += 1
                    rest = rest[:-2] + lines[index][0].rstrip()
                self.simple(word, rest, where, depth)
            index += 1

    def emit(self, line: str, where: Location) -> None:
        line = re.sub(r"@\{([^}]*)\}", lambda match: macro_text(self.value(match[1], where)), line)
        self.lines.append((line, where))

    def simple(self, word: str, rest: str, where: Location, depth: int) -> None:
        if word == "define":
            match = re.fullmatch(rf"({NAME})\s*(?:=(.*))?", rest)
            if not match:
                raise ModelError("write @#define name = value; macro functions are not supported", where)
            self.defined[match[1]] = self.value(match[2] or "true", where)
        elif word == "include":
            path = self.folder / str(self.value(rest, where))
            if not path.is_file():
                raise ModelError(f"the included file {path} is missing", where)
            self.run(read_lines(path), depth + 1)
        elif word == "error":
            raise ModelError(f"@#error: {macro_text(self.value(rest, where))}", where)
        elif word in ("else", "elseif", "endif", "endfor"):
            raise ModelError(f"@#{word} belongs to no open directive", where)
        elif word not in ("echo", "echomacrovars"):
            raise ModelError(f"@#{word} is not supported", where)

    def choose(self, lines: Sequence[Line], cuts: list[int], depth: int) -> None:
        for first, last in pairwise(cuts):
            word, rest = _directive(lines[first][0])
            if word in ("ifdef", "ifndef"):
                defined = self.value(f"defined({rest.partition('//')[0]})", lines[first][1])
                holds = defined == (word == "ifdef")
            else:
                holds = word == "else" or self.value(rest, lines[first][1])
            if holds:
                self.run(lines[first + 1 : last], depth)
                return

    def loop(self, lines: Sequence[Line], cuts: list[int], depth: int) -> None:
        line, where = lines[cuts[0]]
        match = re.fullmatch(rf"({NAME})\s+in\b(.*?)(?:\bwhen\b(.*))?", _directive(line)[1])
        items = self.value(match[2], where) if match else None
        if not match or not isinstance(items, list):
            raise ModelError("write @#for name in list", where)
        for item in items:
            self.defined[match[1]] = item
            if not match[3] or self.value(match[3], where):
                self.run(lines[cuts[0] + 1 : cuts[-1]], depth)
