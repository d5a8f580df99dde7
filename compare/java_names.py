#!/usr/bin/env python3
"""Name resolution against javac's: on java.util, the member that javac picks is among those that we name."""

import sys
import tempfile
from collections import defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, run, swipl, verdict
from jdk import jdk_tool, unpack_java_util

HELPERS = ROOT / "compare/java"
# Calls of these go to every overrider whatever we list, since any object may be the receiver.
OBJECT_METHODS = {"clone", "equals", "hashCode", "toString"}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        module, facts = unpack_java_util(Path(scratch)), Path(scratch) / "facts.pl"
        facts.write_text(run(horntype(), "java", "terms", module).stdout)
        listed = run(swipl(), "-g", "main", "-t", "halt", facts, HELPERS / "names.pl").stdout
        javac = run(jdk_tool("java"), HELPERS / "Names.java", module).stdout

    ours: dict[str, list[list[str]]] = defaultdict(list)
    for line in listed.splitlines():
        place, *meaning = line.split()
        ours[place].append(meaning)

    total = exact = 0
    wrong = []
    for line in javac.splitlines():
        place, *declaration = line.split()
        if declaration == ["outside"]:
            continue
        file, name, first, last = declaration
        total += 1
        kinds = [kind for kind, *member in ours[place]
                 if member[:2] == [file, name] and int(first) <= int(member[2]) <= int(last)]
        exact += "exact" in kinds
        if not kinds and not (name in OBJECT_METHODS and any(member[1] == "outside" for member in ours[place])):
            wrong.append(f"{place}: javac has {file}:{first} {name}, we have {ours[place][:3]}".replace(f"{module}/", ""))
    print("\n".join(wrong[:40]))
    verdict(total > 10_000 and not wrong,
            f"{total:,} uses of members: {exact / max(total, 1):.1%} resolved to exactly javac's, {len(wrong)} without it")


main()
