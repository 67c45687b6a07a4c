"""What a reader should know before trusting the forecast: a few plain sentences, by topic."""

from __future__ import annotations

from macroround.forecasters.record import ChangesRecord, DrawsRecord
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.presentation.wording import MOST_NAMED, named_or_counted, sentence


def warnings_by_topic(results: Results) -> dict[str, str]:
    found = {
        "Forecast": _on_the_forecast(results),
        "Data": _on_the_data(results),
        "Model": kind_of(results).sections().warnings(results),
    }
    return {topic: " ".join(sentences) for topic, sentences in found.items() if sentences}


def notes(results: Results) -> list[str]:
    """On the round's settings, from the solver, and from the comparison with the previous round."""
    found = [*results.remarks, *results.record.notes]
    if results.has("changes.json"):
        found += ChangesRecord.read(results.folder / "changes.json").notes
    return [sentence(note) for note in found]


def _on_the_forecast(results: Results) -> list[str]:
    found = notes(results)
    if len(found) > MOST_NAMED:
        found = [*found[:2], f"{len(found) - 2} more notes are under Assumptions and judgement."]
    if results.has("uncertainty.json"):
        drawn = DrawsRecord.read(results.folder / "uncertainty.json")
        if drawn.failed:
            found.append(
                f"The fans leave out {drawn.failed:,} of {drawn.draws:,} simulations, which had no solution."
            )
    if results.has("backtest_scores.parquet"):
        best = results.rows("backtest_scores", method="model").groupby("variable")["relative_rmsfe"].min()
        if beaten := [results.caption(name).label for name in results.headlines if best.get(name, 0) > 1]:
            found.append(
                f"In past tests, assuming no change beat the model for {named_or_counted(beaten, 'headlines')}."
            )
    return found


def _on_the_data(results: Results) -> list[str]:
    if results.shares_data:  # they are told with the model whose they are
        return []
    found = []
    if unusual := list(map(results.label, results.rows("checks", passed=False)["variable"])):
        found.append(f"Checks found something unusual in {named_or_counted(unusual)}.")
    if revised := list(map(results.label, results.rows("revisions", flagged=True)["variable"])):
        found.append(f"The publishers made large revisions to {named_or_counted(revised)}.")
    return found
