"""The kinds of item that estimate the model."""

from __future__ import annotations

import pandas as pd

from macroround.replicate.paper import Case

_FORMS = ("level", "level with trend", "difference")


def _free(case: Case) -> pd.DataFrame:
    """The published coefficients that the data had a say in."""
    table = case.estimates().coefficients
    table = table[table["published"].notna() & table["status"].isin(["estimated", "prior"])]
    return table.set_axis(table["equation"] + " " + table["coefficient"] + " on " + table["term"])


def coefficients(case: Case) -> pd.DataFrame:
    return _free(case)["estimate"].to_frame("")


def published_coefficients(case: Case) -> dict[str, tuple[float]]:
    return {str(row): (value,) for row, value in _free(case)["published"].items()}


def tests(case: Case) -> pd.DataFrame:
    """A test's p-value, or for one that has none its statistic."""
    table = case.estimates(diagnostics=True).diagnostics
    table = table[
        (table["equation"] != "") & table["group"].isin(["fit", "residuals", "stability", "cointegration"])
    ]
    case.require(case.item.tests, list(table["test"].unique()), "tests")
    table = table[table["test"].isin(case.item.tests)].drop_duplicates(["equation", "test"])
    tested = set(table.loc[table["p_value"].notna(), "test"])
    table = table.assign(value=table["p_value"].where(table["test"].isin(tested), table["statistic"]))
    wide = table.pivot(index="equation", columns="test", values="value")
    wide = wide.reindex(index=table["equation"].unique(), columns=list(case.item.tests))
    return wide.rename(columns=lambda test: test.replace("_", " ") + " p-value" * (test in tested))


def unit_roots(case: Case) -> pd.DataFrame:
    table = case.estimates(diagnostics=True).diagnostics.query("group == 'unit_root'")
    case.require(case.item.tests, list(table["test"].unique()), "tests")
    levels = table[~table["subject"].str.startswith("d(")]["subject"].unique()
    found = table.groupby(["subject", "test"])["statistic"].agg(list)
    rows = {
        name: [
            value for test in case.item.tests for value in (*found[name, test], *found[f"d({name})", test])
        ]
        for name in levels
    }
    columns = [f"{test.replace('_', ' ')} {form}" for test in case.item.tests for form in _FORMS]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).dropna(how="all")
