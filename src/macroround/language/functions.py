"""The functions of the language, and their expansion into primitives.

Primitives are `+ neg * / ^ log exp abs sqrt min max @recode`, the comparisons, `and` and `or`.
`expand` rewrites everything else into them, so no later stage needs to know about `dlog` or `@pchy`.
"""

from __future__ import annotations

from macroround.errors import ModelError
from macroround.language.tree import (
    Call,
    Expr,
    Number,
    add,
    call,
    number,
    rewrite,
    shift,
    variables,
    walk,
)
from macroround.periods import PER_YEAR, Frequency

MAX_LAG = 1000
MAX_NODES = 200_000

# The least and the most arguments of each function.
ARITY: dict[str, tuple[int, int]] = {
    "log": (1, 1),
    "exp": (1, 1),
    "abs": (1, 1),
    "sqrt": (1, 1),
    "min": (2, 100),
    "max": (2, 100),
    "d": (1, 3),
    "dlog": (1, 3),
    "@movav": (2, 2),
    "@movsum": (2, 2),
    **dict.fromkeys(("@pch", "@pchy", "@pcha", "@pc", "@pcy", "@pca"), (1, 1)),
    "@recode": (3, 3),
}
# Functions whose arguments after the first are whole numbers, and the range of each.
COUNTS: dict[str, tuple[range, ...]] = {
    "d": (range(11), range(MAX_LAG + 1)),
    "dlog": (range(11), range(MAX_LAG + 1)),
    "@movav": (range(1, MAX_LAG + 1),),
    "@movsum": (range(1, MAX_LAG + 1),),
}
CALENDAR_FUNCTIONS = (
    "@trend",
    "@seas",
    "@during",
    "@after",
    "@before",
    "@year",
    "@quarter",
    "@month",
    "@elem",
    "@given",
)
COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")


def expand(root: Expr, frequency: Frequency) -> Expr:
    """The same expression in primitives, with every lag pushed down to a variable."""
    return rewrite(root, lambda node: _expand(node, PER_YEAR[frequency]) if isinstance(node, Call) else node)


def _expand(node: Call, per_year: int) -> Expr:
    x = node.args[0]
    counts = [int(arg.value) for arg in node.args[1:] if isinstance(arg, Number)]
    match node.op:
        case "lag":
            return shift(x, counts[0])
        case "d" | "dlog":  # d(x, n, s) = (1 - L)^n (1 - L^s) x
            x = call("log", x) if node.op == "dlog" else x
            order = counts[0] if counts else 1
            for lag in [1] * order + [seasonal for seasonal in counts[1:] if seasonal]:
                now, before = _lagged(x, [0, lag])
                x = now - before
            return x
        case "@movsum":
            return add(*_lagged(x, list(range(counts[0]))))
        case "@movav":
            return add(*_lagged(x, list(range(counts[0])))) / counts[0]
        case "@pch" | "@pchy" | "@pcha" | "@pc" | "@pcy" | "@pca":
            # h: a fraction; y: on a year earlier; a: annualised
            ratio = call("/", *_lagged(x, [0, per_year if node.op.endswith("y") else 1]))
            change = (call("^", ratio, number(per_year)) if node.op.endswith("a") else ratio) - 1
            return change if "h" in node.op else change * 100
        case "min" | "max":
            for other in node.args[1:]:
                x = call(node.op, x, other)
            return x
    return node


def _lagged(x: Expr, lags: list[int]) -> list[Expr]:
    if sum(1 for _ in walk(x)) * len(lags) > MAX_NODES:
        raise ModelError(f"the expression has over {MAX_NODES:,} terms once its lags are written out")
    return [shift(x, lag) for lag in lags]


def logged_variables(*roots: Expr) -> set[str]:
    """Those that stand inside a log."""
    logs = [node for node in walk(*roots) if isinstance(node, Call) and node.op == "log"]
    return {node.name for node in variables(*logs)}
