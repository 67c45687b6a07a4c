"""`estimated_params` and its companions, and the options of `estimation`."""

from __future__ import annotations

import math
from dataclasses import replace

from macroround.errors import suggest
from macroround.language.mod.blocks import allow
from macroround.language.mod.draft import Draft
from macroround.language.mod.model import Estimated
from macroround.language.mod.text import Text

SHAPES = ("beta", "gamma", "normal", "inv_gamma", "inv_gamma1", "inv_gamma2", "uniform", "weibull")

_SWITCHES = ("prefilter", "noconstant", "loglinear", "logdata")
# The least and the greatest value of each numeric option.
_WHOLE = {
    **dict.fromkeys(("first_obs", "nobs", "mh_nblocks"), (1, math.inf)),
    **dict.fromkeys(("presample", "mh_replic", "irf"), (0, math.inf)),
    "lik_init": (1, 2),
    "order": (1, 1),
}
_REAL = {
    "mh_drop": (0, 0.99),
    "mh_conf_sig": (0.01, 0.999),
    "prior_trunc": (0, 0.1),
    "qz_criterium": (0.9, 1.1),
}
# These choose a method or a starting point. The likelihood and the posterior do not depend on them.
_METHODS = """datafile xls_sheet xls_range mode_file mode_compute optim mh_jscale mh_init_scale mh_tune_jscale
    mh_init_scale_factor mh_tune_guess mh_recover load_mh_file load_results_after_load_mh mcmc_jumping_covariance
    posterior_sampling_method posterior_sampler_options use_penalized_objective_for_hessian cova_compute
    analytic_derivation kalman_algo fast_kalman_filter kalman_tol riccati_tol lyapunov lyapunov_doubling_tol
    lyapunov_fixed_point_tol sylvester sylvester_fixed_point_tol dr dr_cycle_reduction_tol aim_solver solve_algo
    dr_logarithmic_reduction_tol dr_logarithmic_reduction_maxiter qz_zero_threshold huge_number sub_draws
    use_univariate_filters_if_singularity_is_detected keep_kalman_algo_if_singularity_is_detected
    rescale_prediction_error_covariance additional_optimizer_steps mh_posterior_mode_estimation""".split()  # noqa: SIM905
_OUTPUT = """nograph graph nodisplay graph_format noprint print tex nodiagnostic plot_priors silent_optimizer
    mode_check mode_check_neighbourhood_size mode_check_symmetric_plots mode_check_number_of_points bayesian_irf
    irf_shocks irf_plot_threshold relative_irf moments_varendo contemporaneous_correlation ar smoother forecast
    conditional_variance_decomposition filtered_vars filter_step_ahead filter_covariance filter_decomposition
    smoothed_state_uncertainty selected_variables_only consider_all_endogenous consider_only_observed conf_sig
    consider_all_endogenous_and_auxiliary posterior_nograph posterior_graph posterior_max_subsample_draws
    no_posterior_kernel_density taper_steps geweke_interval raftery_lewis_diagnostics raftery_lewis_qrs dirname
    updated_covariance smoother_redux brooks_gelman_plotrows constant""".split()  # noqa: SIM905


def _subject(draft: Draft, text: Text) -> tuple[str, list[Text]]:
    """The name that a line is about, and its other fields."""
    first, *fields = text.split(",")
    word, rest = first.word()
    if word.lower() == "stderr" and rest:
        return draft.require(str(rest), text, "varexo", "var"), fields
    if word.lower() == "corr" and rest and fields:
        names = [draft.require(str(part), text, "varexo", "var") for part in (rest, fields[0])]
        return draft.pair("corr", names, text), fields[1:]
    if word == "dsge_prior_weight":
        raise text.fault("dsge_prior_weight asks for a DSGE-VAR, which is not supported")
    return draft.require(str(first), text, "parameters"), fields


def _numbers(draft: Draft, fields: list[Text]) -> list[float]:
    return [draft.number(field, finite=False) if field else math.nan for field in fields]


