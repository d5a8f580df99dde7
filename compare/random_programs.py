"""random_programs.py [COUNT [SEED]]: does a goal that `check` calls an error ever succeed in SWI-Prolog?

Each random module has one goal a line. A twin of it notes the line of every goal that succeeds while
random_programs.pl queries it. The answers must also pass the run-time check from `infer --format prolog`.
"""

import json
import random
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, swipl, verdict

ARITIES = [1, 2, 2, 3, 3]
CONSTANTS = ["a", "b", "0", "1", "[]", "[]", '"s"', "1.5"]
BUILTINS = [
    ("atom", 1), ("integer", 1), ("var", 1), ("nonvar", 1), ("is_list", 1), ("compound", 1), ("==", 2), ("\\==", 2),
    ("\\=", 2), ("@<", 2), ("<", 2), ("succ", 2), ("length", 2), ("append", 3), ("append", 3), ("member", 2),
    ("member", 2), ("memberchk", 2), ("reverse", 2), ("select", 3), ("nth1", 3), ("last", 2), ("msort", 2),
    ("sort", 2), ("keysort", 2), ("pairs_keys_values", 3), ("sum_list", 2), ("functor", 3), ("arg", 3), ("=..", 2),
    ("copy_term", 2), ("term_variables", 2), ("atom_length", 2), ("atom_codes", 2), ("dif", 2), ("compare", 3),
]
HIGHER_ORDER = [("maplist", 1, 1), ("maplist", 2, 2), ("foldl", 3, 3), ("include", 1, 2), ("call", 1, 1), ("call", 2, 2)]


@dataclass
class Module:
    """The text to check and its twin, line for line."""

    dice: random.Random
    name: str
    plain: list[str] = field(default_factory=list)
    traced: list[str] = field(default_factory=list)
    variables: str = ""

    def line(self, text: str, traced: str | None = None) -> None:
        self.plain.append(text)
        self.traced.append(text if traced is None else traced)

    def note(self, *lines: int) -> str:
        """A goal that notes these lines, or else the next one."""
        return f"user:passed({self.name}, {list(lines) or [len(self.plain) + 1]})"

    def term(self, depth: int = 2) -> str:
        roll = self.dice.random()
        if roll < 0.62 or depth == 0 and roll < 0.85:
            return self.dice.choice(self.variables)
        if roll < 0.74 or depth == 0:
            return self.dice.choice(CONSTANTS)
        one, other = self.term(depth - 1), self.term(depth - 1)
        return self.dice.choice([f"[{one}|{other}]"] * 3 + [f"[{one}]", f"f({one})", f"g({one},{other})", f"({one}-{other})"])

    def call(self, name: str, count: int) -> str:
        return f"{name}({', '.join(self.term(1) for _ in range(count))})" if count else name

    def goal(self, own: int, depth: int) -> None:
        roll, callee = self.dice.random(), self.dice.choice([own, *range(own + 1), self.dice.randrange(len(ARITIES))])
        if roll < 0.18 and depth:
            self.control(own, depth - 1)
        elif roll < 0.25:
            self.higher_order(callee)
        else:
            text = self.simple_goal(callee)
            self.line(text, f"({text}, {self.note()})")

    def simple_goal(self, callee: int) -> str:
        name, arity = self.dice.choice(BUILTINS)
        variable = self.dice.choice(self.variables)
        choices = [self.call(f"p{callee}", ARITIES[callee]), f"{variable} = {self.term()}", self.call(f"'{name}'".replace("\\", "\\\\"), arity),
                   f"{self.term(0)} is {variable} + 1", "!", f"setarg(1, {variable}, {self.term(0)})"]
        return self.dice.choices(choices, [50, 20, 24, 3, 2.5, 0.5])[0]

    def higher_order(self, callee: int) -> None:
        name, extra, count = self.dice.choice([row for row in HIGHER_ORDER if row[1] <= ARITIES[callee]])
        closure = self.call(f"p{callee}", ARITIES[callee] - extra)
        self.line(f"{name}(", f"({name}(")
        self.line(closure, f"noting({self.note()}, {closure})")
        rest = "".join(f", {self.term(1)}" for _ in range(count))
        self.line(f"{rest})", f"{rest}), {self.note(len(self.plain) - 1, len(self.plain) + 1)})")

    def control(self, own: int, depth: int) -> None:
        template, result = self.term(1), self.dice.choice(self.variables)
        pieces = self.dice.choice([
            ["(", ";", ")"], ["(", ";", ")"], ["(", "->", ";", ")"], ["(", "*->", ";", ")"], ["\\+ (", ")"], ["once((", "))"],
            ["forall((", "), (", "))"], ["catch((", "), error(_, _), (", "))"], [f"freeze({result}, (", "))"],
            [f"findall({template}, (", f"), {result})"], [f"bagof({template}, (", f"), {result})"],
        ])
        opening = len(self.plain) + 1
        self.line(pieces[0], f"({pieces[0]}")
        for piece in pieces[1:]:
            self.body(own, self.dice.randint(1, 2), depth)
            self.line(piece)
        self.traced[-1] += f", {self.note(opening, len(self.plain))})"

    def body(self, own: int, goals: int, depth: int) -> None:
        for at in range(goals):
            if at:
                self.line(",")
            self.goal(own, depth)

    def write(self) -> None:
        exports = ", ".join(f"p{at}/{arity}" for at, arity in enumerate(ARITIES))
        self.line(f":- module({self.name}, [{exports}]).")
        for own, arity in enumerate(ARITIES):
            for number in range(self.dice.randint(1, 3)):
                self.variables = "ABCDE"[:self.dice.randint(2, 5)]
                exit_note, goals = self.note(), self.dice.randint(0, 3 if number else 1)
                self.line(f"{self.call(f'p{own}', arity)} :- true{',' if goals else ''}")
                self.body(own, goals, 2)
                self.line(".", f", {exit_note}.")
        self.traced += [f"noting(Note, Goal{extra}) :- call(Goal{extra}), Note." for extra in (", A", ", A, B", ", A, B, C")]


