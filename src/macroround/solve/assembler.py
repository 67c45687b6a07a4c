"""Expression trees to instructions.

Each distinct subexpression is computed once. Inside a simultaneous block, whatever does not depend
on the block's own variables is computed before the iterations start.
"""

from __future__ import annotations

from macroround.language.tree import Call, Expr, Number, terms
from macroround.solve.kernel import layout as op

Instruction = tuple[int, int, int, int, int]
_Term = tuple[bool, tuple[Expr, ...]]  # whether it is subtracted, and its one or two factors

_OPCODES = {
    "*": op.MUL,
    "/": op.DIV,
    "^": op.POW,
    "neg": op.NEG,
    "log": op.LOG,
    "exp": op.EXP,
    "abs": op.ABS,
    "sqrt": op.SQRT,
    "min": op.MIN,
    "max": op.MAX,
    "<": op.LESS,
    "<=": op.LESS_EQUAL,
    "=": op.EQUAL,
    "<>": op.UNEQUAL,
    "and": op.AND,
    "or": op.OR,
    "fix": op.FIX,
}
_MIRRORED = {">": op.LESS, ">=": op.LESS_EQUAL}


class Assembler:
    """Collects instructions in `once`, or in `loop` if they depend on a register in `varying`."""

    def __init__(self) -> None:
        self.registers: dict[Expr, int] = {}
        self.leaves: dict[Expr, int] = {}  # registers that are loaded, not computed
        self.count = 1  # register 0 stands in for operands that an instruction does not use
        self.once: list[Instruction] = []
        self.loop: list[Instruction] = []
        self.varying: set[int] = set()

    def allocate(self) -> int:
        self.count += 1
        return self.count - 1

    def leaf(self, node: Expr) -> int:
        if node not in self.leaves:
            self.leaves[node] = self.allocate()
        self.registers[node] = self.leaves[node]
        return self.leaves[node]

    def instruction(self, kind: int, a: int, b: int = 0, c: int = 0) -> int:
        result = self.allocate()
        if a in self.varying or b in self.varying or c in self.varying:
            self.varying.add(result)
            self.loop.append((kind, result, a, b, c))
        else:
            self.once.append((kind, result, a, b, c))
        return result

    def emit(self, root: Expr) -> int:
        """The register that will hold the expression's value."""
        registers = self.registers
        stack: list[tuple[Expr, list[_Term] | None]] = [(root, None)]
        while stack:
            node, parts = stack.pop()
            if node in registers:
                continue
            if not isinstance(node, Call):
                self.leaf(node)
            elif parts is None:
                parts = self._terms(node) if node.op == "+" else [(False, node.args)]
                stack.append((node, parts))
                stack.extend([(f, None) for _, factors in parts for f in factors if f not in registers])
            else:
                registers[node] = self._sum(parts) if node.op == "+" else self._call(node)
        return registers[root]

    def _terms(self, node: Call) -> list[_Term]:
        parts: list[_Term] = []
        for term in terms(node):
            negative = isinstance(term, Call) and term.op == "neg"
            term = term.children[0] if negative else term
            fused = isinstance(term, Call) and term.op == "*" and term not in self.registers
            parts.append((negative, term.children if fused else (term,)))
        return parts

    def _sum(self, parts: list[_Term]) -> int:
        ready = [(negative, [self.registers[factor] for factor in factors]) for negative, factors in parts]
        ready.sort(key=lambda part: not self.varying.isdisjoint(part[1]))  # constant terms first
        if ready[0][0] and len(ready) > 1 and not ready[1][0] and self.varying.isdisjoint(ready[1][1]):
            ready[0], ready[1] = ready[1], ready[0]
        negative, operands = ready[0]
        total = self.instruction(op.MUL, *operands) if len(operands) == 2 else operands[0]
        total = self.instruction(op.NEG, total) if negative else total
        for negative, operands in ready[1:]:
            if len(operands) == 2:
                total = self.instruction(
                    op.MULSUB if negative else op.MULADD, operands[0], operands[1], total
                )
            else:
                total = self.instruction(op.SUB if negative else op.ADD, total, operands[0])
        return total

    def _call(self, node: Call) -> int:
        operands = [self.registers[arg] for arg in node.args]
        if node.op in _MIRRORED:
            return self.instruction(_MIRRORED[node.op], operands[1], operands[0])
        if node.op == "@recode":
            return self.instruction(op.SELECT, operands[1], operands[2], operands[0])
        if node.op == "^" and node.args[1] is Number(2.0):
            return self.instruction(op.MUL, operands[0], operands[0])
        return self.instruction(_OPCODES[node.op], *operands)
