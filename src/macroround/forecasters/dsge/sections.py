"""A DSGE model's parts of the report."""

from __future__ import annotations

from macroround.files import read_json
from macroround.forecasters.dsge.model_page import calibrated_page, model_page
from macroround.forecasters.dsge.schema import DsgeRecord
from macroround.forecasters.kind import Sections
from macroround.forecasters.record import DrawsRecord
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Text

LEAST_SHARE = 0.05  # of a shock that is named


class DsgeSections(Sections):
    def model(self, results: Results[DsgeRecord]) -> list[Block]:
        return calibrated_page(results) if results.record.is_calibrated else model_page(results)

    def scenario(self, results: Results[DsgeRecord], name: str) -> list[Block]:
        """The same path can mean opposite things, according to the shocks behind it."""
        shares = results.record.met_by.get(name, {})
        named = []
        for shock in sorted(shares, key=lambda shock: -shares[shock]):
            if shares[shock] >= LEAST_SHARE:
                named.append(f"{results.record.shocks[shock]} ({shares[shock]:.0%})")
        if not named:
            return []
        text = f"The shocks that bring this about, by their share of it: {', '.join(named)}."
        if len(named) > 1:
            text += " For the effect of one cause alone, name its shock under 'using'."
        return [Text(text, "note")]

    def sources_of_risk(self, results: Results[DsgeRecord], drawn: DrawsRecord) -> list[str]:
        sources = ["shocks", "measurement errors", "the last state"]
        return [*sources, "the parameters"] if _has_chains(results) else sources

    def warnings(self, results: Results[DsgeRecord]) -> list[str]:
        if _has_chains(results) and not read_json(results.folder / "dsge" / "posterior.json")["converged"]:
            return ["The sampler has not converged, so the parameters' ranges are rough."]
        return []


def _has_chains(results: Results[DsgeRecord]) -> bool:
    return not results.record.is_calibrated and len(results.table("dsge/chains")) > 0
