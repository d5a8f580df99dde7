#!/usr/bin/env python3
"""On seeded random clauses, does `horntype check` warn of the same variables as SWI-Prolog's loader?"""

import json
import random
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, swipl, verdict

CLAUSES = 3000
VARIABLES = ["A", "A", "B", "B", "C", "_", "_D", "_e", "__f", "_1"]
RULES = {"singletons": "singleton-variable", "branch_singleton": "singleton-variable",
         "negation_singleton": "singleton-variable", "multiton": "repeated-singleton"}
LISTEN = """
say(Kind) :- source_location(_, Line), format("~w ~w~n", [Kind, Line]).
user:message_hook(compiler_warnings(_, All), warning, _) :- !, forall(member(W, All), (functor(W, Kind, _), say(Kind))).
user:message_hook(Term, warning, _) :- functor(Term, Kind, _), say(Kind).
"""
rng = random.Random(1)


def goal(depth: int) -> str:
    form = rng.choice(["q({v}, {v})", "q({v}, a)"] + ["({g}, {g})", "({g} ; {g})", "({g} -> {g} ; {g})", "\\+ {g}"][:4 * depth])
    first, *rest = form.split("{")
    return first + "".join((rng.choice(VARIABLES) if part[0] == "v" else goal(depth - 1)) + part[2:] for part in rest)


lines = [f"p({rng.choice(VARIABLES)}) :- {goal(rng.randint(1, 3))}." for _ in range(CLAUSES)] + ["q(_, _)."]
with tempfile.TemporaryDirectory() as scratch:
    program, listener = Path(scratch, "clauses.pl"), Path(scratch, "listen.pl")
    program.write_text("\n".join(lines) + "\n")
    listener.write_text(LISTEN)
    rows = [row.split() for row in run(swipl(), "-g", "halt", listener, program).stdout.splitlines()]
    report = json.loads(run(horntype(), "check", "--format", "json", program).stdout)

theirs = {(int(line), RULES[kind]) for kind, line in rows if kind in RULES}
ours = {(found["line"], found["rule"]) for found in report["diagnostics"] if found["rule"] in RULES.values()}
# After a negation in one branch, SWI-Prolog takes a use in another branch for a second one. No run meets both.
quirks = {(line, rule) for line, rule in theirs - ours
          if rule == "repeated-singleton" and "\\+" in lines[line - 1] and ";" in lines[line - 1]}
for side, only in (("SWI-Prolog", theirs - ours - quirks), ("horntype", ours - theirs)):
    for line, rule in sorted(only, key=lambda found: len(lines[found[0] - 1]))[:10]:
        print(f"only {side}: {rule}: {lines[line - 1]}")
verdict(bool(theirs) and theirs - quirks == ours and len(quirks) < len(theirs) / 100,
        f"{len(theirs & ours)} of SWI-Prolog's {len(theirs)} warnings on {CLAUSES} clauses given, and {len(ours - theirs)} others")
