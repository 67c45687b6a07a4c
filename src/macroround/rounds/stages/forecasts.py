"""The baseline and the scenarios, and what explains them."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from macroround.errors import during
from macroround.files import read_parquet, read_text, write_json
from macroround.forecast.assumptions import describe
from macroround.forecast.contributions import growth_contributions, term_contributions
from macroround.forecast.deviations import deviations, multipliers
from macroround.forecast.layers import judged, layer
from macroround.forecast.measures import tabulate
from macroround.forecast.scenario import Scenario
from macroround.forecast.simulation import fit_statistics, simulate_history
from macroround.forecast.stability import check_stability
from macroround.forecast.state import Forecast
from macroround.frames import to_table
from macroround.language.tree import variables
from macroround.periods import parse_span
from macroround.rounds.config import BASELINE, NO_JUDGEMENT, Part
from macroround.rounds.stored import FORMAT_VERSION, current_vintage


def make_forecasts(part: Part) -> None:
    vintage = current_vintage(part)
    plain = vintage.without_judgement()
    baseline = judged(plain, part.baseline)
    others = {NO_JUDGEMENT: plain} if part.baseline.changes else {}
    for name, scenario in part.scenarios.items():
        with during(f"in the scenario {name}"):
            others[name] = layer(baseline, scenario)
    forecasts = {BASELINE: baseline, **others}
    write_forecasts(part, forecasts, vintage.data)
    _write_each(part, forecasts, _add_factors, "add_factors")
    write_json(describe_forecasts(part, forecasts), part.folder / "forecast.json")


def write_forecasts(
    part: Part, forecasts: dict[str, Forecast], data: pd.DataFrame, before_start: str = "forecast"
) -> None:
    """`before_start` is the status of what the model, not the `data`, says of the past."""
    ground = forecasts[BASELINE].ground
    system = ground.system
    shown = [*system.endogenous, *system.exogenous]
    bank = read_parquet(part.folder / "databank.parquet")
    past = bank[bank["variable"].isin(data.columns)].set_index(["variable", "period"])["status"]

    def paths(forecast: Forecast) -> pd.DataFrame:
        table = to_table(forecast.values.loc[: ground.span[-1], shown]).join(past, on=["variable", "period"])
        made = table["variable"].isin(system.endogenous).map({True: "forecast", False: "assumed"})
        made = made.mask((made == "forecast") & (table["period"] < str(ground.start)), before_start)
        return table.assign(status=table["status"].fillna(made))

    def headlines(forecast: Forecast) -> pd.DataFrame:
        figures = part.vocabulary.headlines
        known = tabulate(figures, data.reindex(columns=shown)).set_index(["variable", "period"]).index
        table = tabulate(figures, forecast.values.loc[: ground.span[-1]])
        return table.assign(actual=pd.MultiIndex.from_frame(table[["variable", "period"]]).isin(known))

    _write_each(part, forecasts, paths, "values")
    _write_each(part, forecasts, headlines, "headlines")
    others = {name: forecast for name, forecast in forecasts.items() if name != BASELINE}
    part.write(deviations(forecasts[BASELINE], others), "deviations")


def _write_each(
    part: Part, forecasts: dict[str, Forecast], make: Callable[[Forecast], pd.DataFrame], file: str
) -> None:
    table = pd.concat({name: make(forecast) for name, forecast in forecasts.items()}, names=["scenario"])
    part.write(table.reset_index("scenario"), file)


def _add_factors(forecast: Forecast) -> pd.DataFrame:
    return to_table(forecast.add_factors).rename(columns={"variable": "equation"})


def describe_forecasts(part: Part, forecasts: dict[str, Forecast]) -> dict[str, Any]:
    """What the report tells, and what a later round needs to solve this one again."""
    model, ground = part.model, forecasts[BASELINE].ground

    def text_of(file: Path) -> list[str]:
        return [file.name, read_text(file)]

    def scenario(source: Scenario) -> dict[str, Any]:
        rules = {
            name: {"rule": describe(rule.spec), "why": rule.spec.why}
            for name, rule in source.assumptions.items()
        }
        changes = [
            change.spec.model_dump(mode="json", by_alias=True, exclude_defaults=True)
            for change in source.changes
        ]
        return {
            "title": source.title,
            "description": source.description,
            "assumptions": rules,
            "changes": changes,
        }

    return {
        "format_version": FORMAT_VERSION,
        "title": model.spec.title or model.name,
        "source": model.spec.source,
        "frequency": model.frequency,
        "solved_from": str(ground.span[0]),
        "start": str(ground.start),
        "last": str(ground.span[-1]),
        "anchor": part.spec.anchor,
        "horizon": part.spec.horizon,
        "mode": part.spec.mode,
        "recipe": part.recipe.files[0].name,
        "headlines": {name: figure.spec.model_dump() for name, figure in part.vocabulary.headlines.items()},
        "made_from": {
            name: list(dict.fromkeys(node.name for node in variables(figure.periodic)))
            for name, figure in part.vocabulary.headlines.items()
        },
        "variables": {
            name: model.describe(name).model_dump() for name in (*model.endogenous, *model.exogenous)
        },
        "equations": {
            name: {
                "text": each.spec.equation,
                "description": each.spec.description,
                "stochastic": each.stochastic,
            }
            for name, each in model.equations.items()
        },
        "scenarios": {
            name: scenario(each) for name, each in {BASELINE: part.baseline, **part.scenarios}.items()
        },
        "notes": list(dict.fromkeys([*part.notes, *(note for f in forecasts.values() for note in f.notes)])),
        "recipe_files": [text_of(file) for file in reversed(part.recipe.files)],
        "model_file": text_of(part.model_file),
        "model_bases": [text_of(document.path) for document in model.bases],
        "baseline_files": [text_of(file) for file in reversed(part.baseline.files)],
    }


def explain_forecast(part: Part) -> None:
    spec, baseline = part.spec, current_vintage(part).forecast()
    first = None
    if spec.simulate_from:
        first = parse_span(spec.simulate_from, part.model.frequency, part.where("simulate_from"))[0]
    simulation = simulate_history(baseline, first)
    stability = check_stability(baseline, part.baseline, spec.stability_years)
    tables = {
        "simulation": simulation,
        "fit": fit_statistics(simulation),
        "contributions": growth_contributions(baseline, spec.contributions),
        "terms": term_contributions(baseline),
        "multipliers": multipliers(baseline, list(spec.multipliers)),
        "roots": stability.roots,
        "steady_state": stability.steady,
    }
    for name, table in tables.items():
        part.write(table, name)
    write_json({"verdict": stability.verdict}, part.folder / "stability.json")
