"""Read a `.mod` file.

A file is a script that may change its model as it goes. The model is taken as it stands at the first
`estimation`; without one, at the first `stoch_simul` after `varobs` and the priors, or at the end.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from macroround.errors import ModelError, listing
from macroround.language.mod import blocks, estimation
from macroround.language.mod.draft import Draft, assignment
from macroround.language.mod.macros import expand_macros
from macroround.language.mod.matlab import native
from macroround.language.mod.model import ModFile, Options
from macroround.language.mod.text import NAME, Line, Text
from macroround.language.tree import Variable, rewrite

_BLOCKS: dict[str, Callable[[Draft, dict[str, Text], list[Text]], None]] = {
    "model": blocks.model,
    "steady_state_model": blocks.steady_state_model,
    "initval": blocks.initval,
    "shocks": blocks.shocks,
    "estimated_params": estimation.estimated_params,
    "estimated_params_init": estimation.estimated_params_init,
    "estimated_params_bounds": estimation.estimated_params_bounds,
}
_PASSIVE_BLOCKS = ("shock_groups", "conditional_forecast_paths", "homotopy_setup", "epilogue", "histval")
_DECLARATIONS = ("var", "varexo", "parameters")
_COMMANDS = ("varobs", "predetermined_variables", "estimation", "stoch_simul", "steady", "verbatim")
_PASSIVE = """check resid model_info model_diagnostics identification dynare_sensitivity shock_decomposition
    realtime_shock_decomposition plot_shock_decomposition initial_condition_decomposition forecast rplot
    conditional_forecast plot_conditional_forecast calib_smoother prior_function posterior_function dynatype
    dynasave save_params_and_steady_state collect_latex_files generate_trace_plots set_dynare_seed
    model_local_variable print_bytecode_dynamic_model print_bytecode_static_model set_time""".split()  # noqa: SIM905
_REFUSED = {
    "optimal policy": "ramsey_model ramsey_policy ramsey_constraints discretionary_policy planner_objective osr",
    "perfect-foresight simulation": "endval simul perfect_foresight_setup perfect_foresight_solver extended_path "
    "mshocks varexo_det",
    "trends": "observation_trends deterministic_trends trend_var log_trend_var unit_root_vars",
    "occasionally binding constraints": "occbin_constraints occbin_setup",
    "values or functions from other files": "load_params_and_steady_state initval_file external_function",
    "this kind of estimation": "method_of_moments heteroskedastic_shocks filter_initial_state moment_calibration "
    "irf_calibration dsample",
}
_NEEDED = re.compile(r"(?:^|;)\s*(?:(estimation)\s*[(;]|varobs\b|estimated_params)", re.I | re.MULTILINE)


def read_mod(path: Path | str) -> ModFile:
    path = Path(path)
    lines = expand_macros(path)
    if (script := path.with_name(f"{path.stem}_steadystate.m")).exists():
        raise ModelError(f"{script.name} gives the steady state in MATLAB code; use steady_state_model", path)
    return parse_mod(lines, path)


def parse_mod(lines: Sequence[Line], path: Path) -> ModFile:
    """From lines whose macros are expanded."""
    rest = Text.without_comments(lines).part()
    needed = list(_NEEDED.finditer(rest.whole))
    earliest = math.inf if any(m[1] for m in needed) else max((m.end() for m in needed), default=0)
    draft = Draft()
    while rest:
        word, after = rest.word()
        start, rest = rest, _statement(draft, word, rest, after)
        if word.lower() == "estimation" or (word.lower() == "stoch_simul" and start.start >= earliest):
            if rest:
                draft.notes.append(f"not run: all that follows {word} on line {start.where().line}")
            break
    return _finish(draft, path)


def _statement(draft: Draft, word: str, start: Text, after: Text) -> Text:
    key = word.lower()
    assigns = after.whole.startswith("=", after.start) and not after.whole.startswith("==", after.start)
    if assigns and word not in draft.symbols:
        return native(draft, start)
    if not assigns:
        for subject, words in _REFUSED.items():
            if key in words.split():
                raise start.fault(f"'{word}' is not supported ({subject})")
        passive = key in _PASSIVE or key.startswith("write_latex_")
        if passive or key in _PASSIVE_BLOCKS:
            draft.passed.setdefault(key, start.where().line)
            rest = after.statement()[1]
            return rest if passive else _body(start, rest)[1]
        if key not in (*_BLOCKS, *_DECLARATIONS, *_COMMANDS):
            return native(draft, start)
    if draft.nesting and key not in ("stoch_simul", "steady", "verbatim"):
        raise start.fault(f"'{word}' stands inside a MATLAB loop or condition, which is not run")
    text, rest = after.statement()
    if assigns:
        name, right = assignment(start.statement()[0])
        draft.values[draft.require(name, start, "parameters")] = draft.number(right)
        used = set(re.findall(NAME, str(right)))
        draft.sources[name] = used.union(*(draft.sources.get(other, ()) for other in used))
    elif key in _DECLARATIONS:
        blocks.declare(draft, key, text)
    elif key in _BLOCKS:
        options, extra = text.bracket()
        if extra:
            raise start.fault(f"a ';' is missing after '{word}'")
        body, rest = _body(start, rest)
        _BLOCKS[key](draft, options.settings(), body)
    elif key == "verbatim":
        rest = _verbatim(draft, start, rest)
    else:
        _command(draft, key, text)
    return rest


def _body(start: Text, rest: Text) -> tuple[list[Text], Text]:
    body: list[Text] = []
    while ";" in str(rest):
        text, rest = rest.statement()
        if str(text).lower() == "end":
            return body, rest
        if re.search(r"\send$", str(text), re.IGNORECASE):
            raise text.fault("this statement does not end with ';'")
        if text:
            body.append(text)
    raise start.fault(f"'{start.word()[0]}' has no 'end;'")


def _verbatim(draft: Draft, start: Text, rest: Text) -> Text:
    end = re.search(r"^\s*end\s*;", str(rest), re.MULTILINE)
    if not end:
        raise start.fault("'verbatim' has no 'end;'")
    code = rest.part(0, end.start())
    while code:
        code = native(draft, code)
    return rest.part(end.end())


def _command(draft: Draft, key: str, text: Text) -> None:
    if key == "varobs":
        draft.observed += [
            name for name in dict.fromkeys(draft.listed(text, "var")) if name not in draft.observed
        ]
        return
    if key == "predetermined_variables":
        draft.predetermined.update(draft.listed(text, "var"))
        return
    options = text.bracket()[0].settings()
    if key == "estimation":
        estimation.estimation_options(draft, options)
    elif key == "steady":
        draft.options |= {"nocheck": True} if "nocheck" in options else {}
    else:  # in Dynare, these options of stoch_simul stay in force afterwards
        if "partial_information" in options:
            raise text.fault("the option 'partial_information' of stoch_simul is not supported")
        kept: dict[str, Text] = {
            name: options[name] for name in ("loglinear", "qz_criterium", "irf") if name in options
        }
        estimation.estimation_options(draft, kept)
        draft.passed.setdefault(key, text.where().line)
        if str(options.get("order", "1")) != "1":
            draft.notes.append(
                f"stoch_simul asks for order={options['order']}; all results here are of first order"
            )


def _finish(draft: Draft, path: Path) -> ModFile:
    variables = [name for name in draft.symbols if draft.kind(name) == "var"]
    if not draft.equations:
        raise ModelError("has no model block", path)
    for skipped in ("static", "dynamic"):
        count = sum(skipped not in equation.tags for equation in draft.equations)
        if count != len(variables):
            raise ModelError(f"has {count} equations for {len(variables)} endogenous variables", path)
    random = (name.split()[-1].split(",") for name in (*draft.values, *draft.estimated))
    if unobserved := {n for names in random for n in names if draft.kind(n) == "var"} - set(draft.observed):
        raise ModelError(
            f"gives a measurement error to {listing(sorted(unobserved))}, which is not in varobs", path
        )
    estimated = list(draft.estimated.values())
    if draft.options.pop("use_calibration", False):
        estimated = [
            replace(line, start=draft.values.get(line.name, math.nan)) if math.isnan(line.start) else line
            for line in estimated
        ]
    equations = [
        replace(
            equation,
            residual=rewrite(
                equation.residual,
                lambda node: (
                    Variable(node.name, node.lag + 1)
                    if isinstance(node, Variable) and node.name in draft.predetermined
                    else node
                ),
            ),
        )
        for equation in draft.equations
    ]
    stale = (
        n for n, used in draft.sources.items() if n not in draft.estimated and used & draft.estimated.keys()
    )
    if names := listing(name for name in stale if name not in (draft.steady_state or ())):
        draft.notes.append(
            f"{names}: computed once, so not following the estimated parameters; use # in the model"
        )
    if draft.passed:
        draft.notes.append(
            "passed over: " + ", ".join(f"{key} (line {line})" for key, line in draft.passed.items())
        )
    steady = draft.steady_state and {n: node for n, node in draft.steady_state.items() if n in draft.symbols}
    return ModFile(
        *(path, draft.symbols, tuple(equations), draft.linear, draft.values, steady, draft.initval),
        *(tuple(estimated), tuple(draft.observed), Options(**draft.options), tuple(draft.notes)),
    )
