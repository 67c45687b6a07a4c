"""A model's notes, sorted into cautions, which its reader should see, and notes for the modeller."""

from __future__ import annotations

import re

from macroround.forecasters.record import ChangesRecord, DrawsRecord
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Text
from macroround.presentation.wording import sentence

FEW_FAILED_DRAWS = 0.01  # as a share; no more than this hardly moves a 90% band


def cautions(results: Results) -> list[str]:
    """With those of the model that it is steered onto."""
    found = _own_cautions(results)
    if results.has("changes.json"):
        found += ChangesRecord.read(results.folder / "changes.json").notes
    if guide := results.guide:
        found += [_with_labels(guide, note) for note in _own_cautions(guide)]
    return [sentence(note) for note in dict.fromkeys(found)]


def modellers_notes(results: Results) -> list[str]:
    told = _own_cautions(results)
    found = [note for note in (*results.remarks, *results.record.notes) if note not in told]
    if results.is_guide and results.has("changes.json"):
        found += ChangesRecord.read(results.folder / "changes.json").notes
    found += failed_draws(results, many=False)
    found += kind_of(results).sections().notes(results)
    return [sentence(note) for note in found]


def model_page(results: Results) -> list[Block]:
    """The section Model: the notes, and then the kind's own blocks."""
    notes = [Text(note, "remark") for note in modellers_notes(results)]
    blocks = kind_of(results).sections().model(results)
    return [Group("Notes for the modeller", notes), *blocks] if notes else blocks


def failed_draws(results: Results, many: bool) -> list[str]:
    """A sentence on the draws that had no solution, if they are `many`, or else if they are few."""
    if not results.has("uncertainty.json"):
        return []
    drawn = DrawsRecord.read(results.folder / "uncertainty.json")
    if not drawn.failed or many != (drawn.failed > FEW_FAILED_DRAWS * drawn.draws):
        return []
    return [f"The fans leave out {drawn.failed:,} of {drawn.draws:,} simulations, which had no solution."]


def _own_cautions(results: Results) -> list[str]:
    record = results.record
    return [*results.unmet_requests, *(record.notes if record.cautions is None else record.cautions)]


def _with_labels(results: Results, note: str) -> str:
    """With a label in place of the series' name that starts the note."""
    name = re.match(r"'(\w+)'", note)
    if name is None or results.label(name[1]) == name[1]:
        return note
    return results.label(name[1]) + note[name.end() :]
