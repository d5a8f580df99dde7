"""program_points.py [COUNT]: do the values that SWI-Prolog has at each program point satisfy `annotate`'s typings?

The programs are the classic ones, some libraries, and COUNT random ones over types that overlap.
program_points.pl puts probes into them and runs them.
"""

import json
import random
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from functor_types import declarations
from harness import ROOT, classic_programs, horntype, run, swi_library, swipl, verdict

HERE = Path(__file__).resolve().parent
CLASSIC = ["boyer", "browse", "chat_parser", "crypt", "ham", "meta_qsort", "nand", "nrev", "poly_10", "qsort", "queens",
           "reducer", "zebra"]
GRAPH = ("list(pair(atom, list(atom)))", "[a-[b, d], b-[c], c-[], d-[c]]")
# A library, a predicate, and the type and the value of each argument but the last.
LIBRARIES = [
    ("ugraphs", "top_sort", [GRAPH]),
    ("ugraphs", "transitive_closure", [GRAPH]),
    ("ugraphs", "complement", [GRAPH]),
    ("assoc", "list_to_assoc", [("list(pair(atom, number))", "[c-1, a-2.5, b-3, e-4, d-5]")]),
    ("assoc", "put_assoc", [("atom", "c"), ("avl(atom, integer)", "t(a, 1, >, t, t(b, 2, -, t, t))"), ("float", "0.5")]),
    ("heaps", "list_to_heap", [("list(pair(integer, atom))", "[3-c, 1-a, 2-b]")]),
    ("rbtrees", "list_to_rbtree", [("list(pair(integer, atom))", "[3-c, 1-a, 2-b, 5-e, 4-d]")]),
    ("url", "parse_url", [("atom", "'https://example.org:8080/a%20b/c?x=1&y=2#top'")]),
    ("utf8", "utf8_codes", [("list(integer)", "[65, 233, 8364, 128512]"), ("any", "_")]),
]
# Types for the entry of a random program, each with some of its terms.
SAMPLES = {
    "any": ["_", "a", "[1|_]", "s(0)", "f(nil)"],
    "even": ["0", "s(s(0))"],
    "list(atom or integer)": ["[]", "[a, 1]", "[0]", "[nil, a]"],
    "list(nat) or tree(float)": ["[s(0)]", "nil", "tree(2.5, nil, nil)"],
    "either(odd, list(atom))": ["f(s(0))", "f([a])", "g([], s(0))"],
    "chain(integer) and compound": ["[1|nil]", "[0, 1|nil]"],
    "mixed": ["a", "[[a], nil]", "[]"],
}
GOALS = ["p({}, {})"] * 3 + ["q({}, {})"] * 4 + ["{} = {}"] * 3 + [
    "integer({})", "atom({})", "var({})", "nonvar({})", "is_list({})", "{} == {}", "\\+ q({}, {})", "member({}, [{}, {}])",
    "( {} = {} ; {} = {} )", "( q({}, {}) -> {} = {} ; true )", "findall({}, q({}, {}), {})", "append({}, {}, {})",
    "catch(A is {} + 1, error(_, _), true)", "copy_term({}, {})",
    "catch(msort({}, {}), error(_, _), fail)", "maplist(q({}), {})",
    "catch(arg(1, {}, {}), error(_, _), fail)", "select({}, [{}|{}], {})", "call(q, {}, {})",
]


@dataclass
class Job:
    file: Path
    entry: str
    goals: list[str]
    flags: tuple[str, ...] = ()


@cache
def line_starts(file: Path) -> list[int]:
    return [0, *accumulate(len(line) + 1 for line in file.read_text().split("\n"))]


