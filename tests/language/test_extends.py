import pytest

from macroround import load_model
from macroround.errors import ModelError

BASE = "title: Base\nfrequency: annual\nequations:\n  y: y = cn + g\n  cn: cn = 0.5*y + z\n"


def test_equations_are_added_and_replaced_one_by_one(write):
    write("base.yaml", BASE)
    model = load_model(
        write("own.yaml", "extends: base.yaml\nfrequency: annual\nequations: {g: g = t, y: y = cn + g + x}")
    )
    assert (model.name, model.spec.title) == ("own", "Base")
    assert (model.endogenous, model.exogenous) == (["y", "cn", "g"], ["t", "x", "z"])
    assert "base.yaml, line 5" in str(model.equations["cn"].where)


def test_a_replaced_equation_may_take_a_described_variable_with_it(write):
    write("base.yaml", BASE + "variables: {z: {label: Confidence}}")
    own = "extends: base.yaml\nfrequency: annual\nequations: {cn: cn = 0.6*y}\n"
    model = load_model(write("own.yaml", own))
    assert model.exogenous == ["g"] and not model.spec.variables
    with pytest.raises(ModelError, match="no equation uses the variable 'z'"):
        load_model(write("own.yaml", own + "variables: {z: {label: Mood}}"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: own.yaml\nfrequency: annual", "extends this file in turn"),
        ("extends: base.yaml\nfrequency: monthly", "is annual"),
    ],
)
def test_a_wrong_base_is_told(write, text, message):
    write("base.yaml", BASE)
    with pytest.raises(ModelError, match=message):
        load_model(write("own.yaml", text))