def estimated_params(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "overwrite", "estimated_params")
    if options:
        draft.estimated.clear()
    for text in body:
        name, fields = _subject(draft, text)
        if name in draft.estimated:
            raise text.fault(f"'{name}' is in estimated_params twice")
        words = [str(field).lower() for field in fields]
        at = next((n for n, word in enumerate(words) if word.endswith("_pdf")), len(words))
        if at not in (0, 1, 3) or len(words) - at not in (0, 3, 4, 5, 6):
            raise text.fault(
                "write name[, start[, lower, upper]][, prior_pdf, mean, sd[, third, fourth[, scale]]]"
            )
        line = Estimated(name, text.where(), *_numbers(draft, fields[:at]))  # type: ignore[arg-type]
        if at < len(words):
            shape = words[at].removesuffix("_pdf")
            if shape not in SHAPES:
                hint = suggest(words[at], [f"{known}_pdf" for known in SHAPES])
                raise text.fault(f"the prior '{fields[at]}' is not supported{hint}")
            mean, sd, third, fourth, *_ = [*_numbers(draft, fields[at + 1 :]), math.nan, math.nan]
            line = replace(line, shape=shape.removesuffix("1"), mean=mean, sd=sd, third=third, fourth=fourth)
        draft.estimated[name] = line


def _amend(draft: Draft, body: list[Text], *keys: str) -> None:
    for text in body:
        name, fields = _subject(draft, text)
        if name not in draft.estimated:
            raise text.fault(f"'{name}' is not in estimated_params")
        if len(fields) != len(keys):
            raise text.fault(f"write name, {', '.join(keys)}")
        changes: dict = dict(zip(keys, _numbers(draft, fields), strict=True))
        draft.estimated[name] = replace(draft.estimated[name], **changes)


def estimated_params_init(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "use_calibration", "estimated_params_init")
    if options:
        draft.options["use_calibration"] = True
    _amend(draft, body, "start")


def estimated_params_bounds(draft: Draft, options: dict[str, Text], body: list[Text]) -> None:
    allow(options, "", "estimated_params_bounds")
    _amend(draft, body, "lower", "upper")


def estimation_options(draft: Draft, options: dict[str, Text]) -> None:
    for key, text in options.items():
        key = "mh_nblocks" if key == "mh_nblck" else key
        if key in _SWITCHES:
            draft.options[key] = (
                not text or str(text) == "true" or (str(text) != "false" and bool(draft.number(text)))
            )
        elif key in _WHOLE or key in _REAL:
            least, most = _WHOLE.get(key) or _REAL[key]
            value = draft.number(text) if text and "[" not in str(text) else math.nan
            if not least <= value <= most or (key in _WHOLE and value % 1):
                kind = "a whole number" if key in _WHOLE else "a number"
                upper = f" to {most}" if most < math.inf else ""
                span = f"{kind} from {least}{upper}" if least < most else least
                raise text.fault(f"the option {key}={text} is not supported; it must be {span}")
            if key != "order":
                draft.options[key] = int(value) if key in _WHOLE else value
        elif key == "kalman_algo" and str(text) in ("3", "4"):
            raise text.fault(f"kalman_algo={text} asks for the diffuse filter, which is not supported")
        elif key not in _METHODS and key not in _OUTPUT:
            hint = suggest(key, [*_SWITCHES, *_WHOLE, *_REAL])
            raise text.fault(f"the option '{key}' of estimation is not supported{hint}")
    if unused := [key for key in options if key in _METHODS]:
        draft.notes.append(
            f"not used: {', '.join(unused)}. The data are those given; the mode and the scale are found anew"
        )


def passive_option(key: str) -> bool:
    """Whether a field of Dynare's `options_` leaves the results here alone."""
    extra = (
        "nomoments",
        "nocorr",
        "nofunctions",
        "verbosity",
        "debug",
        "console_mode",
        "solve_tolf",
        "solve_tolx",
    )
    return key.lower() in (*_METHODS, *_OUTPUT, *extra) and key != "kalman_algo"
