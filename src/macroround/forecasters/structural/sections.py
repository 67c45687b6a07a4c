"""A structural model's parts of the report."""

from __future__ import annotations

from macroround.forecasters.kind import Sections
from macroround.forecasters.record import BacktestRecord, DrawsRecord
from macroround.forecasters.results import Results
from macroround.forecasters.structural.analysis_pages import (
    contribution_charts,
    history_simulation,
    multiplier_tables,
)
from macroround.forecasters.structural.flags import flag_warnings
from macroround.forecasters.structural.model_page import model_page
from macroround.forecasters.structural.schema import StructuralRecord
from macroround.presentation.blocks import Block, Group, Text, grid

StructuralResults = Results[StructuralRecord]


class StructuralSections(Sections):
    def model(self, results: StructuralResults) -> list[Block]:
        return model_page(results)

    def outlook(self, results: StructuralResults) -> list[Block]:
        charts = contribution_charts(results) if results.has("contributions.parquet") else []
        return [Group("Contributions to growth", [grid(charts)])] if charts else []

    def after_scenarios(self, results: StructuralResults) -> list[Block]:
        tables = multiplier_tables(results) if results.has("multipliers.parquet") else []
        return [Group("Multipliers", [grid(tables)], folded=True)] if tables else []

    def in_sample(self, results: StructuralResults) -> list[Block]:
        return [Group("On history", history_simulation(results))] if results.has("simulation.parquet") else []

    def on_backtest(self, results: StructuralResults) -> list[Block]:
        """Published coefficients may have been estimated on the very periods that they are tested on."""
        count = int((results.table("equations")["mode"] != "estimated").sum())
        if not count:
            return []
        record = BacktestRecord.read(results.folder / "backtest.json")
        end = record.published_sample_end
        use = f"{count} equations use published coefficients, as priors or as they are. "
        if end is None:
            return [Text(use + "Their sample is not stated, and may overlap the test period.", "warning")]
        if end > record.first_origin:
            return [Text(use + f"Their sample runs to {end}, so earlier origins see the future.", "warning")]
        return [Text(use + f"Their sample ends in {end}, before the test period.", "note")]

    def sources_of_risk(self, results: StructuralResults, drawn: DrawsRecord) -> list[str]:
        sources = []
        if drawn.residuals:
            sources.append("past errors of the equations")
        if drawn.coefficients:
            sources.append("errors in their coefficients")
        if drawn.exogenous:
            sources.append("past moves in " + ", ".join(map(results.label, drawn.exogenous)))
        return sources

    def notes(self, results: StructuralResults) -> list[str]:
        found = flag_warnings(results)
        if results.has("steady_state.parquet") and results.table("steady_state").empty:
            found.append("The model has no solution when run for decades beyond the forecast.")
        return found
