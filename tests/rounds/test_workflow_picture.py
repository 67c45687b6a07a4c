"""The manual's picture of the workflow shows the jobs that rounds really have."""

import html
import re

from macroround.forecasters.registry import KINDS
from macroround.rounds.plan import make_plan

FILES = {"releases", "previous"}  # in the picture, and no rules
FORECASTS = {kind.forecast_stage.rule for kind in KINDS.values()}  # each writes "the stored baseline"
SHARING = """
models:
  own: {kind: var, recipe: "%s", variables: [infl]}
  other: {kind: var, data: own, variables: [infl]}
"""


def example_round(root, page, folder):
    """The round file with which a page of the manual opens."""
    text = (root / "docs" / page).read_text(encoding="utf-8").split("```yaml\n")[1].split("```")[0]
    file = folder / f"{page}.yaml"
    file.write_text(text.replace("../", f"{root}/config/"), encoding="utf-8")
    return file


def real_arrows(root, out):
    rounds = [
        {"round": example_round(root, "bvar.md", out)},
        {"round": example_round(root, "nowcast.md", out)},
        {"round": root / "config/rounds/kazakhstan.yaml", "backtest": True},
        {"round": root / "config/rounds/azerbaijan.yaml", "backtest": True, "sample": True},
        {"round": root / "tests/rounds/stored/format-2/inputs/files/rounds/kinds.yaml"},
    ]
    sharing = out / "sharing.yaml"
    sharing.write_text(SHARING % (root / "config/recipes/kazakhstan.yaml"))
    rounds.append({"round": sharing})
    jobs = [job for settings in rounds for job in make_plan(settings | {"out": out / "results"}).jobs]
    arrows = {(earlier.rule, job.rule) for job in jobs for earlier in job.after}
    # The picture does not repeat the arrows from validate for share, which stands in for it.
    arrows = {("validate" if tail == "share" else tail, head) for tail, head in arrows}
    shared = {
        (tail, head) for tail, head in arrows if tail in FORECASTS and head not in ("explain", "forecast")
    }
    return arrows | {(tail, "baseline") for tail, _ in shared} | {("baseline", head) for _, head in shared}


def drawn_arrows(root):
    picture = html.unescape((root / "docs/workflow.svg").read_text())
    arrows = set(re.findall(r"<title>(\w+)->(\w+)</title>", picture))
    return {(tail, head) for tail, head in arrows if tail not in FILES}


def closure(arrows):
    """With an arrow wherever there is a way."""
    longer = {(first, last) for first, middle in arrows for other, last in arrows if other == middle}
    return arrows if longer <= arrows else closure(arrows | longer)


def test_it_has_every_real_arrow_and_no_other(root, tmp_path):
    real = closure(real_arrows(root, tmp_path))
    assert closure(drawn_arrows(root)) == real
