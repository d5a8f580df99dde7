#!/usr/bin/env python3
"""Does `horntype dump` read SWI-Prolog's library and test suite term for term as SWI-Prolog does?"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, swi_library, swi_tests, swipl, verdict

sources = sorted(file for folder in (swi_library(), swi_tests()) for file in folder.rglob("*.pl"))
with tempfile.TemporaryDirectory() as scratch:
    pairs: list[Path] = []
    for number, source in enumerate(sources):
        dump = Path(scratch, f"{number}.txt")
        dump.write_text(run(horntype(), "dump", source).stdout, encoding="utf-8")
        pairs += [source, dump]
    rows = run(swipl(), Path(__file__).with_suffix(".pl"), "--", *pairs).stdout.splitlines()

same, differ, skipped = ([row for row in rows if row.startswith(word)] for word in ("same ", "differs ", "skipped "))
print(*differ, sep="\n")
verdict(len(same) + len(skipped) == len(sources) and len(skipped) < len(sources) / 10,
        f"{len(same)} of {len(sources)} files read alike, {len(differ)} differ, {len(skipped)} not judged")
