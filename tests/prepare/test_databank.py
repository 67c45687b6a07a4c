import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from macroround.errors import ConfigError
from macroround.prepare.databank import build_databank
from macroround.prepare.inputs import cut_inputs, trim_inputs

ENTRIES = """
    a:
      source: a
      steps: [extend: {rule: growth, why: late}, disaggregate: {method: constant_growth, of: mean}]
    mq: {formula: m, steps: [interpolate: 2013-05, aggregate: mean, splice: 2015Q1]}
    e: {source: e, steps: [aggregate: time_weighted]}
    late: {source: late, steps: [splice: {with: q}]}
    trend: {formula: q, steps: [hp_trend: {log: true, pad: 8}]}
    matched: {formula: q, steps: [benchmark: a]}
    rate: {values: {2010Q1: 0.12, 2014Q1: 0.16, 2030: 0.2}, why: the law}
    tax: rate * q(-1)
"""


def data(seed):
    """The same up to 2013, and different from 2014."""
    sizes = {"q": ("2010Q1", 28, 16), "m": ("2010-01", 80, 48), "a": ("2010", 6, 4), "late": ("2015Q1", 8, 0)}
    made = {}
    for name, (first, size, same) in sizes.items():
        values = np.random.default_rng(0).uniform(90, 110, size)
        values[same:] *= np.random.default_rng(seed).uniform(1, 2, size - same)
        made[name] = first, [None if (name, n) == ("m", 40) else value for n, value in enumerate(values)]
    return made | {"e": {"2009-12-20": 5, "2012-02-14": 6, "2014-03-20": 7 + seed}}


def test_a_cut_sees_nothing_later(read, tmp_path):
    banks = []
    for seed in (1, 2):
        recipe, inputs = read(ENTRIES, released="2017-01-15", **data(seed))
        inputs.to_parquet(tmp_path / "inputs.parquet")
        inputs = pd.read_parquet(tmp_path / "inputs.parquet")
        banks.append((build_databank(recipe, cut_inputs(inputs, "2013Q4")), build_databank(recipe, inputs)))
    assert_frame_equal(banks[0][0].table, banks[1][0].table)
    assert banks[0][1].frame["trend"]["2013Q4"] != banks[1][1].frame["trend"]["2013Q4"]
    last = banks[0][0].frame.iloc[-1]
    assert (str(last.name), last["e"], last["rate"], last["late"]) == ("2013Q4", 6, 0.12, last["q"])
    assert last.notna().all()


def test_every_earlier_date_can_be_prepared(read):
    recipe, inputs = read(ENTRIES, released="2017-01-15", **data(1))
    for origin in pd.period_range("2009Q1", "2016Q4", freq="Q"):
        databank = build_databank(recipe, cut_inputs(inputs, origin))
        assert len(databank.series) == len(recipe.series)
        if origin.year > 2009:
            assert databank.table["period"].max() == str(origin)
        else:
            assert databank.table.empty


def test_cutting_and_trimming_keep_only_periods_that_have_ended(read):
    _, inputs = read("", released="2017-01-15", **data(1))

    def ends(table):
        return table.groupby("series")["period"].max().to_dict()

    assert ends(cut_inputs(inputs, "2014Q2")) == {
        "q": "2014Q2",
        "m": "2014-06",
        "a": "2013",
        "e": "2014-03-20",
    }
    assert ends(trim_inputs(inputs, 4)) == {
        "q": "2015Q4",
        "m": "2015-08",
        "a": "2014",
        "late": "2015Q4",
        "e": "2014-03-20",
    }
    _, inputs = read(
        "", "frequency: annual\nfiscal_year_end: 6", m=data(1)["m"], fy=("2010", [1] * 6), a=data(1)["a"]
    )
    assert ends(cut_inputs(inputs, "2012")) == {"m": "2012-06", "fy": "2012", "a": "2011"}


def test_a_result_takes_the_weakest_status_of_what_made_it(bank):
    entries = """
        x: {source: x, steps: [interpolate: 2010Q2]}
        p: {formula: x, status: proxy, why: stands in}
        same: x
        change: d(x)
        chosen: "@recode(@after(2010Q4), p, x)"
    """
    table = bank(entries, x=("2010Q1", [1, None, 3, 4])).table
    assert table.groupby("variable")["status"].agg(lambda s: "".join(s.str[0])).to_dict() == {
        "x": "oioo",
        "p": "pppp",
        "same": "oioo",
        "change": "iid",
        "chosen": "didp",
    }


def test_simulated_marks_everything(read):
    databank = build_databank(*read(ENTRIES, **data(1)), simulated=True)
    assert set(databank.table["status"]) == set(databank.series["status"]) == {"simulated"}


def test_helpers_stay_out_and_each_series_tells_its_story(bank):
    databank = bank(ENTRIES, released="2017-01-15", **data(1))
    assert "m" not in databank.frame and "m" not in set(databank.table["variable"])
    story = databank.series.set_index("variable")
    assert story.loc["matched", "files"] == "q/2017-01-15/q.csv; a/2017-01-15/a.csv"
    assert story.loc["a", ["status", "why", "last"]].tolist() == ["assumed", "late", "2016Q4"]
    assert story.loc["trend", "steps"] == "= q; Hodrick-Prescott trend of logs, end padded by 8 periods"


def test_a_rate_that_changes_within_a_quarter_can_be_averaged(bank):
    entry = "r: {values: {2010: 3, 2010-06: 6}, why: the law, steps: [aggregate: mean]}"
    assert list(bank(entry, x=("2010Q1", [1, 2, 3])).frame["r"]) == [3, 4, 6]


def test_a_formula_cannot_mix_frequencies(bank):
    with pytest.raises(ConfigError, match=r"line 6.*series 'z': 'm' is monthly, but must be quarterly"):
        bank("z: q + m", q=("2010Q1", [1, 2]), m=("2010-01", [1, 2]))
