"""How often the search keeps irrelevant and relevant terms: a seeded Monte Carlo through model files.

    python benchmarks/selection.py [REPLICATIONS]

Exits non-zero if irrelevant terms are kept at under half or over twice the level, or if terms with
a t-value of 4 or more in the true model are kept under 90% of the time.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from macroround.estimate.model import estimate_model
from macroround.language.model import Model, build_model
from macroround.yamlfile import parse_yaml

CANDIDATES, RELEVANT, T_VALUE = 20, 4, 4.0
NAMES = [f"x{number}" for number in range(CANDIDATES)]


def model_with(select: str) -> Model:
    text = f"frequency: quarterly\nequations:\n  y:\n    equation: y = c(1) + c(2)*z\n    select: {select}\n"
    return build_model(parse_yaml(text, Path("benchmark.yaml")))


def noise(rng: np.random.Generator, count: int) -> pd.DataFrame:
    periods = pd.period_range("2000Q1", periods=count, freq="Q")
    return pd.DataFrame(rng.normal(size=(count, CANDIDATES + 2)), periods, ["y", "z", *NAMES])


def selected(model: Model, data: pd.DataFrame) -> set[str]:
    return set(estimate_model(model, data, diagnostics=False).selected["y"])


def regressors(count: int, level: float, replications: int) -> tuple[float, float, float]:
    """The share of irrelevant terms kept, of relevant ones, and of those whose t in the true model is 4+."""
    rng = np.random.default_rng(11)
    model = model_with(f"{{level: {level}, candidates: [{', '.join(NAMES)}]}}")
    wrong, right, clear = [], [], []
    for _ in range(replications):
        data = noise(rng, count)
        x = np.column_stack([data[NAMES[:RELEVANT]], data["z"], np.ones(count)])
        spread = np.sqrt(np.diag(np.linalg.inv(x.T @ x)))[:RELEVANT]
        data["y"] += x[:, :RELEVANT] @ (T_VALUE * spread)
        values, squares, *_ = np.linalg.lstsq(x, data["y"])
        t = values[:RELEVANT] / spread / np.sqrt(squares[0] / (count - x.shape[1]))
        kept = selected(model, data)
        wrong += [name in kept for name in NAMES[RELEVANT:]]
        right += [name in kept for name in NAMES[:RELEVANT]]
        clear += [name in kept for name, own in zip(NAMES, t, strict=False) if own >= T_VALUE]
    return float(np.mean(wrong)), float(np.mean(right)), float(np.mean(clear))


def dummies(kinds: list[str], count: int, level: float, replications: int) -> tuple[float, float, float]:
    """The same for saturation. A step counts as found within two periods of its date."""
    rng = np.random.default_rng(12)
    model = model_with(f"{{level: {level}, saturate: [{', '.join(kinds)}]}}")
    wrong, right, clear = [], [], []
    for _ in range(replications):
        data = noise(rng, count)
        wrong.append(len(selected(model, data)) / (count * len(kinds)))
        at = int(rng.integers(count // 4, 3 * count // 4))
        if kinds[-1] == "step":
            column, terms = np.arange(count) >= at, {f'@after("{p}")' for p in data.index[at - 2 : at + 3]}
        else:
            column, terms = np.arange(count) == at, {f'@during("{data.index[at]}")'}
        x = np.column_stack([column, data["z"], np.ones(count)])
        data["y"] += T_VALUE * column  # four standard deviations of the error
        values, squares, *_ = np.linalg.lstsq(x, data["y"])
        right.append(bool(selected(model, data) & terms))
        if values[0] / np.sqrt(np.linalg.inv(x.T @ x)[0, 0] * squares[0] / (count - 3)) >= T_VALUE:
            clear.append(right[-1])
    return float(np.mean(wrong)), float(np.mean(right)), float(np.mean(clear))


def main(replications: int) -> int:
    print("| search | observations | level | irrelevant kept | relevant kept | kept if t >= 4 |")
    print("|---|---|---|---|---|---|")
    missed = 0
    for kinds in ([], ["impulse"], ["step"], ["impulse", "step"]):
        for count in (25, 100) if kinds else (50, 100):
            for level in (0.01, 0.025, 0.05):
                setting = (count, level, replications)
                wrong, right, clear = dummies(kinds, *setting) if kinds else regressors(*setting)
                miss = not level / 2 <= wrong <= 2 * level or clear < 0.9
                missed += miss
                cells = f"{count} | {level:.1%} | {wrong:.1%} | {right:.0%} | {clear:.0%}"
                print(f"| {' and '.join(kinds) or 'regressors'} | {cells} |{' MISSED' * miss}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 150))
