"""A scenario that minimises a loss, against closed forms, bounded least squares and bimets."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from macroround import load_model, read_data, solve_model
from macroround.errors import MacroroundError

ZEROS = pd.DataFrame(0.0, pd.period_range("2018Q1", "2019Q4", freq="Q"), ["g", "y", "pi", "gap", "i"])


@pytest.fixture(scope="session")
def optimum(inputs_of, scenario_of):
    def make(equations, *changes, horizon=4, data=ZEROS, terminal="{}"):
        model = f"{{frequency: quarterly, terminal: {terminal}, equations: {{{equations}}}}}"
        baseline = "assumptions: {g: hold}" if " g" in equations.replace(" gap", "") else "{}"
        inputs = inputs_of(data, baseline, model, horizon, anchors=())
        forecast = inputs.fitted.scenario(inputs.forecast(), scenario_of(f"changes: [{', '.join(changes)}]"))
        return forecast.values.loc[forecast.setup.span], forecast.notes

    return make


@settings(max_examples=8)
@given(st.sampled_from([-1, 1]), st.floats(0.1, 0.8), st.floats(0.05, 2), st.floats(0.2, 1.5))
def test_a_quadratic_loss_equals_bounded_least_squares(optimum, direction, weight, cost, most):
    """The first equation looks back or ahead."""
    change = (
        f"{{minimise: (y - 2)^2 + {cost}*g^2, discount: 0.9, using: [{{name: g, min: 0.1, max: {most}}}]}}"
    )
    terminal = "{y: {level: 0}}" if direction > 0 else "{}"
    path, _ = optimum(f"y: y = {weight}*y({direction:+d}) + g", change, terminal=terminal)
    roots = np.diag(np.sqrt(0.9 ** np.arange(4)))
    effects = np.linalg.inv(np.eye(4) - weight * np.eye(4, k=direction))
    matrix = np.vstack([roots @ effects, np.sqrt(cost) * roots])
    expected = lsq_linear(matrix, np.r_[2 * np.diag(roots), np.zeros(4)], (0.1, most), method="bvls")
    np.testing.assert_allclose(path["g"], expected.x, atol=1e-7)
    assert path["g"].between(0.1, most).all()


def test_policy_under_commitment_has_its_closed_form(optimum):
    """After a cost shock of 1: gap = -(kappa/lambda) root^(t+1), and pi = -(lambda/kappa) d(gap)."""
    beta, kappa, weight = 0.99, 0.3, 0.25
    equations = f"pi: pi = {beta}*pi(+1) + {kappa}*gap, gap: gap = gap(+1) - i + pi(+1), i: i = 1.5*pi"
    path, _ = optimum(
        equations,
        "{add_factor: pi, to: start, add: 1}",
        f"{{minimise: pi^2 + {weight}*gap^2, discount: {beta}, using: [i]}}",
        horizon=30,
        terminal="{pi: {level: 0}, gap: {level: 0}}",
    )
    a = weight / (weight * (1 + beta) + kappa**2)
    root = (1 - np.sqrt(1 - 4 * beta * a**2)) / (2 * a * beta)
    gap = -kappa / weight * root ** np.arange(1, 9)
    np.testing.assert_allclose(path["gap"].iloc[:8], gap, atol=1e-8)
    np.testing.assert_allclose(path["pi"].iloc[:8], -weight / kappa * np.diff(gap, prepend=0), atol=1e-8)


def test_a_bound_is_on_the_value_of_an_endogenous_instrument(optimum):
    equations = "i: i = 3 + 0.5*i(-1) + y, y: y = 0.5*y(-1) - i - 1"
    path, notes = optimum(equations, "{minimise: y^2, using: [{name: i, min: 0}]}")
    assert path["i"].tolist() == [0, 0, 0, 0]
    np.testing.assert_allclose(path["y"], [-1, -1.5, -1.75, -1.875])
    assert notes == ()


def test_the_path_is_chosen_again_after_a_surprise(optimum):
    """Until it comes, nothing is to be done. Then g^2 + (1 + g)^2 is least at -0.5."""
    path, _ = optimum(
        "y: y = 0.5*y(+1) + g",
        "{add_factor: y, from: start+3, add: 1, anticipated: false}",
        "{minimise: y^2 + g^2, using: [g]}",
        terminal="{y: {level: 0}}",
    )
    np.testing.assert_allclose(path["g"], [0, 0, 0, -0.5], atol=1e-8)


@pytest.mark.parametrize(
    ("loss", "bounds", "best", "note"),
    [
        ("exp(y) - 3*y", "", np.log(3), ""),
        ("-y", ", max: 7", 7, ""),
        ("(y - 5e9)^2", "", 5e9, ""),
        ("(y^2 - 1)^2", ", min: -0.5", 1, "not convex"),
        ("abs(y - 2)", "", 2, None),
    ],
)
def test_other_shapes_of_loss(optimum, loss, bounds, best, note):
    change = f"{{minimise: '{loss}', using: [{{name: g{bounds}}}]}}"
    path, notes = optimum("y: y = g", change, horizon=2, data=ZEROS + 0.1)
    np.testing.assert_allclose(path["y"], best, rtol=1e-6)
    assert note is None or (note in notes[0] if note else not notes)


@pytest.mark.parametrize(
    ("most", "their_loss", "their_path"),
    [(12, 2.114314418, [9.062116, 8.511428]), (9, 2.12662616, [8.994848, 8.573768])],
)
def test_klein_beside_bimets_optimize(reference, write, most, their_loss, their_path):
    """OPTIMIZE keeps the best of 40,000 random paths, which lie about 0.03 apart. Its loss can only be higher."""
    text = """
        cn = 16.237 + 0.193*p + 0.09*p(-1) + 0.796*(wp + wg)
        i = 10.126 + 0.48*p + 0.333*p(-1) - 0.112*k(-1)
        wp = 1.497 + 0.439*x + 0.146*x(-1) + 0.13*a
        x = cn + i + g
        p = x - t - wp
        k = k(-1) + i
        """
    formula = "(x - 84)^2/10 + (g - 8)^2 + 5*log(p/20)^2"
    scenario = write(
        "s.yaml", f"changes: [{{minimise: {formula}, using: [{{name: g, min: 5, max: {most}}}]}}]"
    )
    data = read_data(reference / "klein/klein_data.csv")
    path = solve_model(load_model(write("m.txt", text), "annual"), data, 1940, 1941, scenario=scenario)
    loss = ((path["x"] - 84) ** 2 / 10 + (path["g"] - 8) ** 2 + 5 * np.log(path["p"] / 20) ** 2).sum()
    np.testing.assert_allclose(path["g"], their_path, atol=0.03)
    assert their_loss - 5e-3 < loss <= their_loss


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("{minimise: y, using: [g]}", "no minimum of y was found"),
        ("{minimise: log(y - 1), using: [g]}", "cannot be evaluated in 2020Q1"),
        ("{minimise: '3', using: [g]}", "no variable"),
        ("{minimise: yy^2, using: [g]}", "did you mean 'y'"),
        ("{minimise: y^2}", "needs its instruments"),
        ("{minimise: y^2, using: [{name: g, min: 1, max: 0}]}", "'min' must be below"),
        ("{minimise: y^2, using: [g], anticipated: false}", "does not go with 'minimise'"),
        (
            "{minimise: y^2, using: [{name: g, max: 0}, {name: y, min: 1}]}, {target: y, set: 1, using: [g]}",
            "no other",
        ),
        ("{target: y, set: 1, using: [{name: g, min: 0}]}", "'minimise' only"),
    ],
)
def test_faults_name_their_line(optimum, changes, words):
    with pytest.raises(MacroroundError, match=f"line 1.*{words}"):
        optimum("y: y = g", changes, horizon=2)
