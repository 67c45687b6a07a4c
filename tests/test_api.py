"""The public API, called as a notebook would call it."""

import pytest

import macroround


@pytest.fixture(scope="module")
def klein(reference):
    folder = reference / "klein"
    return macroround.load_model(folder / "klein.yaml"), macroround.read_data(folder / "klein_data.csv")


def test_an_argument_of_the_wrong_kind_is_told_plainly(klein):
    model, data = klein
    with pytest.raises(macroround.ModelError, match="load_model"):
        macroround.estimate_model("klein.yaml", data)
    with pytest.raises(macroround.DataError, match="read_data"):
        macroround.solve_model(model, "data.csv", 1921, 1941)
    with pytest.raises(macroround.ConfigError, match="scenario file"):
        macroround.solve_model(model, data, 1921, 1941, scenario={"changes": []})


def test_a_sample_takes_a_whole_year_or_the_notation_of_eviews(write):
    rows = "".join(f"{2000 + n // 4}Q{n % 4 + 1},{n * n}\n" for n in range(16))
    data = macroround.read_data(write("data.csv", f"period,y\n{rows}"))
    text = "{frequency: quarterly, sample: '2000:2 last', equations: {y: y = c(1)}}"
    found = macroround.estimate_model(macroround.load_model(write("m.yaml", text)), data, last=2001)
    assert found.coefficients["estimate"].item() == pytest.approx(sum(n * n for n in range(1, 8)) / 7)


def test_year_to_date_figures_come_with_a_warning(write):
    file = write("taxes.csv", "period,taxes\nJanuary 2020,1\nJanuary-February 2020,2\nJanuary-March 2020,3\n")
    with pytest.warns(UserWarning, match="year to date, not single periods: taxes"):
        macroround.read_data(file)
