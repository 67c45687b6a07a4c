"""The diagrams in docs/models are those of the model files."""

import re

import pytest

from macroround import load_model
from macroround.language.diagram import structure_diagram


@pytest.mark.parametrize("name", ["kazakhstan-closed", "pakistan", "memaz-closed", "forsaz-closed"])
def test_the_page_has_the_current_diagram(root, name):
    page = (root / f"docs/models/{name.removesuffix('-closed')}.md").read_text(encoding="utf-8")
    drawn = structure_diagram(load_model(root / f"config/models/{name}.yaml"))
    shown = re.findall(r"```mermaid\n(.*?)```", page, re.S)
    assert shown == [drawn], "paste in what `macroround diagram` prints"
