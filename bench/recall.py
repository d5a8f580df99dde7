"""recall.py [--misses]: how many small slips in real programs does `check` notice?

A row of slips.tsv is a file from Debian's packages, its digest, the kind of slip, the range of characters and their
replacement, and whether SWI-Prolog's loader or check/0 warns. Each slip makes the program's own run fail or raise. It
counts as noticed if the file gains an error or a warning.
"""

import hashlib
import json
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import classic_programs, horntype, print_table, run, swi_library


def findings(subject: Path, text: str) -> set[tuple[str, int]]:
    with tempfile.TemporaryDirectory() as scratch:
        for included in (subject.with_name("common.pl"), subject.with_name("hook.pl")):
            if included.exists():
                shutil.copy(included, scratch)
        Path(scratch, subject.name).write_text(text)
        report = json.loads(run(horntype(), "check", "--format", "json", subject.name, cwd=scratch).stdout)
    return {(it["rule"], it["line"]) for it in report["diagnostics"] if it["severity"] != "note"}


@cache
def original(name: str, digest: str) -> tuple[Path, str, set[tuple[str, int]]]:
    corpus, file = name.split("/", 1)
    subject = (classic_programs() if corpus == "classic" else swi_library()) / file
    text = subject.read_text()
    if not hashlib.sha1(text.encode()).hexdigest().startswith(digest):
        sys.exit(f"{subject} is not the version that the slips were made for")
    return subject, text, findings(subject, text)


def main() -> None:
    tally: dict[str, list[int]] = {}
    for row in Path(__file__).with_name("slips.tsv").read_text().splitlines():
        name, digest, kind, start, end, new, by_swi = row.split("\t")
        subject, text, before = original(name, digest)
        noticed = bool(findings(subject, text[:int(start)] + new + text[int(end):]) - before)
        if not noticed and "--misses" in sys.argv:
            print(f"{name}:{text.count(chr(10), 0, int(start)) + 1}: {text[int(start):int(end)]!r} became {new!r}")
        for key in (kind.replace("_", " "), "~all"):
            tally[key] = [sum(pair) for pair in zip(tally.get(key, [0, 0, 0]), [1, noticed, by_swi == "yes"])]
    print_table(["Slip", "Tried", "horntype", "SWI-Prolog"], [[kind.strip("~"), *counts] for kind, counts in sorted(tally.items())])


if __name__ == "__main__":
    main()
