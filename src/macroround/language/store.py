"""An estimated system as JSON, so that a round can be solved again without estimating it."""

from __future__ import annotations

from dataclasses import astuple
from pathlib import Path
from typing import Any

import pandas as pd

from macroround.files import read_json, write_json
from macroround.language.model import Model
from macroround.language.moving_average import PastErrors
from macroround.language.parser import Source
from macroround.language.system import Relation, System
from macroround.language.tree import Calendar, Call, Coefficient, Expr, Number, Variable, walk
from macroround.periods import parse_period

_LEAVES: dict[str, Any] = {"Number": Number, "Variable": Variable, "Coefficient": Coefficient}


def write_system(system: System, path: Path) -> None:
    """`nodes` lists the expression tree, children first; other entries refer to nodes by position."""
    place = {node: number for number, node in enumerate(walk(*system.sides, *system.coefficients))}
    nodes = [_node_record(node, place) for node in place]
    relations = {
        name: {
            "text": relation.source.text,
            "left": place[relation.left],
            "right": place[relation.right],
            "stochastic": relation.stochastic,
            "auxiliary": relation.auxiliary,
        }
        for name, relation in system.relations.items()
    }
    record = {
        "frequency": system.frequency,
        "relations": relations,
        "coefficients": [[place[node], float(value)] for node, value in system.coefficients.items()],
        "past_errors": {name: _past_record(past) for name, past in system.past_errors.items()},
        "nodes": nodes,
    }
    write_json(record, path, indent=None)


def read_system(path: Path, model: Model) -> System:
    """Messages about the system point into `model`, from which it was estimated."""
    record = read_json(path)
    nodes: list[Expr] = []
    for kind, *fields in record["nodes"]:
        nodes.append(_node(kind, fields, nodes))
    relations = {}
    for name, entry in record["relations"].items():
        relations[name] = Relation(
            variable=name,
            left=nodes[entry["left"]],
            right=nodes[entry["right"]],
            source=model.equations[name].source if name in model.equations else Source(entry["text"]),
            stochastic=entry["stochastic"],
            auxiliary=entry["auxiliary"],
        )
    # Early rounds stored innovations instead. Their databanks give those again.
    past = {name: _past_errors(entry) for name, entry in record.get("past_errors", {}).items()}
    coefficients: dict[Any, float] = {nodes[number]: value for number, value in record["coefficients"]}
    return System(
        record["frequency"], relations, coefficients, past, model.spec.terminal, model.spec.require_stable
    )


def _node_record(node: Expr, place: dict[Expr, int]) -> list[Any]:
    if isinstance(node, Call):
        return ["Call", node.op, [place[arg] for arg in node.args]]
    return [type(node).__name__, *astuple(node)]


def _node(kind: str, fields: list[Any], earlier: list[Expr]) -> Expr:
    if kind == "Call":
        op, places = fields
        return Call(op, tuple(earlier[place] for place in places))
    if kind == "Calendar":
        function, arguments, lag = fields
        return Calendar(function, tuple(arguments), lag)
    return _LEAVES[kind](*fields)


def _past_record(past: PastErrors) -> dict[str, Any]:
    errors = {str(period): float(value) for period, value in past.errors.items()}
    return {"errors": errors, "sample_end": str(past.sample_end)}


def _past_errors(entry: dict[str, Any]) -> PastErrors:
    periods = pd.PeriodIndex([parse_period(text) for text in entry["errors"]])
    errors = pd.Series(list(entry["errors"].values()), periods, dtype=float)
    return PastErrors(errors, parse_period(entry["sample_end"]))
