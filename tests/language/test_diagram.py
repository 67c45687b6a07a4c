import pytest

from macroround import load_model
from macroround.errors import ModelError
from macroround.language.diagram import structure_diagram

MODEL = "frequency: annual\nequations: {a: a = b + g, b: b = a(-1), z: z = a + b}\n"


def test_links_run_from_the_block_that_makes_a_variable(write):
    model = load_model(write("m.yaml", MODEL + """blocks: {'Core"]<': [a, b]}"""))
    assert structure_diagram(model).splitlines()[1:] == [
        '  b0["<b>Core#34;#93;#60;</b><br>a, b<br><i>given: g</i>"]',
        '  b1["<b>Other</b><br>z"]',
        '  b0 -->|"a, b"| b1',
    ]


def test_without_blocks_each_equation_is_one(write):
    assert structure_diagram(load_model(write("m.yaml", MODEL))).count("-->") == 4


@pytest.mark.parametrize(("names", "message"), [("[a, a]", "listed twice"), ("[g]", "has no equation")])
def test_a_wrong_block_is_told(write, names, message):
    with pytest.raises(ModelError, match=f"line 3.*{message}"):
        load_model(write("m.yaml", f"{MODEL}blocks: {{Core: {names}}}"))
