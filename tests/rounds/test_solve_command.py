import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import macroround
from macroround.cli import app
from macroround.files import write_parquet
from macroround.frames import to_frame, to_table


@pytest.fixture
def solve(reference, tmp_path):
    def run(model, *options, data=reference / "klein" / "klein_data.csv", span=(1921, 1941)):
        words = [
            "solve",
            reference / "klein" / model,
            data,
            "--from",
            span[0],
            "--to",
            span[1],
            "--out",
            tmp_path,
        ]
        CliRunner().invoke(app, [str(word) for word in (*words, *options)], catch_exceptions=False)
        return to_frame(pd.read_parquet(tmp_path / "solution.parquet"))

    return run


@pytest.mark.parametrize("kind", ["dynamic", "static"])
@pytest.mark.parametrize(("estimator", "model"), [("ols", "klein.yaml"), ("2sls", "klein_2sls.yaml")])
def test_klein_matches_bimets(solve, reference, kind, estimator, model):
    expected = pd.read_csv(reference / "klein" / f"klein_{kind}_{estimator}.csv", index_col=0)
    solution = solve(model, *["--static"] * (kind == "static"))
    np.testing.assert_allclose(solution[expected.columns], expected, rtol=0, atol=1e-8)


def test_a_scenario_applies_on_top_of_tracking(solve, reference, write):
    data = macroround.read_data(reference / "klein" / "klein_data.csv", "annual").iloc[1:]
    multipliers = pd.read_csv(reference / "klein" / "klein_impact_multipliers.csv", index_col=[0, 1]).loc[
        "ols"
    ]
    change = (
        solve(
            "klein.yaml",
            "--track",
            "--scenario",
            write("s.yaml", "changes: [{variable: g, from: 1941, add: 1}]"),
        )
        - data
    )
    assert change.iloc[:-1].abs().max().max() < 1e-10
    np.testing.assert_allclose(change.iloc[-1][multipliers.index], multipliers["g"], atol=1e-8)


def test_published_keeps_the_slopes_and_fixed_every_number(solve, write):
    model = write(
        "m.yaml", "frequency: annual\nequations: {y: {equation: y = c(1) + c(2)*x, published: [5, 2]}}"
    )
    data = write("d.csv", "year,y,x\n2000,1,1\n2001,2,2\n2002,6,3\n")
    found = {
        mode: solve(model, "--coefficients", mode, data=data, span=(2000, 2002))["y"].tolist()
        for mode in ("published", "fixed", "estimated")
    }
    assert found == {
        "published": pytest.approx([1, 3, 5]),
        "fixed": [7, 9, 11],
        "estimated": pytest.approx([0.5, 3, 5.5]),
    }


def test_solving_past_the_data_names_what_is_missing(solve, tmp_path):
    with pytest.raises(
        macroround.DataError, match=r"klein\.yaml, line \d+.*has no value in 1942.*klein_data\.csv"
    ):
        solve("klein.yaml", span=(1940, 1942))
    assert not (tmp_path / "solution.parquet").exists()


def test_the_python_api(reference):
    model = macroround.load_model(reference / "klein" / "klein.yaml")
    data = pd.read_csv(reference / "klein" / "klein_data.csv", index_col=0)
    expected = pd.read_csv(reference / "klein" / "klein_dynamic_ols.csv", index_col=0)
    np.testing.assert_allclose(
        macroround.solve_model(model, data, 1921, 1941)[expected.columns], expected, atol=1e-8
    )


@pytest.mark.parametrize("simulated", [True, False])
def test_results_on_a_simulated_databank_say_so(solve, reference, tmp_path, simulated):
    data = macroround.read_data(reference / "klein" / "klein_data.csv", "annual")
    write_parquet(to_table(data), tmp_path / "databank.parquet", simulated)
    solve("klein.yaml", data=tmp_path / "databank.parquet")
    words = ["estimate", reference / "klein" / "klein.yaml", tmp_path / "databank.parquet", "--out", tmp_path]
    CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    for name in ("solution", "coefficients"):
        assert ("simulated" in pd.read_parquet(tmp_path / f"{name}.parquet")) == simulated
