"""Estimation on simulated data finds the coefficients that made them."""

import copy

import pandas as pd
import pytest

from macroround.estimate.model import estimate_model
from macroround.language.model import build_model, load_model
from macroround.synthetic.equations import generating_system, simulate
from macroround.yamlfile import load_yaml

MODELS = {"pakistan": "pakistan-closed", "memaz": "memaz", "forsaz": "forsaz"}
OURS = {"memaz": ["yn", "yo"], "forsaz": ["ig", "ynstar"]}
REPLACED_ERRORS = {"memaz": {"gdpn": 0.077}}
# Consumption is most of GDP, so the paper's OLS overstates its income elasticity.
TWO_STAGE = {
    "method": "2sls",
    "instruments": [
        "log(cons(-1))", "log(mdm2(-1))", "dv051", "log(govi)", "log(nerd)", "log(expo(-1))", "log(pvti(-1))",
        "log(impo(-1))", "log(cprs(-1))", "walr(-1)", "log(cpin(-1))", "log(resm)", "log(cpfd(-1))", "log(spwt)",
    ],
}  # fmt: skip


def errors(root, name, known_long_run, **keys):
    """Each slope's estimate less its true value, in standard errors. No prior helps, and no search adds terms."""
    sample = load_yaml(root / f"config/samples/{name}.yaml")
    file = root / f"config/models/{MODELS[name]}.yaml"
    model = load_model(file)
    if name in OURS:  # the sample is the closed model's, and the paper's equations are to be recovered
        for variable in OURS[name]:
            del sample.data["errors"][variable], sample.data["coefficients"][variable]
        sample.data["errors"] |= REPLACED_ERRORS.get(name, {})
    truth = {(node.owner, node.index): v for node, v in generating_system(sample, model).coefficients.items()}
    documents = copy.deepcopy(model.documents)
    for document in documents:
        for key in ("equations", "long_run"):
            for owner, entry in document.data.get(key, {}).items():
                if isinstance(entry, dict) and "published" in entry:
                    entry.pop("select", None)
                    entry["mode"] = "fixed" if known_long_run and key == "long_run" else "estimated"
                    entry |= TWO_STAGE if owner == "cons" else {}
                    entry["published"] = [truth[owner, n + 1] for n in range(len(entry["published"]))]
    model, tables = build_model(documents[-1], documents[:-1]), []
    for seed in range(1, 9):
        sample.data |= {"seed": seed, **keys}
        tables.append(estimate_model(model, simulate(sample, file).values, diagnostics=False).coefficients)
    table = pd.concat(tables).query("status == 'estimated' and term != 'constant'")
    table = table[table["equation"].isin(model.equations if known_long_run else model.long_run)]
    return table.assign(z=(table["estimate"] - table["published"]) / table["std_error"])


@pytest.mark.parametrize("name", MODELS)
def test_the_equations_are_recovered_within_sampling_error(root, name):
    table = errors(root, name, known_long_run=True)
    assert table["equation"].nunique() == {"pakistan": 11, "memaz": 13, "forsaz": 6}[name]
    # 95% in large samples. These have 50 to 70 periods, lagged dependent variables and some weak instruments.
    assert (table["z"].abs() < 2).mean() > 0.88
    assert 0.8 < table["z"].std() < 1.3  # nor are the standard errors too wide to say anything
    assert table.groupby(["equation", "coefficient"])["z"].mean().abs().max() < 2


def test_fully_modified_ols_finds_the_income_elasticities_in_a_long_sample(root):
    table = errors(root, "forsaz", known_long_run=False, to="2110Q4").query("coefficient == 'c(2)'")
    estimates = table.groupby("equation", sort=False)["estimate"]
    assert (estimates.sem() < 0.06).all()
    assert ((estimates.mean() - [2.1, 1.6, 1.4, 0.4]).abs() < 3 * estimates.sem()).all()


def test_johansen_is_centred_on_the_long_run_coefficients(root):
    """The trend of GDP did not make the data, and the real rate is stationary, so it has no place in a relation."""
    table = errors(root, "memaz", known_long_run=False).query("equation != 'u_gap' and term != 'rcral'")
    assert table["equation"].nunique() == 12  # consumption has no free slope
    assert (table["z"].abs() < 2).mean() > 0.8  # the asymptotic errors are too small for 58 quarters
    assert table.groupby(["equation", "coefficient"])["z"].median().abs().max() < 2
