"""The posterior: chains joined, summarised and checked. It can be stored, and used again on later data."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from macroround.dsge.building.priors import Prior
from macroround.dsge.chain import LOG_POSTERIOR, Chain
from macroround.dsge.inference import convergence
from macroround.dsge.inference.densities import densities
from macroround.dsge.inference.identification import unidentified, unmoved
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.kernel.layout import Array
from macroround.dsge.mode import Mode
from macroround.dsge.model import Model
from macroround.dsge.observations import Basis, Data, Point
from macroround.dsge.tables import StoredResult, evenly_spaced
from macroround.errors import EstimationError, Note, listing

MOST_STORED = 20_000
R_HAT = 1.05
LEAST_EFFECTIVE = 100
_NORMAL_QUARTILES = np.array([-0.6745, 0, 0.6745])


@dataclass(frozen=True, eq=False)
class Posterior(StoredResult):
    """Without chains, `estimate` and `std_error` are those of the mode, and there are no draws.

    `coefficients` has equation (the model's name), coefficient, term, estimate, std_error; prior, prior_mean,
    prior_sd, mode; mean, median, lower and upper (equal tails), hpd_lower, hpd_upper, r_hat, effective_size;
    identification (empty, weak or none) and weakly_identified. It uses every draw that was kept.
    """

    coefficients: pd.DataFrame
    draws: pd.DataFrame  # thinned evenly: `chain number`, `draw number`, the parameters, `log posterior`
    chains: pd.DataFrame  # chain, seed, dropped, kept, acceptance, scale
    densities: pd.DataFrame  # parameter, value, prior, posterior
    log_posterior: float  # at the mode
    laplace: float  # this and the next are log marginal likelihoods, or NaN
    harmonic_mean: float
    converged: bool
    warnings: tuple[str, ...]
    first: str  # period of the sample
    last: str
    model: str  # a digest of the model
    problem: str  # a digest of the model and the data
    basis: dict[str, Any] | None = None  # see `Basis`
    sampler: str | None = None  # see `Chain`

    def point(self, column: str = "estimate") -> Point:
        """The parameters at `estimate`, `mode`, `mean` or `median`. With them, data are prepared as they were here."""
        values = dict(zip(self.coefficients["coefficient"], self.coefficients[column], strict=True))
        return Point(values, Basis.read(self.basis))

    def sample(self, model: Model, count: int) -> pd.DataFrame:
        """Up to `count` evenly spaced draws, or the mode alone if there are none. Refuses another model.

        The table has a column for each estimated parameter.
        """
        if model.digest != self.model:
            cause = (
                "its equations, values or priors have changed since the posterior was stored; estimate again"
            )
            raise EstimationError(cause, model.file.path)
        if self.basis is None and model.file.options.prefilter:
            note = "the stored posterior lacks the means that prefilter took off, so those of the data in hand are used"
            warnings.warn(f"{model.file.path}: {note}; estimate again", Note, stacklevel=2)
        if self.draws.empty:
            return pd.DataFrame([self.point("mode")])
        return evenly_spaced(self.draws, count)[list(model.estimated)].reset_index(drop=True)


def summarise(model: Model, data: Data, mode: Mode, chains: Sequence[Chain] = ()) -> Posterior:
    """The posterior from `chains` of equal length on these data; without chains, from the `mode` alone."""
    log_posterior = LogPosterior.of(model, data)
    _require_matching(log_posterior, mode, chains)
    names = list(model.estimated)
    # Chains by draws by parameters, with the log posterior last.
    paths = np.array([chain.chain[[*names, LOG_POSTERIOR]].to_numpy() for chain in chains])
    scales = np.sqrt(np.diag(mode.covariance))
    not_identified = unidentified(log_posterior, mode.vector, scales)

    rows = []
    curves = []
    for place, prior in enumerate(model.priors):
        draws = paths[:, :, place] if chains else None
        at_mode = mode.mode.iloc[place]
        rows.append(_coefficient(model, prior, at_mode, draws, not_identified[place]))
        curves.append(densities(prior, draws, at_mode["value"], scales[place]))
    table = pd.DataFrame(rows)

    remarks = list(mode.warnings)
    converged = False
    harmonic_mean = math.nan
    if chains:
        failures = _convergence_failures(table)
        converged = not failures
        remarks += failures
        remarks += _chain_warnings(chains, mode)
        pooled = paths.reshape(-1, len(names) + 1)
        harmonic_mean = convergence.harmonic_mean(pooled[:, :-1], pooled[:, -1])
    remarks += _identification_warnings(table)
    periods = log_posterior.observations.periods
    return Posterior(
        coefficients=table,
        draws=_thinned(chains, names),
        chains=_chain_table(chains),
        densities=pd.concat(curves, ignore_index=True),
        log_posterior=mode.log_posterior,
        laplace=mode.laplace,
        harmonic_mean=harmonic_mean,
        converged=converged,
        warnings=tuple(remarks),
        first=periods[0],
        last=periods[-1],
        model=model.digest,
        problem=log_posterior.digest,
        basis=log_posterior.observations.record,
        sampler=chains[0].sampler if chains else None,
    )


def _require_matching(log_posterior: LogPosterior, mode: Mode, chains: Sequence[Chain]) -> None:
    """With chains, the mode may be of other data, since it only gave their start."""
    path = log_posterior.model.file.path
    digests = {chain.problem for chain in chains} or {mode.problem}
    if digests != {log_posterior.digest}:
        raise EstimationError("the mode or a chain comes from another model or other data", path)
    lengths = {len(chain.chain) for chain in chains}
    streams = {(chain.seed, chain.number) for chain in chains}
    if len(lengths) > 1 or len(streams) < len(chains):
        raise EstimationError("the chains must be equally long, and differ in number or seed", path)


def _coefficient(
    model: Model, prior: Prior, at_mode: pd.Series, draws: Array | None, not_identified: bool
) -> dict[str, Any]:
    """A row of `coefficients`. `at_mode` is the parameter's row of the mode, and `draws` is chains by draws."""
    row = {
        "equation": model.file.path.stem,
        "coefficient": prior.name,
        "term": model.label(prior.name),
        "estimate": at_mode["value"],
        "std_error": at_mode["std_error"],
        "prior": prior.shape,
        "prior_mean": prior.mean,
        "prior_sd": prior.sd,
        "mode": at_mode["value"],
    }
    if draws is None:
        row |= dict.fromkeys(_DrawStatistics._fields, math.nan)
        quartiles = at_mode["value"] + at_mode["std_error"] * _NORMAL_QUARTILES
    else:
        row |= _statistics(draws, model.file.options.mh_conf_sig)._asdict()
        row["estimate"] = row["mean"]
        row["std_error"] = draws.std(ddof=1)
        quartiles = np.quantile(draws, [0.25, 0.5, 0.75])
    identification = ""
    if not_identified:
        identification = "none"
    elif prior.shape and unmoved(prior, quartiles):
        identification = "weak"
    return row | {"identification": identification, "weakly_identified": bool(identification)}


class _DrawStatistics(NamedTuple):
    mean: float
    median: float
    lower: float
    upper: float
    hpd_lower: float
    hpd_upper: float
    r_hat: float
    effective_size: float


def _statistics(draws: Array, level: float) -> _DrawStatistics:
    median, lower, upper = np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2])
    shortest = convergence.shortest_interval(draws, level)
    return _DrawStatistics(
        mean=draws.mean(),
        median=median,
        lower=lower,
        upper=upper,
        hpd_lower=shortest.lower,
        hpd_upper=shortest.upper,
        r_hat=convergence.r_hat(draws),
        effective_size=convergence.effective_size(draws),
    )


