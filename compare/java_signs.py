#!/usr/bin/env python3
"""java_signs.py [PROGRAMS [SEED]]: no number that the JVM sees has a sign that `java signs` rules out.

The programs are random ones and the sign analysis's own examples. Without `--overflow`, a run counts up to its
first overflow.
"""

import json
import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

HELPERS = Path(__file__).resolve().parent / "java"
sys.path[:0] = [str(HELPERS), str(HELPERS.parent.parent / "scripts")]
from harness import ROOT, horntype, run, verdict
from jdk import compile_java, jdk_tool
from random_java import program

BYTECODE_LIBRARY = "--add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED"
CLAIMED = {"division-by-zero": "0", "negative-array-size": "-", "negative-array-index": "-"}

# The signs at each place of each class.
Signs = dict[tuple[str, str], set[str]]


def observe(sources: list[Path], scratch: Path) -> tuple[Signs, Signs]:
    """What was seen before any overflow, and what was seen at all."""
    compile_java([HELPERS / "Observe.java"], scratch / "observer", BYTECODE_LIBRARY)
    compile_java(sources, scratch / "classes", "-parameters")
    mains = [source.stem for source in sources if "void main(" in source.read_text()]
    done = run(jdk_tool("java"), BYTECODE_LIBRARY, "-cp", scratch / "observer", "Observe", scratch / "classes", *mains)
    if done.returncode != 0:
        sys.exit(done.stderr)
    exact: Signs = defaultdict(set)
    everything: Signs = defaultdict(set)
    for line in done.stdout.splitlines():
        owner, place, sign, arithmetic = line.split("\t")
        for signs in [everything, exact] if arithmetic == "exact" else [everything]:
            signs[owner.replace("$", "."), place].add(sign)
    return exact, everything


def check(sources: list[Path], seen: Signs, *flags: str) -> list[str]:
    """Prints the figures, and gives the contradictions."""
    report = json.loads(run(horntype(), "java", "signs", "--format", "json", *flags, *sources).stdout)
    inferred: Signs = defaultdict(set)
    for item in report["summary"]["inferred"]:
        owner, _, name = re.sub(r"\(.*", "", item["member"]).rpartition(".")
        inferred[owner, f"{name} {item['part']}" if item["part"] else name] |= set(item["value"][1:-1].split(","))
    uses: dict[tuple[str, str, int], list[set[str]]] = defaultdict(list)
    members: Signs = {}
    for (owner, place), signs in seen.items():
        rule, *position = place.split()
        if rule in CLAIMED:
            uses[owner.split(".")[0], rule, int(position[0])].append(signs)
        else:
            members[owner, place] = signs

    wrong = [f"{place}: saw {signs}, inferred {inferred[place]}" for place, signs in members.items() if signs - inferred[place]]
    reached = 0
    for warning in report["diagnostics"]:
        on_line = uses[Path(warning["file"]).stem, warning["rule"], warning["line"]]
        reached += bool(on_line)
        if on_line and {CLAIMED[warning["rule"]]} not in on_line:
            wrong.append(f"{warning['file']}:{warning['line']}: {warning['rule']}, but saw {on_line}")
    sharp = sum(len(inferred[place]) < 3 for place in members)
    print(f"{' '.join(['signs', *flags])}: {len(members):,} fields, parameters and results seen, {sharp:,} with a sign "
          f"ruled out; {reached:,} warnings reached; {len(wrong)} contradicted")
    return wrong if sharp and reached else ["nothing was tested"]


def main(count: int = 300, seed: int = 0) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        generated = [scratch / f"Random{number}.java" for number in range(seed, seed + count)]
        for number, path in enumerate(generated, seed):
            path.write_text(program(path.stem, number))
        sources = generated + sorted((ROOT / "crates/java/tests/signs").glob("*.java"))
        exact, everything = observe(sources, scratch)
        # The compiler folds this example's overflow, so no run shows where it happens.
        exact = {place: signs for place, signs in exact.items() if place[0] != "Overflow"}
        wrong = check(sources, exact) + check(sources, everything, "--overflow")
    print("\n".join(wrong[:40]))
    verdict(not wrong, f"{len(sources)} programs, {len(wrong)} contradictions")


main(*map(int, sys.argv[1:]))
