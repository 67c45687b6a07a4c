"""The rules of docs/architecture.md."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import macroround
from macroround.forecasters.registry import KINDS

PACKAGE = Path(macroround.__file__).parent
MODULES = [path for path in sorted(PACKAGE.rglob("*.py")) if path.stem != "__main__"]


def imported(path):
    """The modules that a file imports, anywhere in it."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_package_imports_a_later_one(root):
    rows = re.findall(r"^\| (`.*?) \|", (root / "docs/architecture.md").read_text(encoding="utf-8"), re.M)
    order = re.findall(r"`(\w+)`", " ".join(rows))
    assert set(order) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    place = {name: number for number, name in enumerate(order, 1)}
    wrong = [
        (path.name, name)
        for path in MODULES
        for name in imported(path)
        if name.startswith("macroround.")
        and place.get(name.split(".")[1], 0) > place.get(path.relative_to(PACKAGE).parts[0], 0)
        and path != PACKAGE / "__init__.py"
    ]
    assert wrong == []


def test_no_module_imports_itself_by_way_of_others():
    names = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in MODULES}
    graph = {}
    for name, path in names.items():
        modules = {each if each in names else each.rpartition(".")[0] for each in imported(path)}
        graph[name] = modules & names.keys()
    TopologicalSorter(graph).prepare()  # raises, naming the cycle


def test_only_the_registry_and_its_own_folder_know_a_kind(root):
    """Elsewhere no kind's code is imported, and its name is neither a string nor part of an identifier."""
    folders = [PACKAGE / name for name in ("rounds", "report", "project", "archive")]
    files = [file for folder in folders for file in folder.rglob("*.py")]
    files += [file for file in (PACKAGE / "forecasters").glob("*.py") if file.name != "registry.py"]
    own_code = re.compile(
        rf"macroround\.(forecasters\.({'|'.join(KINDS)})|dsge|estimate|language\.(mod|model))\b"
    )
    named = re.compile(rf"(^|_)({'|'.join(KINDS)})(_|$)", re.I)
    for file in files:
        assert [name for name in imported(file) if own_code.match(name)] == [], file
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            word = getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "value", None)
            assert not (isinstance(word, str) and word.isidentifier() and named.search(word)), (file, word)
    for file in [root / "Snakefile", *(root / "rules").glob("*.smk"), *(root / "scripts").glob("*.py")]:
        assert not any(map(named.search, re.findall(r"\w+", file.read_text(encoding="utf-8")))), file


def test_the_library_imports_no_snakemake():
    assert [path for path in MODULES if any(name.startswith("snakemake") for name in imported(path))] == []


def test_no_country_or_shipped_model_is_named(root):
    names = {re.split(r"[-_]", path.stem)[0] for path in (root / "config/models").iterdir()}
    assert "kazakhstan" in names
    for path in MODULES:
        assert not re.search("|".join(names), path.read_text(encoding="utf-8"), re.I), path


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("macroround.cli", {"pandas", "numpy"}),
        ("macroround.rounds.plan", {"scipy", "statsmodels", "great_expectations", "numba", "plotly"}),
    ],
)
def test_heavy_packages_wait_for_the_stage_that_needs_them(module, heavy):
    code = f"import sys, {module}; print(*sys.modules)"
    assert not heavy & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
