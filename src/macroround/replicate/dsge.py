"""The kinds of item for a DSGE model, at the parameter values of its file."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.dsge.model import load_model
from macroround.dsge.responses import impulse_responses
from macroround.dsge.solution import check, slopes_of
from macroround.replicate.paper import Case

NOISE = 1e-12


def determinacy(case: Case) -> pd.DataFrame:
    return pd.DataFrame({"": {"unique and stable": float(check(load_model(case.model_file)).unique)}})


def slopes(case: Case) -> pd.DataFrame:
    """As they stand on the right side."""
    found = -slopes_of(load_model(case.model_file), case.item.equation)
    case.require(list(case.item.paper), list(found.index), "paper")
    return found[list(case.item.paper)].to_frame("")


def signs(case: Case) -> pd.DataFrame:
    model = load_model(case.model_file)
    case.require([case.item.shock], list(model.shocks), "shock")
    rows = impulse_responses(model, horizon=case.item.horizon, size=1).responses
    rows = rows[(rows["shock"] == case.item.shock) & (rows["horizon"] == case.item.horizon)]
    found = rows.set_index("variable")["value"]
    spelled = found.rename(lambda name: model.file.symbols[name].long_name or name)
    found = pd.concat([found, spelled]).groupby(level=0).first()
    case.require(list(case.item.paper), list(found.index), "paper")
    return np.sign(found.where(found.abs() > NOISE, 0.0))[list(case.item.paper)].to_frame("")
