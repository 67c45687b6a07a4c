import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.errors import MacroroundError, ModelError
from macroround.language.derivative import derivative
from macroround.language.evaluate import evaluate
from macroround.language.functions import expand
from macroround.language.parser import parse_expression
from macroround.language.printer import to_text
from macroround.language.tree import Coefficient, Variable

INDEX = pd.period_range("2000Q1", periods=12, freq="Q")
DATA = pd.DataFrame(
    np.random.default_rng(0).uniform(1, 3, (12, 4)), index=INDEX, columns=["x", "y", "c", "d"]
)
X, Y = DATA["x"], DATA["y"]
N = pd.Series(np.arange(12.0), index=INDEX)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X - y - 1 + -x^2/2/y", X - Y - 1 - X**2 / 2 / Y),
        ("2^3^2*x^-1", 512 / X),
        ("dlog(x/y*100)", np.log(X / Y).diff()),
        ("d(x, 2)", X.diff().diff()),
        ("d(x, 0, 4)", X.diff(4)),
        ("dlog(x, 1, 4)", np.log(X).diff(4).diff()),
        ("(x + y(-1))(-2)", X.shift(2) + Y.shift(3)),
        ("log(x)(-1)(-1)", np.log(X).shift(2)),
        ("@movav(x(-1), 4)", X.rolling(4).mean().shift()),
        ("@movsum(x*y, 3)", (X * Y).rolling(3).sum()),
        ("@pch(x)", X.pct_change()),
        ("@pchy(x)", X.pct_change(4)),
        ("min(x, y, 2) + max(x, y(-1))", np.minimum(X, Y).clip(upper=2) + np.maximum(X, Y.shift())),
        ("@recode(x > y or x <= 1.5, sqrt(x), abs(-y))", np.sqrt(X).where((X > Y) | (X <= 1.5), Y)),
        ("@recode(x(-1) > 0, 1, 2)", X.shift() * 0 + 1),
        ("c*c(-1) + d(-1) + d(d)", DATA["c"] * DATA["c"].shift() + DATA["d"]),
        ("@trend + @trend(-1) + @trend(2001Q1)", 3 * N - 5),
        ("@seas(2) + 2*@seas(2)(-1)", (N % 4 == 1) + 2.0 * (N % 4 == 2)),
        ('@during("2000Q2 2000Q3") + @during(2002)', 1.0 * (N.between(1, 2) | (N >= 8))),
        ('d(@after("2001Q3"))', 1.0 * (N == 6)),
        ("log(x - 2) + 1/(y - y)*0", X * math.nan),
    ],
)
def test_functions_match_pandas(text, expected):
    np.testing.assert_allclose(evaluate(parse_expression(text, "quarterly"), DATA), expected, atol=1e-12)


def test_c_is_a_coefficient_only_with_a_positive_number():
    assert parse_expression("c(2)", owner="y") is Coefficient(2, "y")
    assert parse_expression("C(-2)") is Variable("c", 2)
    assert parse_expression("c(+1)", leads=True) is Variable("c", -1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + lgo(x)", "column 5: unknown function 'lgo'; did you mean 'log'"),
        ("@movavg(x, 2)", "did you mean '@movav'"),
        ("x + y(1)", r"column 5: y\(\+1\) is a lead"),
        ("(x + y)(+2)", "lead"),
        ("2x", "column 2: unexpected 'x'"),
        ("2(x)", r"'\*' is missing"),
        ("x + (y", r"column 5: this '\(' is never closed"),
        ("x +", "ends too early"),
        ("x $ y", "column 3: unexpected character"),
        ("@movav(x, y)", "whole number"),
        ("log(x, 2)", "takes 1 argument, not 2"),
        ("@seas(5)", "from 1 to 4"),
        ("@after(2001-03)", "monthly"),
        ("exp + 1", "cannot name a variable"),
        ("1e999", "too large"),
        ("(" * 201 + "x" + ")" * 201, "deeper than 200"),
        ("-" * 5000 + "x" + "^x" * 5000, "deeper than 200"),
    ],
)
def test_faults_are_named_and_placed(text, message):
    with pytest.raises(ModelError, match=message):
        parse_expression(text, "quarterly")


def test_long_sums_and_deep_brackets_within_the_limit():
    np.testing.assert_allclose(evaluate(parse_expression("+".join(["x"] * 5000)), DATA), 5000 * X)
    nested = parse_expression("1 - 1*abs(" * 200 + "x" + ")" * 200)
    assert evaluate(nested, DATA * 0 + 0.25).eq(0.25).all()


FORMS = [
    "{} + {}",
    "{} - {}",
    "{}*{}",
    "{}/{}",
    "-{}",
    "({})",
    "({})^2",
    "sqrt(1 + ({})^2)",
    "max({}, {})",
    "d({})",
]
TEXTS = st.recursive(
    st.sampled_from(["x", "y", "x(-1)", "2", "0.5", "exp(y)", "log(x)"]),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=10,
).filter(lambda text: "d(2" not in text and "d(-" not in text and "d((" not in text)


@settings(max_examples=200)
@given(TEXTS)
def test_printed_text_has_the_same_values(text):
    tree = parse_expression(text)
    assert pickle.loads(pickle.dumps(tree)) is tree
    np.testing.assert_allclose(
        evaluate(parse_expression(to_text(tree)), DATA), evaluate(tree, DATA), atol=1e-9
    )


@settings(max_examples=100)
@given(TEXTS)
def test_derivatives_match_differences(text):
    tree, step = expand(parse_expression(text), "quarterly"), np.zeros(DATA.shape)
    step[-1, 0] = 1e-6
    numeric = (evaluate(tree, DATA + step) - evaluate(tree, DATA - step)).iloc[-1] / 2e-6
    if np.isfinite(numeric):
        assert evaluate(derivative(tree, Variable("x", 0)), DATA).iloc[-1] == pytest.approx(
            numeric, rel=1e-4, abs=1e-5
        )


@settings(max_examples=300)
@given(st.text('xc@d()+-*^=<,.1 "', max_size=12))
def test_any_text_parses_or_is_refused_cleanly(text):
    try:
        tree = parse_expression(text, "quarterly")
    except MacroroundError as error:
        assert "column" in str(error)
    else:
        assert to_text(tree)
