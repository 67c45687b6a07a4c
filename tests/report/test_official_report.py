"""The report of a small round with an official forecast, judgement, a backtest and other people's forecasts."""

import json
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from macroround.archive.freeze import freeze_round
from macroround.errors import DataError
from macroround.forecasters.registry import open_results
from macroround.presentation.blocks import Chart, Group, Table, Text
from macroround.project.check import faults
from macroround.report.page import outline_of
from macroround.report.round_results import RoundResults
from macroround.report.sections.warnings import warnings_by_topic
from macroround.rounds.outside import outside_forecasts
from macroround.rounds.plan import make_plan
from macroround.rounds.stages.changes import changes_between
from macroround.rounds.workflow.execute import execute

FUND = "=1+1 <b>Fund</b>"
FILES = {
    "round.yaml": """
official: pool
outside_forecasts: {files: theirs.csv, credit: From their reports.}
models:
  core:
    model: model.yaml
    recipe: recipe.yaml
    baseline: baseline.yaml
    anchor: [gdp]
    horizon: 10
    headlines:
      growth: &growth {label: Growth, unit: "%", formula: 100*@pchy(gdp), fan: true}
      inflation: {label: Inflation, unit: "%", formula: 100*@pchy(cpi)}
    uncertainty: {draws: 100, jobs: 1}
    backtest: {from: 2018Q4, headlines: [growth], horizons: [1, 3], draws: 20, jobs: 1}
  pool:
    kind: pool
    data: core
    targets: {gdp: volume}
    indicators: [industry]
    methods: [mean]
    anchor: [gdp]
    headlines: {growth: *growth}
""",
    "model.yaml": """
name: Core
frequency: quarterly
equations:
  gdp: {equation: dlog(gdp) = c(1) + c(2)*dlog(gdp(-1))}
  cpi: {equation: dlog(cpi) = c(1) + c(2)*dlog(gdp(-1))}
""",
    "recipe.yaml": """
frequency: quarterly
sources: {accounts: {file: accounts.csv, delay: 45}, monthly: {file: industry.csv, delay: 10}}
series: {gdp: {source: accounts, label: Real GDP}, cpi: {source: accounts}, industry: {source: monthly}}
""",
    "baseline.yaml": """
changes:
  - {add_factor: cpi, residuals: 4, why: recent errors}
  - {add_factor: gdp, from: 2020Q1, to: 2020Q1, add: 0.01, why: a new mine}
""",
    "theirs.csv": f"""forecaster,headline,made,year,value,low,high,note
{FUND},growth,2019-03,2019,1.5,,,
{FUND},growth,2020-02,2020,2.5,,,
{FUND},growth,2020-04,2020,7.25,,,
Bank,inflation,2020-03-05,2020,,4,6,December on December
""",
}


def plan_in(folder, round_="round.yaml", **options):
    return make_plan({"round": folder / round_, "out": folder / "out", "data": folder} | options)


def run(plan, until="publish"):
    for job in plan.out_of_date():
        execute(lambda job=job: job)
        if job.rule == until:
            break


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("official")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    noise = np.random.default_rng(0).normal
    months = pd.period_range("2008-01", "2020-03", freq="M", name="period")
    industry = pd.Series(100 * np.exp(np.cumsum(noise(0.003, 0.005, len(months)))), months, name="industry")
    gdp = industry.groupby(months.asfreq("Q")).mean().iloc[:-1]
    accounts = {"gdp": gdp * np.exp(noise(0, 0.001, len(gdp)))}
    accounts["cpi"] = 100 * np.exp(np.cumsum(noise(0.01, 0.003, len(gdp))))
    for source, table in (("accounts", pd.DataFrame(accounts)), ("monthly", industry)):
        (release := folder / source / "2020-04-20").mkdir(parents=True)
        table.to_csv(release / ("industry.csv" if source == "monthly" else "accounts.csv"))
    run(plan_in(folder, backtest=True))
    return folder


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "copy")


def results_in(folder):
    models = [open_results(folder / "out" / name) for name in ("core", "pool")]
    return RoundResults.of(models, outside_forecasts(plan_in(folder).round))


def flat(blocks):
    for block in blocks:
        yield from flat(block.blocks) if isinstance(block, Group) else [block]


@pytest.fixture(scope="module")
def sections(folder):
    """The blocks of each section, by its heading."""
    return {each.title: list(flat(each.blocks)) for each in outline_of("", "", results_in(folder)).sections}


def table(blocks, title):
    (found,) = [block for block in blocks if isinstance(block, Table) and block.title == title]
    return found.data


def words(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Text)).replace("\xa0", " ")


def annual_growth(folder, scenario):
    """From the stored levels, without the headlines' formulas."""
    values = pd.read_parquet(folder / "out/core/values.parquet")
    levels = values.query("scenario == @scenario and variable == 'gdp'")
    return 100 * levels.groupby(levels["period"].str[:4])["value"].sum().pct_change()


