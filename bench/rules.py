#!/usr/bin/env python3
"""Direct, partly evaluated and staged runs of the lambda-sub rules, beside a constraint generator written in Rust."""

import json
import re
import sys
import tempfile
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, print_table, run
from typed_programs import lambda_sub

DEPTHS = [7, 9, 11, 13, 15, 17, 18]


def build() -> Path:
    """The timing program, in the profile of the binary under test."""
    folder = horntype().parent
    done = run("cargo", "build", "--profile", folder.name, "-p", "horntype-languages", "--example", "generators",
               cwd=ROOT, timeout=1800)
    return folder / "examples/generators" if done.returncode == 0 else sys.exit(done.stderr)


def row(timer: Path, depth: int) -> list[object]:
    program = lambda_sub(Random(1), depth)
    nodes = len(re.findall(r"\b(?:int|real|var|apply|lambda|if|op)\(", program))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "goal.pl").write_text(f"program({program}, T)")
        done = run(timer, Path(scratch, "goal.pl"))
    times = json.loads(done.stdout) if done.returncode == 0 else sys.exit(done.stderr)
    shown = [f"{times[way] * 1000:.2f}" if times[way] else "gives up"
             for way in ("direct", "interpreted", "staged", "by_hand", "solving", "reading")]
    return [f"{nodes:,}", *shown, f"{times['staged'] / times['by_hand']:.1f}"]


timer = build()
print("Times in milliseconds.\n")
print_table(["Nodes", "Direct", "Partly evaluated", "Staged", "By hand", "Staged and solved", "Reading", "Staged / by hand"],
            (row(timer, depth) for depth in DEPTHS))
