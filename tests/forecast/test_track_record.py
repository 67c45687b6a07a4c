import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macroround.forecast.evaluation import scoring
from macroround.forecast.evaluation.hindsight import without_hindsight


def test_crps_of_a_normal_forecast_is_the_closed_form():
    z = np.array([0, 0.7, -2])
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5
    np.testing.assert_allclose(
        scoring.crps(np.tile(stats.norm.ppf(scoring.LEVELS), (3, 1)), z), exact, rtol=0.01
    )


def test_diebold_mariano():
    from statsmodels.api import OLS

    a, b = np.random.default_rng(0).normal(size=(2, 40)) * [[1], [1.4]]
    # One step ahead, the corrected statistic is the paired t test.
    assert scoring.diebold_mariano(a, b, 1) == pytest.approx(tuple(stats.ttest_rel(a**2, b**2)))
    options = {"maxlags": 2, "kernel": "uniform", "use_correction": False}
    plain = OLS(a**2 - b**2, np.ones(40)).fit(cov_type="HAC", cov_kwds=options).tvalues[0]
    assert scoring.diebold_mariano(a, b, 3)[0] == pytest.approx(plain * np.sqrt((35 + 6 / 40) / 40))


def forecasts(errors, last=2010):
    """Forecasts one year ahead of a series that is always zero."""
    rows = []
    for origin in range(2000, last + 1):
        rows += [(str(origin), "history", "x", str(year), 0, 0.0, None) for year in range(1999, origin + 1)]
        for method, error in errors.items():
            value = error(origin)
            rows.append(
                (str(origin), method, "x", str(origin + 1), 1, value, value + stats.norm.ppf(scoring.LEVELS))
            )
    return pd.DataFrame(
        rows, columns=["origin", "method", "variable", "period", "horizon", "value", "quantiles"]
    )


def test_combination_weights_use_only_past_errors():
    made = forecasts({"a": lambda origin: 1.0 if origin < 2009 else 100.0, "b": lambda origin: -2.0})
    combined = scoring.combine(made, ["a", "b"]).set_index("origin")["value"]
    assert combined[["2003", "2004", "2009"]].tolist() == pytest.approx([-0.5, 0.8 - 0.4, 80 - 0.4])


def test_scores():
    made = forecasts(
        {"a": lambda origin: 1.0, "random_walk": lambda origin: 2.0, "mean": lambda origin: -0.8}
    )
    made = made.assign(actual=0.0)
    scores = scoring.score(made, [1]).set_index("method")
    assert scores.loc["a", ["origins", "bias", "relative_rmsfe", "coverage_90"]].tolist() == [11, 1, 0.5, 1]
    assert scores.at["random_walk", "coverage_90"] == 0
    assert scores["relative_to_mean"].to_dict() == pytest.approx({"a": 1.25, "mean": 1, "random_walk": 2.5})


def test_hindsight_is_taken_out_of_the_baseline(scenario_of):
    baseline = without_hindsight(
        scenario_of("""
        assumptions: {a: {rule: path, values: {2020Q1: 5}}, b: {rule: growth, rate: 3}}
        changes: [{add_factor: y, add: 1}, {variable: y, set: 2}, {add_factor: y, residuals: 4}]
        """)
    )
    assert [(r.spec.rule, r.spec.rate) for r in baseline.assumptions.values()] == [
        ("hold", None),
        ("growth", None),
    ]
    assert [change.spec.residuals for change in baseline.changes] == [4]
