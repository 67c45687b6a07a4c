from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from macroround.dsge.forecast import simulate
from macroround.dsge.likelihood import likelihood
from macroround.dsge.model import load_model
from macroround.dsge.responses import impulse_responses
from macroround.dsge.solution import check, slopes_of


@pytest.fixture(scope="module")
def model(root):
    return load_model(root / "config/models/azerbaijan_dsge.mod")


def responses(model, parameters=None):
    table = impulse_responses(model, parameters, size=1, horizon=20).responses
    return table.pivot(index=["shock", "variable"], columns="horizon", values="value")


def test_the_rounds_version_has_the_papers_equations(model, root):
    ours = load_model(root / "config/models/azerbaijan_dsge_round.mod")
    assert ours.file.notes == ()
    assert set(ours.estimated) == {*model.estimated, "e_a", "elast", "psi"} - {"e_md"}
    assert_allclose(responses(ours), responses(model), atol=1e-12)


def test_one_stable_solution_and_a_likelihood_at_the_papers_mode(model):
    assert check(model).unique
    assert len(model.observed) == 14
    density = likelihood(model, simulate(model, 46))
    assert np.isfinite([density.log_likelihood, density.log_prior]).all()


def test_the_papers_phillips_curve(model):
    slopes = -slopes_of(model, "Phillips curve (33, 34)")
    assert slopes[["pih(-1)", "pih(+1)", "mc"]].round(2).tolist() == [0.12, 0.87, 0.44]


# The signs that the paper describes. A fall in q is a real appreciation.
PAPER = {
    "e_a": "+y +c +i +w -pi -mc -q",
    "e_po": "+fut +g +ig +y +c +i +w +pi +m -q",
    "e_g": "+y -c -i -im -m +pi",
}


def test_the_papers_signs_hold_on_impact_but_for_three(model):
    paths = responses(model)
    signed = {
        (shock, word[1:]): paths.loc[shock, word[1:]] * int(word[0] + "1")
        for shock, words in PAPER.items()
        for word in words.split()
    }
    differing = {key for key, path in signed.items() if path[1] <= 0}
    assert differing == {("e_a", "q"), ("e_po", "w"), ("e_g", "im")}
    assert (signed["e_po", "w"].loc[3:] > 0).all()
    assert (signed["e_g", "im"].loc[4:16] > 0).all()


def test_the_reasons_given_for_those_three(model):
    paths = responses(model)
    assert abs(paths.loc["e_a", "de"][1]) < -paths.loc["e_a", "pih"][1] / 5  # prices fall, not the currency
    assert paths.loc["e_po", "piw"][1] > 0  # the nominal wage rises, but prices rise faster
    assert responses(model, {"elast": 1}).loc["e_g", "im"][1] < 0


def test_the_linear_model_is_that_of_the_problems_in_levels(model, mod):
    names = model.file.names("parameters")
    header = f"varexo {' '.join(model.shocks)}; parameters {' '.join(names)};\n"
    levels = mod(header + (Path(__file__).parent / "azerbaijan_levels.mod").read_text())
    # Away from the calibration, where equal or zero values could hide a slip.
    moves = np.random.default_rng(0).uniform(0.9, 1, len(names))
    values = {name: (model.file.values[name] or 0.1) * move for name, move in zip(names, moves, strict=True)}
    linear, exact = responses(model, values), responses(levels, values)
    both = linear.index.intersection(exact.index)
    assert len(both) == 13 * 38
    assert_allclose(linear.loc[both], exact.loc[both], atol=1e-8)
    assert_allclose(exact.xs("surplus", level="variable"), 0, atol=1e-8)  # Walras's law
