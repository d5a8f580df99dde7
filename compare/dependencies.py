"""dependencies.py: is what `deps` says true in SWI-Prolog?

First, the English sentences of `--domain ground` are tested on the answers that dependencies.pl sees while real
programs run. Then SWI-Prolog evaluates the printed abstract programs with tabling, which must give our facts. Last, the
abstract values of the answers of random programs must be among our facts, in each domain.
"""

import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, run, swipl, verdict
from program_points import random_job
from success_types import Workload, workloads

TREES = ROOT / "examples/trees.pl"
QUERIES = ["append(A,B,C)", "rotate(A,B)", "inorder(A,B)", "balance(A,B)", "skeleton(A,B)", "grow(A,B)"]
# Prints some answers of p/2, with each of some terms for their variables.
ANSWERS = """use_module(library(solution_sequences)), use_module(library(apply)), use_module(library(lists)),
call_with_inference_limit(forall(
    ( limit(10, {}:p(X, Y)), acyclic_term(X-Y), term_variables(X-Y, Vs), member(V, [a, 0, [], [1]]), maplist(=(V), Vs) ),
    format('~q.~n', [answer(X, Y)])), 20000, _)"""


def is_true(sentence: str, ground: dict[str, bool]) -> bool:
    if sentence == "nothing is known" or sentence.startswith("and more"):
        return True
    if sentence == "never succeeds":
        return False
    parts = re.fullmatch(r"(.+) (?:is|are) ground(?: (iff?) (.+) (?:is|are))?", sentence)
    if not parts:
        sys.exit(f"cannot read: {sentence}")
    subject, connective, condition = parts.groups()
    then, given = ([ground[name] for name in re.split(", | and | or ", names)] if names else [] for names in (subject, condition))
    holds = any(then) if " or " in subject else all(then)
    return holds == all(given) if connective == "iff" else holds or not all(given)


def test_groundness(workload: Workload) -> tuple[int, int, int]:
    """Patterns of groundness that were seen, those of which something is claimed, and those that refute a claim."""
    subject, goal, others = workload
    claims: dict[tuple[str, int], tuple[list[str], list[str]]] = {}
    for line in run(horntype(), "deps", subject, "--domain", "ground").stdout.splitlines():
        if parts := re.fullmatch(r"(.+)\(([\w,]+)\): (.+?)(?: \(out of budget\))?", line):
            names = parts[2].split(",")
            claims[parts[1], len(names)] = names, parts[3].split("; ")
    with tempfile.TemporaryDirectory() as scratch:
        done = run(swipl(), Path(__file__).resolve().with_suffix(".pl"), "--", subject, goal, *others, cwd=scratch)
    seen = claimed = wrong = 0
    for _, pattern, name in (row.split(" ", 2) for row in done.stdout.splitlines() if row.startswith("answer ")):
        if (name, len(pattern)) in claims:
            names, sentences = claims[name, len(pattern)]
            ground = {argument: letter == "g" for argument, letter in zip(names, pattern)}
            refuted = [sentence for sentence in sentences if not is_true(sentence, ground)]
            seen, claimed, wrong = seen + 1, claimed + (sentences != ["nothing is known"]), wrong + bool(refuted)
            if refuted:
                print(f"    {name}: {ground} refutes {refuted}")
    if not seen:
        sys.exit(f"{subject.name}: nothing was measured: {done.stderr[-300:]}")
    print(f"{subject.name}: {seen} patterns", flush=True)
    return seen, claimed, wrong


def differs(domain: str, query: str) -> bool:
    """Whether the abstract program, run by SWI-Prolog, has other facts than `--query` lists."""
    command = [horntype(), "deps", TREES, "--domain", domain, "--query", query]
    ours = set(run(*command).stdout.split())
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "abstract.pl").write_text(run(*command, "--abstract-program").stdout)
        goal = f"forall((G = {query}, G, G =.. [_|As], maplist('$type', As)), format('~q.~n', [G]))"
        theirs = set(run(swipl(), "-g", goal, "-t", "halt", "abstract.pl", cwd=scratch).stdout.split())
    if ours != theirs or not ours:
        print(f"{domain} {query}: only ours {sorted(ours - theirs)}, only SWI-Prolog's {sorted(theirs - ours)}")
    return ours != theirs or not ours


def missed_values(seed: int, scratch: str) -> tuple[int, int]:
    """How many abstract values the answers of a random program have, and how many of those `deps` leaves out."""
    program = random_job(seed, scratch).file
    answers = run(swipl(), "-g", ANSWERS.format(f"random{seed}"), "-t", "halt", program).stdout
    program.write_text(program.read_text() + answers + "answer(_, _) :- fail.\n")
    count = missed = 0
    for domain in ("ground", "mono", "poly"):
        command = [horntype(), "deps", program, "--domain", domain, "--types", Path(scratch, f"{domain}.pl"), "--query"]
        reports = [run(*command, f"{name}(X, Y)") for name in ("answer", "p")]
        if any(done.returncode > 1 for done in reports):
            sys.exit(f"random program {seed}, {domain}: {reports[0].stderr}{reports[1].stderr}")
        real, ours = ({line[line.index("("):] for line in done.stdout.splitlines()} for done in reports)
        count, missed = count + len(real), missed + len(real - ours)
        if real - ours:
            print(f"random program {seed}, {domain}: {sorted(real - ours)} is missing")
    return count, missed


def main() -> None:
    seen, claimed, wrong = map(sum, zip(*map(test_groundness, workloads())))
    models = [differs(domain, query) for domain in ("ground", "mono") for query in QUERIES]
    with tempfile.TemporaryDirectory() as scratch:
        overlapping = Path(__file__).with_name("overlapping_types.pl").read_text()
        # With `either/2` there are too many polymorphic values to list.
        for domain, types in [("ground", ""), ("mono", overlapping), ("poly", re.sub(".*either.*", "", overlapping))]:
            Path(scratch, f"{domain}.pl").write_text(types)
        values, missed = map(sum, zip(*(missed_values(seed, scratch) for seed in range(100))))
    verdict(not wrong and not any(models) and not missed and values > 0,
            f"{wrong} of {seen} patterns of groundness refute a claim ({claimed} had one to refute); "
            f"{sum(models)} of {len(models)} abstract programs have another model; "
            f"{missed} of {values} values of random answers are missing")


if __name__ == "__main__":
    main()
