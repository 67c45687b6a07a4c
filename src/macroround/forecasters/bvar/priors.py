"""The prior that a round file describes, and the checks of those keys. Nothing here needs data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from macroround.errors import ConfigError, Where
from macroround.forecasters.bvar.schema import BvarSettings
from macroround.forecasters.bvar.transforms import OWN_LAG, PERCENT, Transforms

Locate = Callable[..., Where]  # from a key of the model's entry, and those within it, to its place
STATED_MEAN_TIGHTNESS = 0.05  # worth 400 observations, so that a stated mean prevails over the sample's


def own_lags(settings: BvarSettings) -> list[float]:
    """The prior mean of each series' own first lag."""
    means = []
    for spec in settings.series.values():
        means.append(OWN_LAG[spec.transform] if spec.own_lag is None else spec.own_lag)
    return means


def stated_means(settings: BvarSettings, transforms: Transforms) -> list[float]:
    """Of each transformed series; NaN where none is stated."""
    means = []
    for name, spec in settings.series.items():
        means.append(math.nan if spec.long_run is None else transforms.by_name[name].mean_of(spec.long_run))
    return means


def hyperparameters(settings: BvarSettings) -> dict[str, Any]:
    """Those in use, each a number or "auto". The priors on the long run that are not stated go by the series."""
    if _with_long_run(settings):
        values: dict[str, Any] = {"mean_tightness": STATED_MEAN_TIGHTNESS}
    elif all(spec.transform in ("level", "log") for spec in settings.series.values()):
        values = {"sum_of_coefficients": "auto", "single_unit_root": "auto"}
    else:
        values = {"mean_tightness": "auto"}
    values = values | settings.prior.model_dump(exclude_none=True)
    if 1 not in own_lags(settings):
        values.pop("sum_of_coefficients", None)
    return {name: value for name, value in values.items() if value != "none"}


def check_priors(settings: BvarSettings, transforms: Transforms, where: Locate) -> None:
    has_fixed_means = hyperparameters(settings).get("mean_tightness", "auto") != "auto"
    for name, spec in settings.series.items():
        transform = transforms.by_name[name]
        lowest = -PERCENT if transform.span else 0.0
        if spec.long_run is not None and transform.is_logged and spec.long_run <= lowest:
            cause = f"the 'long_run' of {name} must be above {lowest:g}"
            raise ConfigError(cause, where("series", name, "long_run"))
        if spec.long_run is None and spec.transform == "log" and has_fixed_means:
            cause = (
                f"the prior on the mean covers every series, and would hold {name} to its median level; "
                "take its 'growth' if it has a trend, or else give it a 'long_run'"
            )
            raise ConfigError(cause, where("series", name))


def idle_keys(settings: BvarSettings) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The cause and the path of each key that does nothing."""
    in_use = hyperparameters(settings)
    if settings.prior.sum_of_coefficients not in (None, "none") and "sum_of_coefficients" not in in_use:
        yield "no series has an 'own_lag' of 1", ("prior", "sum_of_coefficients")
    if "mean_tightness" not in in_use:
        for name in _with_long_run(settings):
            yield "'mean_tightness' is none", ("series", name, "long_run")


def _with_long_run(settings: BvarSettings) -> list[str]:
    return [name for name, spec in settings.series.items() if spec.long_run is not None]
