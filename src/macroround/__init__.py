"""A macroeconomic forecast round, from raw statistical releases to the report.

The names here are the public API (docs/python.md). Submodules are internal and may change.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macroround.errors import ConfigError, DataError, EstimationError, MacroroundError, ModelError, SolveError

if TYPE_CHECKING:
    from macroround.estimate.model import estimate_model
    from macroround.forecast.solution import solve_model
    from macroround.language.model import load_model
    from macroround.releases.auto import read_data
    from macroround.timeseries.series import forecast_series

__version__ = "0.1.0"
__all__ = [
    "ConfigError",
    "DataError",
    "EstimationError",
    "MacroroundError",
    "ModelError",
    "SolveError",
    "estimate_model",
    "forecast_series",
    "load_model",
    "read_data",
    "solve_model",
]

# Imported on first use, so that the command line starts without pandas.
_MODULES = {
    "estimate_model": "estimate.model",
    "forecast_series": "timeseries.series",
    "load_model": "language.model",
    "read_data": "releases.auto",
    "solve_model": "forecast.solution",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'macroround' has no attribute '{name}'")
    return getattr(import_module(f"macroround.{_MODULES[name]}"), name)
