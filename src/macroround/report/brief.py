"""What the terminal shows when a run ends: the first screen, without its charts."""

from __future__ import annotations

from macroround.forecasters.results import Results
from macroround.presentation.blocks import Cell, shown
from macroround.report.round_results import RoundResults
from macroround.report.sections.data_age import newest_figures
from macroround.report.sections.headlines import headline_table
from macroround.report.sections.in_words import forecast_in_words
from macroround.report.sections.warnings import warnings_by_topic

MOST_YEARS = 6


def briefs(round_: RoundResults, title: str) -> list[dict[str, object]]:
    """The content of summary.json: one for the official forecast, or else one for each model."""
    return [_brief(round_, results, title) for results in round_.on_first_screen]


def _brief(round_: RoundResults, results: Results, round_title: str) -> dict[str, object]:
    title = round_title if results.alone else results.title
    table = headline_table(results, "", results.years(1)[:MOST_YEARS])
    sentences = [*forecast_in_words(results), newest_figures(results, round_.day)] if results.alone else []
    warnings = warnings_by_topic(results, round_.other_members, round_.day)
    return {
        "title": f"{title} (simulated data)" if results.simulated else title,
        "caption": f"Forecast from {results.start}. " + table.note.partition(". ")[2],
        "columns": list(table.data.columns),
        "rows": [_as_text(row) for row in table.rows()],
        "sentences": [sentence for sentence in sentences if sentence],
        "warnings": [f"{topic}: {text}" for topic, text in warnings.items()],
    }


def _as_text(row: list[Cell]) -> list[str]:
    return [shown(cell.value, cell.decimals) for cell in row]
