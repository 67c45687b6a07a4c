import pytest

from macroround.prepare.databank import build_databank
from macroround.prepare.inputs import read_inputs
from macroround.rounds.config import load_round
from macroround.rounds.project import Request


@pytest.fixture(scope="session")
def on_real_files(root, shared):
    """on_real_files(round, model) is that model's part, its inputs and its databank."""

    def prepare(name, model):
        request = Request(root / f"config/rounds/{name}.yaml", (shared / "data/releases",), root / "unused")
        part = load_round(request).parts[model]
        inputs = read_inputs(part.recipe, part.releases)
        return part, inputs, build_databank(part.recipe, inputs)

    return prepare
