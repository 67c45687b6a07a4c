"""Order equations into recursive and simultaneous blocks, and choose feedback variables.

Blocks are the strongly connected components of the same-period dependency graph (Tarjan). Within a
block, feedback variables break every cycle: given their values, the other equations are recursive.
They are found by the graph reductions of Levy and Low (1988) and a greedy choice where those stall.
"""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

Graph = Mapping[str, Sequence[str]]  # each variable, and those it needs in the same period


@dataclass(frozen=True)
class Block:
    """`recursive` variables in the order of evaluation. Without `feedback`, one pass solves the block."""

    recursive: tuple[str, ...]
    feedback: tuple[str, ...] = ()


def order_blocks(needs: Graph) -> list[Block]:
    blocks: list[Block] = []
    pending: list[str] = []
    for component in _components(needs):
        if len(component) == 1 and component[0] not in needs[component[0]]:
            pending += component
            continue
        if pending:
            blocks.append(Block(tuple(pending)))
            pending = []
        feedback = _feedback(_restrict(needs, component))
        rest = _restrict(needs, [name for name in component if name not in feedback])
        ordered = tuple(name for (name,) in _components(rest))
        blocks.append(Block(ordered, tuple(name for name in component if name in feedback)))
    return [*blocks, Block(tuple(pending))] if pending else blocks


def _restrict(needs: Graph, names: Sequence[str]) -> Graph:
    inside = set(names)
    return {name: [other for other in needs[name] if other in inside] for name in names}


def _components(needs: Graph) -> list[list[str]]:
    """Strongly connected components, each after those it needs, its members in the model's order."""
    position = {name: index for index, name in enumerate(needs)}
    number: dict[str, int] = {}
    low: dict[str, int] = {}  # only variables that are not yet in a component
    open_names: list[str] = []
    found: list[list[str]] = []
    for root in needs:
        stack = [] if root in number else [(root, iter(needs[root]))]
        while stack:
            name, others = stack[-1]
            if name not in number:
                number[name] = low[name] = len(number)
                open_names.append(name)
            for other in others:
                if other not in number:
                    stack.append((other, iter(needs[other])))
                    break
                if other in low:
                    low[name] = min(low[name], number[other])
            else:
                stack.pop()
                if low[name] < number[name]:
                    low[stack[-1][0]] = min(low[stack[-1][0]], low[name])
                    continue
                component: list[str] = []
                while name in low:
                    component.append(open_names.pop())
                    del low[component[-1]]
                found.append(sorted(component, key=position.__getitem__))
    return found


def _feedback(needs: Graph) -> set[str]:
    names = list(needs)
    index = {name: n for n, name in enumerate(names)}  # integers iterate in the same order in every run
    inputs = {index[name]: {index[other] for other in needs[name]} for name in names}
    outputs: dict[int, set[int]] = {node: set() for node in inputs}
    for node, sources in inputs.items():
        for source in sources:
            outputs[source].add(node)

    def priority(node: int) -> tuple[int, int, int]:
        if node in inputs[node]:
            return 0, 0, node  # a loop on itself: must be feedback
        degree = len(inputs[node]) * len(outputs[node])
        # With a single input or output, a node can be bypassed at no loss.
        return (1, degree, node) if min(len(inputs[node]), len(outputs[node])) <= 1 else (2, -degree, node)

    chosen: set[str] = set()
    queue = sorted(priority(node) for node in inputs)
    while queue:
        entry = heapq.heappop(queue)
        kind, _, node = entry
        if node not in inputs or entry != priority(node):
            continue
        before, after = inputs.pop(node) - {node}, outputs.pop(node) - {node}
        if kind != 1:
            chosen.add(names[node])
        for source in before:
            outputs[source].discard(node)
            outputs[source].update(after if kind == 1 else ())
        for target in after:
            inputs[target].discard(node)
            inputs[target].update(before if kind == 1 else ())
        for neighbour in before | after:
            heapq.heappush(queue, priority(neighbour))
    return chosen
