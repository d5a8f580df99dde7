"""dependencies.py: is what `deps` says true in SWI-Prolog?

First, the English sentences of `--domain ground` are tested on the answers that dependencies.pl sees while real
programs run. Then SWI-Prolog evaluates the printed abstract programs with tabling, which must give our facts.
"""

import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, run, swipl, verdict
from success_types import Workload, workloads

TREES = ROOT / "examples/trees.pl"
QUERIES = ["append(A,B,C)", "rotate(A,B)", "inorder(A,B)", "balance(A,B)", "skeleton(A,B)", "grow(A,B)"]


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


def main() -> None:
    seen, claimed, wrong = map(sum, zip(*map(test_groundness, workloads())))
    models = [differs(domain, query) for domain in ("ground", "mono") for query in QUERIES]
    verdict(not wrong and not any(models),
            f"{wrong} of {seen} patterns of groundness refute a claim ({claimed} had one to refute); "
            f"{sum(models)} of {len(models)} abstract programs have another model")


if __name__ == "__main__":
    main()
