import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from macroround.cli import app
from macroround.errors import MacroroundError
from macroround.frames import to_table


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("form", ["periods", "bare", "reversed", "databank", "matlab"])
def test_likelihood_reads_data_in_any_form(small, data, dynare, tmp_path, form):
    path = tmp_path / {"databank": "data.parquet", "matlab": "data.mat"}.get(form, "data.csv")
    if form == "databank":
        to_table(data).to_parquet(path)
    elif form == "matlab":
        from scipy.io import savemat

        savemat(path, {name: data[name].to_numpy() for name in data})
    else:
        (data[::-1] if form == "reversed" else data).to_csv(path, index=form != "bare")
    found = json.loads(run("likelihood", small.file.path, path, "--presample", 4).stdout)
    theirs = dynare("likelihood").loc["li1_ps4_rt0"]
    assert found == pytest.approx(
        {"log_likelihood": theirs["loglik"], "log_prior": theirs["logprior"]}, abs=1e-8
    )


def test_likelihood_at_other_parameters_and_from_a_later_row(small, data, dynare, tmp_path):
    dynare("posterior_mode")["mode"].rename("value").to_csv(tmp_path / "mode.csv")
    pd.concat([data[:2] * 9, data]).to_csv(tmp_path / "data.csv", index=False)
    options = "--parameters", tmp_path / "mode.csv", "--first-obs", 3
    found = json.loads(run("likelihood", small.file.path, tmp_path / "data.csv", *options).stdout)
    assert list(found.values()) == pytest.approx(
        dynare("posterior_mode_summary")["value"][:2].tolist(), abs=1e-8
    )


@pytest.mark.parametrize(
    ("data", "parameters", "cause"),
    [
        ("z\n1\n2", "rho,0.5", "data.csv: has no series 'y'"),
        ("t,y\n2001Q1,1\n2001Q1,2\n2001Q2,3", "rho,0.5", "more than one value for 2001Q1"),
        ("y\n1\n2", "name,value\nroh,0.5", "line 2: .*did you mean 'rho'"),
        ("y\n1\n2", "rho,0,5", "line 1: has 3 cells"),
        ("y\n1\n2", "rho,high", "not a number"),
        ("y\n1\n2", "rho,1.5", "no stable solution"),
        ("y\n1\n2", "e,-1", "negative"),
    ],
)
def test_bad_input(write, ar, data, parameters, cause):
    model, table = write("m.mod", ar), write("data.csv", data)
    with pytest.raises(MacroroundError, match=cause):
        run("likelihood", model, table, "--parameters", write("p.csv", parameters))


@pytest.mark.parametrize(
    ("flags", "kept"), [([], [300] * 3), (["--draws", 100, "--chains", 1], [75]), (["--draws", 0], [])]
)
def test_estimate_follows_the_file_unless_told_otherwise(write, ar, tmp_path, flags, kept):
    priors = "estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf; end;"
    model = write("m.mod", ar + priors + "estimation(datafile=x, mh_replic=400, mh_nblocks=3, mh_drop=0.25);")
    result = run(
        "estimate", model, write("data.csv", "y\n1\n2\n0\n4\n3\n1"), "--out", tmp_path / "out", *flags
    )
    table = pd.read_parquet(tmp_path / "out" / "coefficients.parquet")
    assert list(table.columns[:5]) == ["equation", "coefficient", "term", "estimate", "std_error"]
    assert table["coefficient"].tolist() == ["rho", "e"]
    assert (table["std_error"] > 0).all()
    assert pd.read_parquet(tmp_path / "out" / "chains.parquet")["kept"].tolist() == kept
    assert "one stable solution" in result.stdout
    assert not (tmp_path / "out" / "checkpoints").exists()


def test_missing_values_are_noted(write, ar):
    result = run("likelihood", write("m.mod", ar), write("data.csv", "y\n1\nNaN\n2"))
    assert "1 of 3 values are missing; nothing is observed in period 2" in result.stderr
