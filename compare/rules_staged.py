#!/usr/bin/env python3
"""Does the staged program, run by SWI-Prolog, generate the constraints that `horntype rules residual` prints?"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, swipl, verdict
from typed_programs import RULES, lambda_sub, ml

PROGRAMS = 100

JUDGE = r"""
judge_all(File) :-
    read_file_to_terms(File, Terms, []),
    forall(nextto(goal(Goal, Type), Residual, Terms), ( agrees(Goal, Type, Residual) -> writeln(same) ; print(Goal), nl )).

agrees(Goal, _, none) :- !, \+ call(Goal, _).
agrees(Goal, Type, Residual) :-
    ( Residual = (residual(Ours) :- Body) -> true ; Residual = residual(Ours), Body = true ),
    phrase(conjuncts(Body), Expected),
    findall(Type-Found, ( call(Goal, Constraints), phrase(conjuncts(Constraints), Found) ), Answers),
    Answers =@= [Ours-Expected].

conjuncts(true) --> !.
conjuncts((A, B)) --> !, conjuncts(A), conjuncts(B).
conjuncts(Goal) --> [Goal].
"""

LANGUAGES: list[tuple[str, Callable[[Random], str]]] = [
    ("lambda_sub_base.pl", lambda dice: lambda_sub(dice, 5, faulty=0.3)),
    ("lambda_sub_full.pl", lambda dice: lambda_sub(dice, 5, faulty=0.3)),
    ("ml.pl", lambda dice: f"monomorphic, [], {ml(dice, 6).term}"),
    ("ml.pl", lambda dice: f"polymorphic, [], {ml(dice, 6).term}"),
]


def case(rules: Path, arguments: str) -> str:
    done = run(horntype(), "rules", "residual", rules, "--goal", f"program({arguments}, T)")
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    residual = done.stdout.split("\n\n")[0] if done.returncode == 0 else "none."
    return f"goal(program_F2({arguments}, T), T).\n{residual}\n"


def judged(rules: Path, program: Callable[[Random], str]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "staged.pl").write_text(run(horntype(), "rules", "stage", rules).stdout)
        Path(scratch, "judge.pl").write_text(JUDGE)
        Path(scratch, "cases.pl").write_text("".join(case(rules, program(Random(seed))) for seed in range(PROGRAMS)))
        done = run(swipl(), "-g", "judge_all('cases.pl')", "-t", "halt", "staged.pl", "judge.pl", cwd=scratch)
    return done.stdout.splitlines() + done.stderr.splitlines()


lines = [line for name, program in LANGUAGES for line in judged(RULES / name, program)]
same, total = lines.count("same"), PROGRAMS * len(LANGUAGES)
print(*[line[:300] for line in lines if line != "same"][:10], sep="\n")
verdict(same == total == len(lines), f"{same} of {total} residuals are those of the staged program in SWI-Prolog")
