#!/usr/bin/env python3
"""Does CaDiCaL, on exported DIMACS, confirm each verdict of `horntype rules solve`, and that its solution is the least?"""

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from itertools import combinations, count
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, tool, verdict
from typed_programs import RULES, lambda_sub

GOALS = 50
CADICAL = tool("cadical", "cadical")

COLOURS = r"""
colour(red). colour(green). colour(blue).
apart(X, Y) :- colour(X), colour(Y), X \== Y.
delay(apart(_, _)).
"""

#: Three rules for one construct, so the residual has disjunctions.
OVERLOADING = """
fits(T, T). fits(int, real).
delay(fits(_, _)).
value_order([int, real, string]).
type(leaf(T), U) :- fits(T, U).
type(plus(A, B), T) :- type(A, TA), type(B, TB), fits(TA, int), fits(TB, int), fits(int, T).
type(plus(A, B), T) :- type(A, TA), type(B, TB), fits(TA, real), fits(TB, real), fits(real, T).
type(plus(A, B), T) :- type(A, TA), type(B, TB), fits(TA, string), fits(TB, string), fits(string, T).
"""


def graph(dice: Random) -> str:
    """About as dense as three colours allow."""
    return ", ".join(f"apart(X{a}, X{b})" for a, b in dice.sample(list(combinations(range(20), 2)), 38))


def sums(dice: Random) -> str:
    def tree(depth: int) -> str:
        leaf = dice.choice(["int", "real", "string"]) if dice.random() < 0.15 else f"X{dice.randrange(8)}"
        return f"plus({tree(depth - 1)}, {tree(depth - 1)})" if depth else f"leaf({leaf})"
    return ", ".join(f"type({tree(2)}, T{number})" for number in range(3))


def numbers(dice: Random) -> str:
    fresh = count()
    return f"program({re.sub('_', lambda _: f'X{next(fresh)}', lambda_sub(dice, 5, faulty=0.3))}, base(T))"


def is_satisfiable(dimacs: str, units: list[int]) -> bool:
    clauses = re.sub(r"(?m)^(p cnf \d+) (\d+)$", lambda header: f"{header[1]} {int(header[2]) + len(units)}", dimacs)
    done = run(CADICAL, "-q", "-n", stdin=clauses + "".join(f"{unit} 0\n" for unit in units))
    return {10: True, 20: False}[done.returncode]


def judge(rules: Path, goal: str) -> str:
    solved = run(horntype(), "rules", "solve", rules, "--goal", goal)
    exported = run(horntype(), "rules", "residual", rules, "--goal", goal, "--format", "dimacs")
    if exported.returncode != 0 or solved.returncode > 1:
        return f"wrong: {goal}\n{exported.stdout}{exported.stderr}{solved.stderr}"
    if solved.returncode == 1:
        return f"wrong: CaDiCaL solves {goal}" if is_satisfiable(exported.stdout, []) else "unsolvable"
    values, fixed = dict(re.findall(r"(?m)^(\w+) = (\w+)\.$", solved.stdout)), []
    # Each variable's literals are listed least first.
    for literal, name, value in re.findall(r"(?m)^c literal (-?\d+): (\w+) = (\w+)$", exported.stdout):
        if values.get(name) == value:
            fixed.append(int(literal))
            del values[name]
        elif not values.get(name, "_").startswith("_") and is_satisfiable(exported.stdout, [*fixed, int(literal)]):
            return f"wrong: {name} = {value} is less in {goal}"
    return "least" if fixed and is_satisfiable(exported.stdout, fixed) else f"wrong: no model of {goal}"


def verdicts(rules: Path, goal: Callable[[Random], str]) -> list[str]:
    return [judge(rules, goal(Random(seed))) for seed in range(GOALS)]


with tempfile.TemporaryDirectory() as scratch:
    Path(scratch, "colours.pl").write_text(COLOURS)
    Path(scratch, "overloading.pl").write_text(OVERLOADING)
    counts = Counter(verdicts(Path(scratch, "colours.pl"), graph) + verdicts(Path(scratch, "overloading.pl"), sums)
                     + verdicts(RULES / "lambda_sub_base.pl", numbers))
least, unsolvable = counts.pop("least", 0), counts.pop("unsolvable", 0)
print(*list(counts)[:5], sep="\n")
verdict(not counts and min(least, unsolvable) > GOALS / 2,
        f"CaDiCaL confirms {least} least solutions and {unsolvable} refusals, and contradicts {counts.total()}")