def test_the_first_screen_and_the_terminal_have_one_forecast(folder, sections):
    (fan,) = [block for block in sections["Summary"] if isinstance(block, Chart)]
    assert [key.label for key in fan.legend if key.shape == "line"] == ["Official forecast"]
    assert "Models side by side" not in sections
    (brief,) = json.loads((folder / "out/summary.json").read_text())
    assert " ".join(brief["sentences"][:2]).replace("\xa0", " ") in words(sections["Summary"])


def test_the_sentences_give_the_stored_figures(folder, sections):
    official, alone, steered = (
        annual_growth(folder, name) for name in ("baseline", "model_alone", "no_judgement")
    )
    said = words(sections["Summary"])
    assert f"puts growth at {official['2020']:.1f}% in 2020 and {official['2021']:.1f}% in 2021." in said
    assert f"growth in 2020 is {official['2020'] - alone['2020']:.1f} points higher" in said
    assert f"judgement accounts for +{official['2020'] - steered['2020']:.1f}." in said
    assert "growth to 2019Q4 (4 months old) and monthly indicators to March 2020" in said
    assert "Ages are as of 20 April 2020" in said


def test_the_steps_lead_from_the_model_alone_to_the_official_forecast(folder, sections):
    steps = table(sections["Official forecast"], "Growth: step by step").set_index("Step")["2020"]
    assert steps["Model alone"] == pytest.approx(annual_growth(folder, "model_alone")["2020"])
    assert steps.iloc[:3].sum() == pytest.approx(annual_growth(folder, "no_judgement")["2020"])
    assert [steps.iloc[:4].sum(), steps.iloc[4]] == pytest.approx(
        [annual_growth(folder, "baseline")["2020"]] * 2
    )
    assert abs(steps["+ nowcast"]) > 0.01
    assert table(sections["Official forecast"], "Real GDP: members of the pool")["Weight, %"].tolist() == [
        100
    ]


def test_a_mechanical_change_is_no_judgement(sections):
    blocks = sections["Assumptions and judgement"]
    assert table(blocks, "Judgement")["Why"].tolist() == ["a new mine"]
    assert table(blocks, "Mechanical changes")["Why"].tolist() == ["recent errors"]


def test_a_changed_mechanical_rule_is_no_changed_judgement(folder, copy):
    (copy / "baseline.yaml").write_text(FILES["baseline.yaml"].replace("residuals: 4", "residuals: 1"))
    run(plan_in(copy), until="forecast")
    changes, _ = changes_between(folder / "out/core", copy / "out/core")
    assert set(changes.loc[changes["value"].abs() > 1e-6, "cause"]) == {"changed assumptions"}


def test_the_fans_are_said_to_come_from_the_pool_only_where_they_do(sections):
    assert "The fans of growth lie around the official path" in words(sections["Outlook"])


def test_each_forecasters_latest_figures_stand_beside_ours(folder, sections):
    rows = table(sections["Summary"], "Beside other forecasts")[["Forecaster", "Made", "2020"]].fillna("")
    assert rows.to_numpy().tolist()[:2] == [
        ["Official forecast", "", pytest.approx(annual_growth(folder, "baseline")["2020"])],
        [FUND, "Apr 2020", 7.25],
    ]
    assert rows.iloc[-1].tolist() == ["Bank (December on December)", "5 Mar 2020", "4.0 to 6.0"]


def test_their_words_stay_text(folder):
    assert "<b>Fund" not in (folder / "out/report.html").read_text()
    sheet = openpyxl.load_workbook(folder / "out/tables.xlsx")["Summary"]
    assert {cell.data_type for row in sheet.iter_rows() for cell in row if cell.value == FUND} == {"s"}


@pytest.mark.parametrize("method", ["model", "official"])
def test_an_annual_forecast_joins_published_quarters_to_those_forecast(folder, method):
    gdp = pd.read_csv(folder / "accounts/2020-04-20/accounts.csv", index_col="period")["gdp"]
    made = pd.read_parquet(folder / "out/core/backtest.parquet")
    assert made["horizon"].min() == 1 and (made["period"].str.len() == 6).all()
    rates = made.query("method == @method and origin == '2019Q1'").set_index("period")["value"]
    rest = gdp["2018Q2":"2018Q4"].to_numpy() * (1 + rates["2019Q2":"2019Q4"].to_numpy() / 100)
    year_before = gdp["2018Q1":"2018Q4"].sum()
    years = pd.read_parquet(folder / "out/core/backtest_years.parquet")
    row = years.query("method == @method and origin == '2019Q1' and year == '2019'").squeeze()
    assert row["value"] == pytest.approx(100 * ((gdp["2019Q1"] + rest.sum()) / year_before - 1), abs=1e-6)
    assert row["actual"] == pytest.approx(100 * (gdp["2019Q1":"2019Q4"].sum() / year_before - 1))
    assert (row["date"], row["known"]) == ("2019-05-15", False)


