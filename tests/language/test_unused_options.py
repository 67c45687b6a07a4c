"""What a model or a command is given to no effect is named, and a user's files are left alone."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from macroround import ConfigError, ModelError, estimate_model, load_model, solve_model
from macroround.cli import app
from macroround.estimate.freeze import rewrite_file
from macroround.language.model import build_model
from macroround.yamlfile import load_yaml

DATA = Path(__file__).parent / "cases" / "slow_ar.csv"  # x and y, 2000 to 2019
HEAD = "frequency: annual\nequations:\n  y:\n    equation: y = c(1) + c(2)*x\n"
IDENTITY = "frequency: annual\nequations:\n  y: y = 2*x\n"
MDL = "MODEL\nBEHAVIORAL> y\nTSRANGE 2002 1 2019 1\nEQ> y = a + b*x + g*TSLAG(y)\nCOEFF> a b g\n{}\nEND"
PRIOR = HEAD + "    mode: prior\n    published: [1, 2]\n    published_se: [1, 1]\n"
SEARCH = HEAD + "    select: {saturate: [impulse]}\n"


def frame():
    return pd.read_csv(DATA, index_col=0)


@pytest.fixture
def run(write, tmp_path):
    """All that a command prints, on a model with this text."""

    def invoke(command, text, *options, name="m.yaml"):
        words = {
            "solve": [DATA, "--from", 2010, "--to", 2012, "--out", tmp_path],
            "estimate": [DATA, "--no-tests"],
        }
        words["freeze-selection"] = [DATA]
        line = [command, write(name, text), *words.get(command, ()), *options]
        return " ".join(CliRunner().invoke(app, list(map(str, line)), catch_exceptions=False).output.split())

    return invoke


@pytest.mark.parametrize("key", ["instrument_constant: false", "prior_constant: true"])
def test_a_switch_of_another_method_is_refused_but_a_stored_round_may_have_it(write, key):
    file = write("m.yaml", f"{HEAD}    {key}\n")
    with pytest.raises(ModelError, match=rf"m\.yaml, line 5, column 5: '{key.partition(':')[0]}'"):
        load_model(file)
    assert build_model(load_yaml(file)).endogenous == ["y"]


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("m.yaml", HEAD + "    start: [1, 1]", "line 5: 'start' has no effect"),
        ("m.yaml", HEAD + "    lags: 0", "line 5: 'lags' has no effect"),
        ("m.yaml", HEAD + "    tests: {chow_break: 1990}", "line 5: 'chow_break' has no effect"),
        ("m.yaml", HEAD + "    description: !include a.txt", "line 5: the tag !include has no effect"),
        ("m.yaml", HEAD + "sample: 1990 2019", "line 5: for y, the sample starts in 2000, not 1990"),
        (
            "m.yaml",
            HEAD + "    published: [1, null]\n    published_se: [1, 1]",
            "line 6: the standard error of c(2)",
        ),
        ("m.yaml", PRIOR + "    restrictions: [c(2) = 1]", "line 7: the prior on c(2) [x] has no effect"),
        (
            "m.yaml",
            PRIOR.replace("prior", "fixed") + "    restrictions: [c(2) = 1]",
            "line 8: the published values are kept",
        ),
        ("m.yaml", HEAD.replace("*x", "*@trend") + "    restrictions: [c(1) = 1]", "line 4: @trend counts"),
        ("m.yaml", HEAD + "mode: prior", "line 5: 'mode' has no effect"),
        (
            "m.yaml",
            HEAD + "    select: {candidates: [w]}\nshocks: {w: 1}",
            "line 6: the shock to w has no effect",
        ),
        ("m.yaml", IDENTITY.replace("2*x", "2*@trend"), "line 3: @trend counts from the first period"),
        ("m.mdl", MDL.format("PDL> b 1 2\nPDL> b 1 3"), "line 6: this PDL> has no effect: line 7"),
        ("m.mdl", MDL.format("ERROR> AUTO(0)"), "line 6: AUTO(0) has no effect"),
        (
            "m.mdl",
            MDL.format("IDENTITY> v\nEQ> v = 1\nIF> x > 1\nIDENTITY> v\nEQ> v = 2\nIF> x>1"),
            "line 8: this branch",
        ),
        (
            "m.txt",
            "y = x\n@innov y 1\n@innov y 2",
            "line 2: this standard deviation of y has no effect: line 3",
        ),
        ("m.txt", "y = x\n@add y w\n@add y w", "line 3: y has an @add on line 2 too"),
        ("m.txt", 'v = 1\ny = c(1)*x + [AR(1)=0.5, ESTSMPL="2005 2010"]', "line 2: ESTSMPL has no effect"),
    ],
)
def test_notes_on_a_model_reach_python(write, name, text, note):
    data = frame().assign(w=np.random.default_rng(0).normal(size=20))
    with pytest.warns(UserWarning, match=re.escape(f"{name}, {note}")):
        solve_model(load_model(write(name, text), "annual"), data, 2010, 2012)


@pytest.mark.parametrize("command", ["estimate", "solve", "diagram"])
def test_notes_on_a_model_reach_the_commands_once(run, command):
    assert "note:" not in run(command, HEAD)
    assert run(command, HEAD + "    start: [1, 1]").count("note: m.yaml, line 5: 'start' has no effect") == 1


@pytest.mark.parametrize(
    ("command", "text", "options", "note"),
    [
        ("estimate", HEAD, "--mode prior", "line 4: y has no published values, so it is estimated"),
        ("estimate", HEAD, "--last 2030", "2030, has no effect: the data end in 2019"),
        ("estimate", IDENTITY, "--last 2010", "has no effect: the model has nothing to estimate"),
        ("solve", IDENTITY, "--coefficients published", "the mode published has no effect"),
        ("solve", HEAD, "--seed 3", "--seed has no effect without --draws"),
        ("solve", HEAD, "--threads 1", "--threads has no effect without --draws"),
        ("solve", HEAD, "--draws 2 --variables ,", "--variables names no variable"),
        ("solve", SEARCH + "    published: [1, 2]", "--coefficients fixed", "line 5: 'select' has no effect"),
    ],
)
def test_options_without_effect(run, command, text, options, note):
    assert note in run(command, text, *options.split())


def test_arguments_without_effect(write):
    model = load_model(write("m.yaml", HEAD))
    with pytest.warns(UserWarning, match="line 1: the model is annual, so the frequency 'monthly'"):
        estimate_model(load_model(write("m.yaml", HEAD), "monthly"), frame(), diagnostics=False)
    with warnings.catch_warnings(action="error"):
        estimates = estimate_model(model, frame(), diagnostics=False)
        solve_model(model, frame(), 2010, 2010, estimates=estimates)
    with pytest.warns(UserWarning, match="a model that differs in y"):
        solve_model(load_model(write("m.yaml", IDENTITY)), frame(), 2010, 2010, estimates=estimates)
    with pytest.raises(ConfigError, match="must come from estimate_model"):
        solve_model(model, frame(), 2010, 2010, estimates=estimates.coefficients)


def test_auto_errors_are_shown_beside_those_of_bimets(run):
    """bimets 4.1.2 on the same data."""
    text = MDL.format("ERROR> AUTO(1)")
    for command in ("estimate", "solve"):
        figures = re.search(
            r"m\.mdl, line 6: AUTO .* gives (\S+), (\S+), (\S+), (\S+)", run(command, text, name="m.mdl")
        )
        assert list(map(float, figures.groups())) == pytest.approx(
            [-1.9233, 0.4138, 0.6564, 0.3569], abs=5e-5
        )
    assert "m.mdl, line 6: AUTO errors are iterated" in run("import", text, name="m.mdl")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.yaml", IDENTITY + "  'y ': y = 1", "line 4.*has two equations"),
        (
            "m.yaml",
            HEAD + "    pdl: {c(2): {length: 2, degree: 1}, c( 2): {length: 3, degree: 1}}",
            "two distributed",
        ),
        (
            "m.mdl",
            MDL.replace("y\nTSRANGE", "y TSRANGE 2001 1 2002 1 TSRANGE"),
            "line 2: TSRANGE is given twice",
        ),
        ("m.txt", "y = x + [AR(1)=0.5, AR(1)=0.1]", r"line 1: AR\(1\) is given twice"),
    ],
)
def test_what_is_given_twice_is_refused(write, name, text, message):
    with pytest.raises(ModelError, match=message):
        load_model(write(name, text), "annual")


def test_an_equation_that_is_declared_exact_gets_no_shock(run, tmp_path, write):
    run("solve", HEAD + "    stochastic: false\n  v: v = 0\nshocks: {v: 1}", "--draws", 20)
    spread = pd.read_parquet(tmp_path / "quantiles.parquet").groupby("variable")["std"].max()
    assert spread["y"] < 1e-9 < spread["v"]
    assert not load_model(write("m.txt", "@identity y = c(1)*x"), "annual").equations["y"].stochastic


def test_a_diagram_needs_no_frequency(run):
    assert "given: x" in run("diagram", "y = 2*x", name="m.txt")


def test_solve_removes_only_its_own_quantiles(run, tmp_path):
    file = tmp_path / "quantiles.parquet"
    run("solve", HEAD, "--draws", 2)
    run("solve", HEAD)
    assert not file.exists()
    frame().to_parquet(file)
    assert "is not of this solution" in run("solve", HEAD)
    assert pd.read_parquet(file).equals(frame())


def test_import_replaces_neither_a_file_nor_a_link(run, write, tmp_path):
    mine, link = write("mine.yaml", "my work"), tmp_path / "link.yaml"
    link.symlink_to("on_a_drive_that_is_away.yaml")
    for out in (mine, link):
        with pytest.raises(ConfigError, match="exists"):
            run("import", "y = x", "--out", out, name="m.txt")
    assert mine.read_text() == "my work" and link.is_symlink()


def test_freezing_leaves_an_edited_or_read_only_file_alone(write):
    file = write("m.yaml", "edited meanwhile")
    with pytest.raises(ModelError, match="was changed while the search ran"):
        rewrite_file(file, "as it was read", "frozen")
    file.chmod(0o444)
    with pytest.raises(ModelError, match="read-only"):
        rewrite_file(file, "edited meanwhile", "frozen")
    assert file.read_text() == "edited meanwhile"


def test_freezing_anew_names_the_terms_that_it_replaces(run):
    text = SEARCH + "    frozen: {through: 2010, terms: [x(-1)]}\n"
    assert "y was frozen with x(-1)" in run("freeze-selection", text)


def test_a_sampler_with_nothing_to_draw_is_named(write):
    def printed(name, text, *options):
        line = ["estimate", write(name, text), DATA, "--sampler", "smc", *options]
        return " ".join(CliRunner().invoke(app, list(map(str, line))).output.split())

    calibrated = (
        "var y; varexo e; parameters a; a = 0.5; model(linear); y = a*y(-1) + e; end;"
        "shocks; var e; stderr 1; end; varobs y;"
    )
    estimated = calibrated + "estimated_params; a, beta_pdf, 0.5, 0.2; end;"
    assert "--sampler and --seed have no effect without estimated_params" in printed("a.mod", calibrated)
    assert "--sampler has no effect without draws" in printed("b.mod", estimated, "--draws", 0)
    with pytest.raises(ConfigError, match=r"--sampler and --seed need a \.mod file"):
        line = ["estimate", str(write("m.yaml", HEAD)), str(DATA), "--sampler", "smc"]
        CliRunner().invoke(app, line, catch_exceptions=False)
