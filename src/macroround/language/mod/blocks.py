"""Declarations, and the blocks `model`, `steady_state_model`, `initval` and `shocks`."""

from __future__ import annotations

import math
import re

from macroround.language.mod.draft import Draft, assignment
from macroround.language.mod.expressions import parse
from macroround.language.mod.model import Equation, Parameter, Symbol
from macroround.language.mod.text import Text
from macroround.language.tree import Expr, Variable, shift

# Options of `model` that only choose how Dynare computes.
_HARMLESS = "use_dll block bytecode cutoff mfs no_static parallel_local_files balanced_growth_test_tol"


def allow(options: dict[str, Text], allowed: str, command: str) -> None:
    for key, value in options.items():
        if key not in allowed.split():
            raise value.fault(f"the option '{key}' of {command} is not supported")


def declare(draft: Draft, kind: str, text: Text) -> None:
    options, rest = text.bracket()
    allow(options.settings(), "", kind)
    while rest:
        start = rest
        name, rest = rest.word()
        if not name:
            raise rest.fault(f"unexpected '{str(rest)[0]}' among the names of {kind}; is a ';' missing?")
        if name in ("var", "varexo", "parameters", "model"):
            raise start.fault(f"a ';' is missing before '{name}'")
        if draft.kind(name) not in ("", kind):
            raise start.fault(f"'{name}' is declared twice, by {draft.kind(name)} and by {kind}")
        if name in ("exp", "log", "steady_state"):
            raise start.fault(f"'{name}' is a function and cannot be declared")
        tex = re.match(r"\$([^$]*)\$", str(rest))
        labels, rest = rest.part(tex.end() if tex else 0).bracket()
        long_name = str(labels.settings().get("long_name", ""))[1:-1]
        draft.symbols.setdefault(name, Symbol(name, kind, tex[1] if tex else "", long_name, start.where()))
        rest = rest.part(str(rest).startswith(","))


def model(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, f"linear {_HARMLESS}", "model")
    draft.linear |= "linear" in options

    def resolve(name: str, lag: int) -> Expr:
        if name in draft.locals:
            return shift(draft.locals[name], lag)
        if name not in draft.symbols:
            raise ValueError(draft.undeclared(name))
        return Parameter(name) if draft.kind(name) == "parameters" else Variable(name, lag)

    for text in body:
        declared = draft.symbols.keys() | draft.locals.keys()
        if str(text).startswith("#"):
            name, right = assignment(text.part(1))
            if name in declared:
                raise text.fault(f"the local variable '{name}' has a name that is already in use")
            draft.locals[name] = parse(right, resolve, declared)
            continue
        tags: dict[str, str] = {}
        while str(text).startswith("["):
            inside, text = text.bracket("[")
            tags |= {key: str(value)[1:-1] for key, value in inside.settings().items()}
        for tag in ("mcp", "bind", "relax"):
            if tag in tags:
                raise text.fault(
                    f"the tag '{tag}' makes an occasionally binding constraint, which is not supported"
                )
        draft.equations.append(Equation(parse(text, resolve, declared, equation=True), tags, text.where()))


def steady_state_model(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "", "steady_state_model")
    assigned = draft.steady_state = draft.steady_state or {}

    def resolve(name: str, lag: int) -> Expr:
        if lag:
            raise ValueError(f"'{name}' cannot have a lead or lag in steady_state_model")
        if name in assigned:
            return assigned[name]
        if draft.kind(name) == "parameters":
            return Parameter(name)
        if draft.kind(name) == "varexo":
            return Variable(name, 0)
        raise ValueError(f"'{name}' is used before steady_state_model gives it a value")

    for text in body:
        if str(text).startswith("["):
            raise text.fault("a call of a MATLAB function in steady_state_model is not supported")
        name, right = assignment(text)
        if name in draft.symbols:
            draft.require(name, text, "var", "parameters")
        assigned[name] = parse(right, resolve, draft.symbols.keys() | assigned.keys())


def initval(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "all_values_required", "initval")
    zeros = {name: 0.0 for name in draft.symbols if draft.kind(name) != "parameters"}
    draft.initval = {}
    for text in body:
        name, right = assignment(text)
        draft.initval[draft.require(name, text, "var", "varexo")] = draft.number(right, zeros | draft.initval)


def shocks(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "overwrite", "shocks")
    if "overwrite" in options:
        draft.values = {name: v for name, v in draft.values.items() if draft.kind(name) == "parameters"}
    waiting: tuple[str, Text] | None = None
    for text in body:
        word, rest = text.word()
        word, (left, *right) = word.lower(), rest.split("=")
        if word in ("periods", "values"):
            raise text.fault(f"deterministic shocks ('{word}') are not supported")
        if waiting and word == "stderr":
            draft.values[waiting[0]], waiting = abs(draft.number(rest)), None
            continue
        if waiting or word not in ("var", "corr") or len(right) > 1:
            raise text.fault(
                "write var e; stderr s;  var e = variance;  var a, b = covariance;  or corr a, b = r;"
            )
        names = draft.listed(left, "varexo", "var")
        if word == "var" and len(names) == 1 and not right:
            waiting = names[0], text
            continue
        if not right:
            raise text.fault("'=' and a value are missing")
        value = draft.number(right[0])
        if word == "var" and len(names) == 1:
            if value < 0:
                raise text.fault(f"the variance of '{names[0]}' is negative")
            draft.values[names[0]] = math.sqrt(value)
        else:
            draft.values.pop(draft.pair("cov" if word == "corr" else "corr", names, text), None)
            draft.values[draft.pair("corr" if word == "corr" else "cov", names, text)] = value
    if waiting:
        raise waiting[1].fault(f"'{waiting[0]}' has no stderr")