def test_the_track_record_leads_with_the_official_forecast_and_has_both_yardsticks(folder, sections):
    blocks = sections["Track record"]
    errors = table(blocks, "Growth: size of past errors").set_index("")["1 quarter"]
    assert errors.index[0] == "Official forecast"
    for yardstick in ("historical mean", "random walk"):
        ratios = table(blocks, f"Growth: against the {yardstick}")["1 quarter"]
        assert ratios.iloc[0] == pytest.approx(errors.iloc[0] / errors[yardstick.capitalize()])
    (pair,) = table(blocks, "Every pair of forecasts").to_dict("records")
    assert (pair["Made"], pair["Our origin"], pair["Year"]) == ("2019-03", "2018Q4", "2019")
    (score,) = table(blocks, "Errors in annual forecasts").to_dict("records")
    assert score["Theirs"] == pytest.approx(abs(1.5 - annual_growth(folder, "baseline")["2019"]))
    assert "We see revised data, and they did not." in words(blocks)


def test_the_warning_of_a_better_yardstick_is_about_the_official_forecast(copy):
    scores = {"method": ["official", "model"], "relative_to_mean": [1.2, 0.5], "relative_rmsfe": [0.5, 1.2]}
    pd.DataFrame(scores).assign(variable="growth").to_parquet(copy / "out/core/backtest_scores.parquet")
    said = warnings_by_topic(results_in(copy).models[0])["Forecast"]
    assert (
        said == "In past tests, the historical mean beat the official forecast at every horizon for Growth."
    )


@pytest.mark.parametrize(("failed", "section"), [(1, "Model"), (5, "Summary")])
def test_notes_go_either_to_the_first_screen_or_to_the_modeller(copy, failed, section):
    def update(file, **fields):
        path = copy / "out" / file
        path.write_text(json.dumps(json.loads(path.read_text()) | fields))

    update("core/uncertainty.json", failed=failed)
    update("pool/forecast.json", notes=["'gdp' is odd", "one is left out"], cautions=["'gdp' is odd"])
    report = outline_of("", "", results_in(copy))
    said = {each.title: words(flat(each.blocks)) for each in report.sections}
    for sentence, home in (
        (f"The fans leave out {failed} of 100", section),
        ("Real GDP is odd.", "Summary"),
        ("One is left out.", "Model"),
    ):
        assert [title for title in ("Summary", "Model") if sentence in said[title]] == [home]


@pytest.mark.parametrize(
    ("variable", "period", "warned"),
    [("gdp", "2010Q1", True), ("cpi", "2010Q1", False), ("cpi", "2019Q4", True)],
)
def test_an_odd_figure_is_warned_of_if_it_is_recent_or_behind_a_leading_headline(
    copy, variable, period, warned
):
    file = copy / "out/core/checks.parquet"
    pd.read_parquet(file).head(1).assign(passed=False, variable=variable, period=period).to_parquet(file)
    assert ("Data" in warnings_by_topic(results_in(copy).models[0])) == warned


@pytest.mark.parametrize(("day", "warned"), [("2020-05-15", False), ("2020-05-16", True)])
def test_a_figure_that_should_be_out_is_warned_of(folder, day, warned):
    found = warnings_by_topic(results_in(folder).models[0], day=pd.Timestamp(day).date())
    assert ("real GDP for 2020Q1 should have been out" in found.get("Data", "")) == warned


def test_their_file_is_frozen_with_the_round(copy):
    assert freeze_round(copy / "out")
    assert (copy / "out/inputs/files/theirs.csv").read_text() == FILES["theirs.csv"]


def test_a_changed_file_repeats_only_the_report(copy):
    (copy / "theirs.csv").write_text(FILES["theirs.csv"].replace("7.25", "7.5"))
    assert [job.rule for job in plan_in(copy).out_of_date()] == ["publish"]


def test_a_bad_file_stops_the_round_before_any_job_and_check_finds_it(copy):
    (copy / "theirs.csv").write_text(FILES["theirs.csv"].replace("inflation", "inflatoin"))
    (copy / "later.yaml").write_text("extends: round.yaml")
    plan = plan_in(copy, "later.yaml")
    with pytest.raises(DataError, match=r"theirs.csv, line 5: .* did you mean 'inflation'"):
        plan.out_of_date()
    assert "theirs.csv, line 5" in faults(plan.round.request, with_releases=False)[0]


@pytest.mark.parametrize(
    ("keys", "made"),
    [
        ("", ["2019-03", "2020-02", "2020-04", "2020-03-05"]),
        ("as_of: 2020-04-25", ["2019-03", "2020-02", "2020-03-05"]),
        ("outside_forecasts: null", None),
        ("cut: 1", None),
        (
            "models: {core: {headlines: {growth: {formula: gdp}}}}",
            ["2019-03", "2020-02", "2020-04", "2020-03-05"],
        ),
    ],
)
def test_what_a_later_round_takes_over(folder, keys, made):
    (folder / "later.yaml").write_text(f"extends: round.yaml\n{keys}")
    found = outside_forecasts(plan_in(folder, "later.yaml").round)
    assert (found and found.figures["made"].tolist()) == made


def test_a_sample_shows_none(folder):
    round_ = plan_in(folder).round
    assert outside_forecasts(replace(round_, request=replace(round_.request, sample=True))) is None
