"""success_types.py: does every answer seen while real programs run lie inside the types from `infer`?

success_types.pl runs one workload, samples its answers and gives them to `may_succeed/1`.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import classic_programs, horntype, run, swi_library, swi_tests, swipl, verdict

LEAST_TIGHTNESS = 0.40
CLASSIC = ["boyer", "browse", "chat_parser", "crypt", "meta_qsort", "nand", "poly_10", "reducer", "zebra"]
# Libraries, and the name of the test file that SWI-Prolog has for each.
TESTED = {"aggregate": "aggregate", "assoc": "assoc", "csv": "csv", "date": "date", "hashtable": "hash_table",
          "option": "option", "ordsets": "ordsets", "rbtrees": "rbtrees", "strings": "strings", "url": "url",
          "utf8": "utf8", "varnumbers": "varnumbers", "prolog_clause": "prolog_clause"}
EXERCISED = {
    "prolog_xref": "xref_source(library(aggregate))",
    "listing": "listing(lists:permutation/2), portray_clause(f(X, 'a b', [1, X|_], {c}))",
    "heaps": "list_to_heap([3-c, 1-a, 2-b], H), add_to_heap(H, 0, z, G), merge_heaps(G, H, M), heap_to_list(M, _)",
    "clp/clpb": "sat(X + ~Y), sat(card([1], [X, Y, Z])), sat_count(X + Z, _), labeling([X, Y, Z])",
    "clp/clpfd": "length(L, 4), ins(L, '..'(1, 4)), all_distinct(L), L = [A, B|_], '#='(A + B, 7), label(L)",
}

Workload = tuple[Path, str, list[Path]]


def workloads() -> list[Workload]:
    tests = swi_tests() / "library"
    return ([(classic_programs() / f"{name}.pl", "benchmark(false)", []) for name in CLASSIC]
            + [(swi_library() / f"{name}.pl", f"test_{test}", [tests / f"test_{test}.pl"]) for name, test in TESTED.items()]
            + [(swi_library() / f"{name}.pl", goal, []) for name, goal in EXERCISED.items()])


def measure(workload: Workload) -> list[int]:
    """Answers, those outside their types, spoilt answers, and those of them that were refused."""
    subject, goal, others = workload
    with tempfile.TemporaryDirectory() as scratch:
        types = Path(scratch, "horntype_types.pl")
        types.write_text(run(horntype(), "infer", "--format", "prolog", subject).stdout, encoding="utf-8")
        done = run(swipl(), Path(__file__).resolve().with_suffix(".pl"), "--", types, subject, goal, *others, cwd=scratch)
    rows = done.stdout.splitlines()
    counts = [int(word) for row in rows if row.startswith("counts ") for word in row.split()[1:]]
    if not counts or not counts[0]:
        sys.exit(f"{subject.name}: nothing was measured: {done.stderr[-300:]}")
    print("\n    ".join([f"{subject.name}: {counts[0]} answers", *[row for row in rows if row.startswith("outside ")][:5]]))
    return counts


def main() -> None:
    with ThreadPoolExecutor(2) as pool:
        answers, outside, spoilt, refused = map(sum, zip(*pool.map(measure, workloads())))
    verdict(not outside and refused >= LEAST_TIGHTNESS * spoilt,
            f"{outside} of {answers} answers outside their types; {refused / spoilt:.0%} of spoilt answers refused")


if __name__ == "__main__":
    main()