def _convergence_failures(table: pd.DataFrame) -> Sequence[str]:
    failing = {
        f"R-hat is above {R_HAT}": ~(table["r_hat"] <= R_HAT),
        f"the effective sample size is below {LEAST_EFFECTIVE}": table["effective_size"] < LEAST_EFFECTIVE,
    }
    failures = []
    for words, rows in failing.items():
        if rows.any():
            names = listing(table["coefficient"][rows])
            failures.append(f"the chains have not converged: {words} for {names}; make more draws")
    return failures


def _chain_warnings(chains: Sequence[Chain], mode: Mode) -> Iterator[str]:
    for chain in chains:
        most = math.inf if chain.sampler else 0.5  # only in a random walk does a high rate mean short steps
        if not 0.1 < chain.acceptance < most:
            yield f"chain {chain.number} accepted {chain.acceptance:.0%} of its steps"
    highest = max(chain.chain[LOG_POSTERIOR].max() for chain in chains)
    if mode.problem == chains[0].problem and highest > mode.log_posterior + 0.01:
        yield f"a chain reached {highest:.2f}, above the mode's {mode.log_posterior:.2f}: that mode is only local"


def _identification_warnings(table: pd.DataFrame) -> Iterator[str]:
    wording = {"none": "the likelihood does not identify", "weak": "the data add little to the prior of"}
    for flag, words in wording.items():
        names = table["coefficient"][table["identification"] == flag].tolist()
        if names:
            yield f"{words} {listing(names, 30)}"


def _chain_table(chains: Sequence[Chain]) -> pd.DataFrame:
    rows = []
    for chain in chains:
        rows.append(
            (chain.number, chain.seed, chain.dropped, len(chain.chain), chain.acceptance, chain.scale)
        )
    return pd.DataFrame(rows, columns=["chain", "seed", "dropped", "kept", "acceptance", "scale"])


def _thinned(chains: Sequence[Chain], names: list[str]) -> pd.DataFrame:
    columns = ["chain number", "draw number", *names, LOG_POSTERIOR]
    if not chains:
        return pd.DataFrame(columns=columns, dtype=float)
    total = sum(len(chain.chain) for chain in chains)
    step = max(1, math.ceil(total / MOST_STORED))
    parts = []
    for chain in chains:
        part = chain.chain[::step].copy()
        part["chain number"] = chain.number
        part["draw number"] = chain.dropped + 1 + part.index
        parts.append(part)
    return pd.concat(parts, ignore_index=True)[columns]
