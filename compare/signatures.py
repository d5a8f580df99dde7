#!/usr/bin/env python3
"""signatures.py [NAME...]: are the signatures in crates/signatures/data true of SWI-Prolog?

signatures.pl, beside this file, makes the calls and judges the answers.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, run, swipl, verdict

DATA = ROOT / "crates/signatures/data"


def tried(file: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        done = run(swipl(), Path(__file__).resolve().with_suffix(".pl"), "--", DATA / "types.pl", file, *sys.argv[1:],
                   cwd=scratch)
    lines = done.stdout.splitlines()
    return lines if lines[-1:] == ["done"] else [*lines, f"wrong {file.name}: swipl stopped: {done.stderr[-600:]}"]


with ThreadPoolExecutor(2) as pool:
    files = sorted(set(DATA.glob("*.pl")) - {DATA / "types.pl"})
    lines = [line for report in pool.map(tried, files) for line in report]
counts = [[int(word) for word in line.split()[1:]] for line in lines if line.startswith("tried ")]
wrong = [line for line in lines if line.startswith("wrong ")]
print(*wrong, *(line for line in lines if line.startswith("note ")), sep="\n")
verdict(not wrong and bool(counts),
        f"{len(counts)} signatures, {sum(calls > 0 for calls, _ in counts)} of them run: "
        f"{sum(calls for calls, _ in counts)} calls, {sum(answers for _, answers in counts)} answers, "
        f"{len(wrong)} claims refuted")
