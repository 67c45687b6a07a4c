"""The kind `nowcast`, on an economy whose monthly cycle is simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.errors import MacroroundError
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.forecaster import NowcastForecaster
from macroround.forecasters.nowcast.news import State, latest_news, news_since
from macroround.forecasters.nowcast.schema import NowcastSettings
from macroround.language.variables import Variables
from macroround.project.check import faults
from macroround.rounds.plan import make_plan
from macroround.rounds.project import make_request
from macroround.rounds.workflow.execute import execute

MONTHS = pd.period_range("2010-01", "2021-12", freq="M")
METHODS = ["bridge", "factor"]
LAST = pd.Period("2021Q4")


def economy(shocks=(), seasons=0.0):
    """Quarterly GDP, and four monthly indicators. `shocks` are added to the cycle, by month."""
    random = np.random.default_rng(3)
    cycle = pd.Series(random.normal(size=len(MONTHS)), MONTHS).ewm(alpha=0.3).mean() * 3
    cycle["2021-10":] += 2  # the quarter to nowcast is a strong one
    cycle = cycle.add(
        pd.Series({pd.Period(month): size for month, size in shocks}, dtype=float), fill_value=0
    )
    output = 100 * np.exp((0.002 + 0.004 * cycle).cumsum() + seasons * np.sin(MONTHS.month.to_numpy() / 2))
    noise = 0.002 * random.normal(size=(len(MONTHS), 4)).cumsum(axis=0)
    monthly = pd.DataFrame(output.to_numpy()[:, None] * np.exp(noise), MONTHS, list("abcd"))
    return output.groupby(MONTHS.asfreq("Q")).sum(), monthly


GDP, MONTHLY = economy()


def known_of(gdp, monthly):
    return InformationSet(gdp.to_frame("gdp"), other_frequencies={"monthly": monthly})


def fit(method, known, frequency="quarterly", **keys):
    own = NowcastSettings(method=method, **{"targets": {"gdp": "volume"}} | keys)
    return NowcastForecaster(title="", headlines=Headlines(Variables(frequency, ["gdp"])), settings=own).fit(
        known
    )


def path(fitted, known, horizon=4):
    return fitted.baseline(known, horizon, Scenario("")).values["gdp"]


def growth(fitted, known):
    return 100 * path(fitted, known).pct_change(4)[LAST]


@pytest.fixture(scope="module", params=METHODS)
def fitted(request):
    return fit(request.param, known_of(GDP[:-1], MONTHLY))


@pytest.mark.parametrize("factors", [1, 2])
def test_the_factor_nowcast_is_the_conditional_mean_and_variance_of_its_normal_distribution(factors):
    monthly = MONTHLY.assign(a=MONTHLY["a"][:-2], b=MONTHLY["b"][40:])
    known = known_of(GDP[:-1], monthly)
    fitted = fit("factor", known, factors=factors)
    model = fitted.estimates.targets["gdp"].factor_model
    # Each figure is a sum of factors and of its own errors, over months that start four before the data.
    months = np.arange(len(MONTHS) + 4)
    figures = []
    for column in model.columns:
        changes = np.log(monthly[column.name] if column.is_monthly else GDP).diff().dropna()
        weights = [1] if column.is_monthly else [1, 2, 3, 2, 1]
        for period, change in changes["2010-04":].items():
            row = np.zeros(len(months))
            last = MONTHS.get_loc(period.asfreq("M", "end")) + 4
            row[last + 1 - len(weights) : last + 1] = weights
            figures.append((column.name, row, (change - column.mean) / column.deviation))
    names, rows, values = map(np.array, zip(*figures, strict=True))
    covariance = (
        (names[:, None] == names) * (rows @ rows.T) * [model.parameters[f"sigma2.{name}"] for name in names]
    )
    for factor in range(factors):
        root = model.parameters[f"L1.{factor}->{factor}"]
        variance = model.parameters[f"fb({factor}).cov.chol[1,1]"] ** 2 / (1 - root**2)
        loaded = rows * np.array([[model.parameters[f"loading.{factor}->{name}"]] for name in names])
        covariance += loaded @ (variance * root ** np.abs(months[:, None] - months)) @ loaded.T
    slopes = np.linalg.solve(covariance[:-1, :-1], covariance[:-1, -1])
    own = model.columns[-1]
    nowcast = fitted.project("gdp", Evidence.of(known, fitted.settings)).origin.nowcast
    assert nowcast.changes == pytest.approx([own.mean + own.deviation * slopes @ values[:-1]], rel=1e-6)
    deviation = own.deviation * np.sqrt(covariance[-1, -1] - slopes @ covariance[:-1, -1])
    assert nowcast.deviations == pytest.approx([deviation], rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seasons", [0.0, 0.1])
def test_it_finds_a_strong_quarter_after_a_pandemic_from_short_and_cumulated_indicators(method, seasons):
    gdp, monthly = economy([("2020-04", -50), ("2020-07", 40)], seasons)
    monthly = monthly.assign(
        a=monthly["a"].groupby(MONTHS.year).cumsum(), b=monthly["b"]["2017":], new=monthly["c"]["2021":]
    )
    known = known_of(gdp[:-1], monthly)
    fitted = fit(method, known)
    noise = 100 * 0.002 * np.sqrt(12 / 4)  # of the four indicators' mean change over a year
    assert growth(fitted, known) == pytest.approx(100 * gdp.pct_change(4)[LAST], abs=3 * noise)
    assert any(note.startswith("'new' is left out") for note in fitted.estimates.notes)


def test_the_factor_model_follows_a_collapse_but_not_a_misprint():
    fitted = fit("factor", known_of(GDP[:-1], MONTHLY))
    gdp, monthly = economy([("2021-10", -40)])
    assert growth(fitted, known_of(gdp[:-1], monthly)) == pytest.approx(
        100 * gdp.pct_change(4)[LAST], rel=0.2
    )
    misprinted = MONTHLY.copy()
    misprinted.loc["2021-12", "a"] *= 10
    assert growth(fitted, known_of(GDP[:-1], misprinted)) == pytest.approx(
        100 * GDP.pct_change(4)[LAST], abs=1
    )


def test_after_the_nowcast_growth_returns_to_its_mean(fitted):
    changes = np.log(path(fitted, known_of(GDP[:-1], MONTHLY), horizon=120)).diff()
    assert changes.iloc[-1] == pytest.approx(np.log(GDP).diff().mean(), abs=0.003)
    assert changes.iloc[-1] == pytest.approx(changes.iloc[-2], abs=1e-5)


@settings(max_examples=4)
@given(behind=st.lists(st.integers(0, 4), min_size=4, max_size=4), revision=st.floats(0.98, 1.02))
def test_the_news_add_up_to_the_change_and_name_only_what_came_out(fitted, behind, revision):
    cut = {name: MONTHLY[name][: len(MONTHS) - months] for name, months in zip("abcd", behind, strict=True)}
    earlier = known_of(GDP[:-2] * np.where(GDP.index[:-2] == "2021Q2", revision, 1), pd.DataFrame(cut))
    today = known_of(GDP[:-1], MONTHLY)
    states = [State(fitted, Evidence.of(known, fitted.settings)) for known in (earlier, today)]
    news = news_since(*states, delays={"gdp": 60, "a": 30, "b": 5})
    assert news["value"].sum() == pytest.approx(growth(fitted, today) - growth(fitted, earlier), abs=1e-9)
    released = [name for name in "cdba" if behind["abcd".index(name)]]
    assert news["series"].tolist() == ["", "gdp", *released, ""]
    assert news["value"].iloc[-1] == pytest.approx(0, abs=1e-12)  # the estimates are the same


def test_a_good_latest_release_raises_the_nowcast(fitted):
    monthly = MONTHLY[:-1].assign(d=MONTHLY["d"][:"2021-09"])
    monthly.loc["2021-11", "c"] *= 1.02
    known = known_of(GDP[:-1], monthly)
    news = latest_news(State(fitted, Evidence.of(known, fitted.settings)), {}).set_index("series")
    assert news["release"].to_dict() == dict.fromkeys("abc", "2021-11") and news.at["c", "value"] > 0.05
    before = growth(fitted, known_of(GDP[:-1], monthly[:-1]))
    assert news["value"].sum() == pytest.approx(growth(fitted, known) - before, abs=1e-9)


def test_a_fiscal_year_meets_its_own_months():
    fiscal = MONTHLY["a"]["2010-07":"2021-06"].groupby(lambda month: (month + 6).asfreq("Y")).sum()
    known = replace(known_of(fiscal[:-1], MONTHLY[["a"]][:"2021-06"]), fiscal_year_end=6)
    made = fit("bridge", known, "annual").baseline(known, 2, Scenario(""))
    assert made.projections["gdp"].nowcast_steps == 1
    assert made.values.loc["2021", "gdp"] == pytest.approx(fiscal.iloc[-1], rel=0.005)


@pytest.fixture
def round_with(write, tmp_path):
    """round_with(keys) gives the settings of a round, which is compared with the data of a quarter before."""
    GDP[:-1].to_csv(tmp_path / "gdp.csv", index_label="period", header=["gdp"])
    MONTHLY.to_csv(tmp_path / "months.csv", index_label="period")
    recipe = """
        frequency: quarterly
        sources: {accounts: {file: gdp.csv}, months: {file: months.csv}}
        series: {gdp: {source: accounts}, a: {source: months, label: Freight}, b: {source: months}}
    """
    write("recipe.yaml", recipe)
    write("before.yaml", "extends: round.yaml\ncut: 1")

    def make(keys):
        text = f"previous: {{round: before.yaml}}\nmodels:\n  m: {{recipe: recipe.yaml, {keys}}}"
        return {"round": write("round.yaml", text), "data": tmp_path, "out": tmp_path / "out"}

    return make


def run(options):
    for job in make_plan(options).out_of_date():
        execute(lambda job=job: job)


def test_a_round_tells_what_has_moved_its_nowcast(round_with, tmp_path):
    run(round_with("kind: nowcast, method: factor, targets: {gdp: volume}, horizon: 2"))
    out = tmp_path / "out"
    then, now = (
        pd.read_parquet(folder / "headlines.parquet").set_index("period").at["2021Q4", "value"]
        for folder in (out / "previous/m", out / "m")
    )
    news = pd.read_parquet(out / "m/news_since_previous.parquet")
    assert news[["previous", "current"]].iloc[0].tolist() == pytest.approx([then, now])
    assert news["value"].sum() == pytest.approx(now - then)
    assert news.set_index("series").at["a", "release"] == "2021-10 to 2021-12"
    page = (out / "report.html").read_text()
    assert "What has moved it since the previous round" in page and "Freight" in page


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("kind: nowcast, targets: {gdp: volume}, method: bvar", "'bvar' is no method of a nowcast"),
        ("kind: var, variables: [gdp], method: bridge", "'bridge' is no method of a time-series model"),
        ("kind: nowcast, targets: {gdp: volume}, indicators: [aa]", "'aa'; did you mean 'a'?"),
    ],
)
def test_a_fault_in_its_keys_names_its_line(round_with, keys, message):
    (fault,) = faults(make_request(round_with(keys)), with_releases=False)
    assert message in fault and "round.yaml, line 3" in fault


def test_a_misspelt_indicator_stops_the_run_too(round_with):
    with pytest.raises(MacroroundError, match="does not make the indicator 'aa'"):
        run(round_with("kind: nowcast, targets: {gdp: volume}, indicators: [aa]"))


def test_with_seasons_it_goes_on_in_growth_on_a_year_earlier_which_has_no_saw_tooth():
    gdp, monthly = economy(seasons=0.1)
    known = known_of(gdp[:-1], monthly)
    fitted = fit("bridge", known)
    own = fitted.estimates.targets["gdp"]
    gaps = np.log(path(fitted, known, horizon=12)).diff(4) - own.mean
    expected = sum(coefficient * gaps.shift(lag) for lag, coefficient in enumerate(own.coefficients, 1))
    assert gaps[LAST + 1 :].to_numpy() == pytest.approx(expected[LAST + 1 :].to_numpy(), abs=1e-12)
    assert own.mean == pytest.approx(np.log(gdp).diff(4).mean(), abs=0.01)


@pytest.mark.parametrize(("nature", "seasons"), [("volume", 0.0), ("volume", 0.1), ("rate", 0.0)])
def test_draws_carry_an_error_of_the_nowcast_on_as_its_published_figure_would_be(nature, seasons):
    gdp, monthly = economy(seasons=seasons)
    known = known_of(gdp[:-1], monthly)
    fitted = fit("bridge", known, targets={"gdp": nature})
    (drawn,) = fitted.project("gdp", Evidence.of(known, fitted.settings)).draws(np.eye(1, 6))
    published = known_of(gdp.mask(gdp.index == LAST, drawn[0]), monthly)
    assert drawn[0] > path(fitted, known)[LAST]
    assert drawn == pytest.approx(path(fitted, published, 5)[LAST:].to_numpy(), rel=2e-3)