def main(count: int = 400, seed: int = 1) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        plain, traced = Path(scratch, "plain"), Path(scratch, "traced")
        plain.mkdir()
        traced.mkdir()
        for number in range(seed * count, (seed + 1) * count):
            module = Module(random.Random(number), f"m{number}")
            module.write()
            (plain / f"{module.name}.pl").write_text("\n".join(module.plain) + "\n")
            (traced / f"{module.name}.pl").write_text("\n".join(module.traced) + "\n")
        findings = json.loads(run(horntype(), "check", "--format", "json", plain).stdout)["diagnostics"]
        types = Path(scratch, "types.pl")
        types.write_text(run(horntype(), "infer", "--format", "prolog", plain).stdout)
        rows = run(swipl(), Path(__file__).with_suffix(".pl"), "--", types, *sorted(traced.iterdir()), timeout=3000).stdout
        passed = {tuple(row.split()[1:]) for row in rows.splitlines() if row.startswith("passed ")}
        outside = [row for row in rows.splitlines() if row.startswith("outside ")]
        answers = sum(int(row.split()[1]) for row in rows.splitlines() if row.startswith("answers "))
        errors = [it for it in findings if it["severity"] == "error" or it["rule"] == "internal-error"]
        false = [it for it in errors if (Path(it["file"]).stem, str(it["line"])) in passed or it["severity"] != "error"]
        for name, complaint in [(Path(it["file"]).stem, f"line {it['line']}: {it['message']}") for it in false][:5] + [
                (row.split()[1], row) for row in outside][:5]:
            print(f"{name}: {complaint}\n{' '.join((plain / f'{name}.pl').read_text().split()).replace(' . ', '.' + chr(10))}\n")
    verdict(bool(errors and answers) and not false and not outside,
            f"{count} programs: {len(false)} of {len(errors)} errors false, {len(outside)} of {answers} answers outside their types")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
