"""The kinds of item that estimate the model."""

from __future__ import annotations

import pandas as pd

from macroround.periods import PER_YEAR
from macroround.replicate.paper import Case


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
    table = case.estimates(diagnostics=True).diagnostics
    table = table[
        (table["equation"] != "") & table["group"].isin(["fit", "residuals", "stability", "cointegration"])
    ]
    case.require(case.item.tests, list(table["test"].unique()), "tests")
    table = table[table["test"].isin(case.item.tests)].drop_duplicates(["equation", "test"])
    tested = set(table.loc[table["p_value"].notna(), "test"]) if case.item.show == "p_value" else set()
    table = table.assign(value=table["p_value"].where(table["test"].isin(tested), table["statistic"]))
    wide = table.pivot(index="equation", columns="test", values="value")
    wide = wide.reindex(index=table["equation"].unique(), columns=list(case.item.tests))
    return wide.rename(columns=lambda test: test.replace("_", " ") + (" p-value" if test in tested else ""))


def unit_roots(case: Case) -> pd.DataFrame:
    table = case.estimates(diagnostics=True).diagnostics.query("group == 'unit_root'")
    case.require(case.item.tests, list(table["test"].unique()), "tests")
    year = PER_YEAR[case.model.frequency]
    forms = {"{}": ["level", "level with trend"], "d({})": ["difference"]}
    forms |= {f"d({{}}, 0, {year})": ["year on year"]} if year > 1 else {}
    found = table.groupby(["subject", "test"])["statistic"].agg(list)
    rows = {
        name: [
            value for test in case.item.tests for form in forms for value in found[form.format(name), test]
        ]
        for name in table.loc[~table["subject"].str.startswith("d("), "subject"].unique()
    }
    labels = [label for some in forms.values() for label in some]
    columns = [f"{test.replace('_', ' ')} {label}" for test in case.item.tests for label in labels]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).dropna(how="all")
