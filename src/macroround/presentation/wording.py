"""Sentences for a reader who has little time."""

from __future__ import annotations

import calendar
from collections.abc import Iterable

MOST_NAMED = 3


def sentence(text: str) -> str:
    """With a full stop, and with a capital unless it starts with a file's name."""
    first_word = text.partition(" ")[0]
    if "." not in first_word:
        text = text[:1].upper() + text[1:]
    return text.rstrip(". ") + "."


def named_or_counted(labels: Iterable[str], plural: str = "series") -> str:
    """A few by name, as in "a, b and c"; more by their number."""
    names = list(dict.fromkeys(labels))
    if len(names) > MOST_NAMED:
        return f"{len(names)} {plural}"
    return joined(names)


def joined(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = items
    return " and ".join(filter(None, [", ".join(first), last]))


def in_sentence(label: str) -> str:
    """Without the capital that it has as a heading. One that starts with an abbreviation stays as it is."""
    first_word = label.partition(" ")[0]
    return label[0].lower() + label[1:] if first_word[1:].islower() else label


def month_or_day(text: str, short: bool = False) -> str:
    """`2026-10` as October 2026, and `2026-10-13` as 13 October 2026; `short` gives Oct."""
    year, month, *day = map(int, text.split("-"))
    names = calendar.month_abbr if short else calendar.month_name
    return " ".join(map(str, [*day, names[month], year]))
