"""A model's structure as a Mermaid flowchart: its blocks, what passes between them, and what each takes as given."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from macroround.language.model import Model
from macroround.language.tree import variables

WIDTH = 25  # characters of a line in a box


def structure_diagram(model: Model) -> str:
    """Equations that `blocks` does not list form one more block; without `blocks`, each is its own."""
    blocks = {title: list(names) for title, names in model.spec.blocks.items()}
    rest = [name for name in model.equations if not any(name in names for names in blocks.values())]
    if not blocks:
        blocks = {name: [name] for name in rest}
    elif rest:
        blocks.setdefault("Other", []).extend(rest)
    home = {name: number for number, names in enumerate(blocks.values()) for name in names}
    lines, links = ["flowchart TB"], []
    for number, (title, names) in enumerate(blocks.items()):
        used = sorted({node.name for name in names for node in variables(*model.equations[name].sides)})
        parts = [f"<b>{_plain(title)}</b>", _listed(names) if names != [title] else ""]
        if given := [name for name in used if name not in home]:
            parts.append(f"<i>{_listed(given, 'given: ')}</i>")
        lines.append(f'  b{number}["{"<br>".join(filter(None, parts))}"]')
        for source in sorted({home[name] for name in used if name in home} - {number}):
            passed = _listed(name for name in used if home.get(name) == source)
            links.append(f'  b{source} -->|"{passed}"| b{number}')
    return "\n".join([*lines, *links]) + "\n"


def _listed(names: Iterable[str], start: str = "") -> str:
    return "<br>".join(textwrap.wrap(start + ", ".join(names), WIDTH, break_long_words=False))


def _plain(text: str) -> str:
    """Mermaid's entity codes, so that a title cannot end its box or bring in markup."""
    return "".join(mark if mark.isalnum() or mark in " ,-" else f"#{ord(mark)};" for mark in text)
