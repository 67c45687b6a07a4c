"""A Bayesian vector autoregression with a conjugate Minnesota prior. Arrays go in and come out.

    y(t) = A(1) y(t-1) + ... + A(p) y(t-p) + constant of the season + s(t) e(t),    e(t) ~ N(0, Sigma)

`history` is periods by variables, oldest first and without gaps. `conditions` is steps ahead by variables, with NaN
where the forecast is free. Its length is the horizon, and it also holds the actuals of a ragged edge.

    prior = Prior(own_lag=[0, 0.8], mean_tightness=0.1)    # growth rates that return to their medians
    prior = Prior(own_lag=1, sum_of_coefficients=AUTO, single_unit_root=AUTO)    # levels
    scales = outlier_scales(history)                       # s(t); optional
    posterior = fit(history, lags=2, prior=prior, scales=scales)
    path = forecast_mean(posterior.mean(), history, conditions)            # steps by variables
    parameters = posterior.draw(1000, generator)
    paths = forecast_draws(parameters, history, conditions, generator)     # draws by steps by variables

The tightness is `AUTO` by default: the marginal likelihood chooses it. `posterior.prior` has numbers in place of
each `AUTO`, so a `fit` of a similar sample with it needs no search. For unadjusted quarters, give `seasons=4` to
`fit` and `outlier_scales`. Every function takes the first row of its `history` for season 0, unless it is given a
`first_season`. Data that allow no estimate raise `EstimationError`.

| file | holds |
|---|---|
| `prior` | `Prior`, and the made-up observations that express it |
| `regression` | the weighted rows of the data, and what the prior takes from them |
| `posterior` | `Posterior`: its mean, draws and standard errors; the marginal likelihood |
| `estimation` | `fit`, and the search for the hyperparameters |
| `outliers` | `outlier_scales` and `scales_ahead` |
| `parameters` | `Parameters`: one VAR or many draws of it, and the same VAR written in levels |
| `forecasting` | `forecast_mean` and `forecast_draws` |
"""

from macroround.timeseries.bvar.estimation import fit
from macroround.timeseries.bvar.forecasting import forecast_draws, forecast_mean
from macroround.timeseries.bvar.outliers import outlier_scales, scales_ahead
from macroround.timeseries.bvar.parameters import Parameters
from macroround.timeseries.bvar.posterior import Posterior
from macroround.timeseries.bvar.prior import AUTO, Prior

__all__ = [
    "AUTO",
    "Parameters",
    "Posterior",
    "Prior",
    "fit",
    "forecast_draws",
    "forecast_mean",
    "outlier_scales",
    "scales_ahead",
]
