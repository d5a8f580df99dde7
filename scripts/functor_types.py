"""Declares a type for every functor of a program, as Lu's analysis assumes."""

import re
from pathlib import Path

from harness import horntype, run

TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'\(?|"(?:[^"\\]|\\.)*"|\w+\(?|.""")


def functors(program: Path) -> list[tuple[str, int]]:
    """Those whose names are words."""
    found, names, arities = set(), [], []
    for token in TOKEN.findall(run(horntype(), "dump", program).stdout):
        if token.endswith("(") or token in ("[", "{"):
            names.append(token[:-1])
            arities.append(1)
        elif token == "," and arities:
            arities[-1] += 1
        elif token in (")", "]", "}"):
            found.add((names.pop(), arities.pop()))
    return sorted(functor for functor in found if re.fullmatch(r"[a-z]\w*", functor[0]))


def declarations(program: Path) -> str:
    """A type with parameters for each functor, and the type `term`, which overlaps them all."""
    lines, constructors = [], []
    for name, arity in functors(program):
        parameters = ", ".join(f"A{at}" for at in range(arity))
        lines.append(f":- type {name}_term({parameters}) ---> {name}({parameters}).\n")
        constructors.append(f"{name}({', '.join(['term'] * arity)})")
    return "".join(lines) + f":- type term = atomic or list(term) or {{{', '.join(constructors)}}}.\n"
