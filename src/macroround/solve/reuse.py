"""Let short-lived values share registers, so that a block of draws stays in the processor's cache."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from macroround.solve.assembler import Instruction


def share_registers(
    code: Sequence[Instruction], stretches: Sequence[tuple[int, int]], kept: Collection[int], first_free: int
) -> tuple[list[Instruction], int]:
    """The same code, and the number of registers that it needs.

    A result goes to a shared register if it is not in `kept` and is last read in the stretch that makes it.
    """
    last_read = {register: place for place, (_, _, *operands) in enumerate(code) for register in operands}
    shared, count = list(code), first_free
    free: list[int] = []
    for start, stop in stretches:
        moved: dict[int, int] = {}
        for place in range(start, stop):
            kind, result, a, b, c = code[place]
            if result not in kept and last_read.get(result, stop) < stop:
                if not free:
                    free.append(count)
                    count += 1
                moved[result] = free.pop()
            shared[place] = (
                kind,
                moved.get(result, result),
                moved.get(a, a),
                moved.get(b, b),
                moved.get(c, c),
            )
            # Freed only now: a loop whose result overlaps an operand would not be vectorised.
            free += [
                moved.pop(operand)
                for operand in (a, b, c)
                if operand in moved and last_read[operand] == place
            ]
    return shared, count
