"""`python -m macroround.dsge.warm_up` compiles the kernels that solve a model, so that the first round need not."""

from __future__ import annotations

import tempfile
from pathlib import Path

from macroround.dsge.model import load_model
from macroround.dsge.properties import properties

MODEL = "var y; varexo e; model; y = 0.5*y(-1) + 0.2*y(+1) + e; end; shocks; var e; stderr 1; end;"


def warm_up() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "small.mod")
        file.write_text(MODEL, encoding="utf-8")
        properties(load_model(file))


if __name__ == "__main__":
    warm_up()