def facts(job: Job, types: Path) -> list[str]:
    done = run(horntype(), "annotate", job.file, "--types", types, "--entry", job.entry, "--format", "json", *job.flags)
    if done.returncode > 1 or "error" in done.stderr:
        sys.exit(f"{job.file.name}: {done.stderr}")
    report = json.loads(done.stdout)
    exits = ", ".join("[" + ", ".join(f"({ty})" for ty in row) + "]" for row in report["exit"])
    lines = [f"job('{job.file}', {json.dumps(goal)}, [{exits}])." for goal in job.goals]
    for point in report["points"]:
        file = Path(point["file"]).resolve()
        start, end = (line_starts(file)[point[f"{side}line"] - 1] + point[f"{side}column"] - 1 for side in ("", "end_"))
        typings = ", ".join("[" + ", ".join(f"'{name}'-({ty})" for name, ty in it.items()) + "]" for it in point["typings"])
        lines.append(f"point('{file}', {point['kind']}, {start}, {end}, [{typings}]).")
    return lines


def measure(name: str, jobs: list[Job], types: Path, scratch: str) -> tuple[int, int, int]:
    """The points that were reached, the states that were tested, and how many of those satisfy no typing."""
    Path(scratch, "jobs.pl").write_text("\n".join(line for job in jobs for line in facts(job, types)))
    done = run(swipl(), HERE / "program_points.pl", "--", "jobs.pl", types, ROOT / "crates/signatures/data/types.pl",
               cwd=scratch)
    rows = done.stdout.splitlines()
    outside = [row for row in rows if row.startswith("outside ")]
    counts = [int(word) for row in rows if row.startswith("counts ") for word in row.split()[1:]]
    if not counts or not counts[0]:
        sys.exit(f"{name}: nothing was measured: {done.stderr[-600:]}")
    print("\n    ".join([f"{name}: {counts[0]} points, {counts[1]} states", *outside[:5]]), flush=True)
    return counts[0], counts[1], len(outside)


def term(rng: random.Random, depth: int) -> str:
    if depth == 0 or rng.random() < 0.6:
        return rng.choice([*"ABCABCABCABC", "_", "0", "1", "2.5", "a", "nil", "[]"])
    shape = rng.choice(["[{}|{}]", "[{}|{}]", "[{}]", "s({})", "f({})", "g({}, {})", "tree({}, {}, {})", "h({})", "({}-{})"])
    return shape.format(*(term(rng, depth - 1) for _ in range(3)))


def random_job(seed: int, scratch: str) -> Job:
    rng = random.Random(seed)
    lines = [f":- module(random{seed}, [])."]
    for name, length in [("p", 0), ("p", 2), ("p", 3), ("q", 0), ("q", 0), ("q", 1), ("q", 2)]:
        body = [rng.choice(GOALS).format(*(term(rng, 1) for _ in range(4))) for _ in range(length)]
        lines.append(f"{name}({term(rng, 1)}, {term(rng, 2)}){' :- ' * bool(body)}{', '.join(body)}.")
    file = Path(scratch, f"random{seed}.pl").resolve()
    file.write_text("\n".join(lines) + "\n")
    first = rng.choice(list(SAMPLES))
    flags = [(), (), ("--simple",), ("--max-typings", "2", "--extra-depth", "0")][seed % 4]
    return Job(file, f"p({first}, any)", [f"p({value}, _)" for value in SAMPLES[first]], flags)


def main() -> None:
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in CLASSIC:
            program, types = classic_programs() / f"{name}.pl", Path(scratch, "types.pl")
            types.write_text(declarations(program))
            results.append(measure(name, [Job(program, "benchmark(atom)", ["benchmark(false)"])], types, scratch))
        for library, name, arguments in LIBRARIES:
            entry, goal = (f"{name}({', '.join(column)}, _)" for column in zip(*arguments))
            job = Job(swi_library() / f"{library}.pl", entry, [goal])
            results.append(measure(name, [job], HERE / "library_types.pl", scratch))
        count = int(sys.argv[1]) if sys.argv[1:] else 300
        generated = [random_job(seed, scratch) for seed in range(count)]
        results.append(measure(f"{count} random programs", generated, HERE / "overlapping_types.pl", scratch))
    points, states, outside = map(sum, zip(*results))
    verdict(not outside, f"{outside} of {states} states at {points} program points satisfy no typing")


if __name__ == "__main__":
    main()
