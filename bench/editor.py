"""How long an edit to one clause takes to bring new diagnostics, with SWI-Prolog's library open as the project.

Clauses are drawn at random from the whole library, so large files are edited more often. Each gets a goal that cannot
work, a goal that is half written, and its old text back. The peer is a full `horntype check` of the same folder.
"""

import random
import re
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, print_table, run, seconds, swi_library, verdict
from lsp_client import Client

CLAUSES = 60
MEDIAN_MS, PERCENTILE_MS = 50, 300
EDITS = {"a goal that cannot work": " succ(a, _),", "a half-written goal": " succ(a, ", "the old text": ""}
HEAD = re.compile(r"[a-z]\w*\([ -~]*\) :-")


def milliseconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return 1000 * (time.perf_counter() - start)


def percentile(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def main() -> None:
    library = swi_library().resolve()
    texts = {file: file.read_text(errors="replace") for file in sorted(library.rglob("*.pl"))}
    heads = [(file, number, len(line)) for file, text in texts.items()
             for number, line in enumerate(text.split("\n")) if HEAD.fullmatch(line)]
    full = 1000 * seconds(lambda: run(horntype(), "check", library))
    client, opened, hovers, noticed = Client(library), set(), [], 0
    times: dict[str, list[float]] = {name: [] for name in EDITS}
    first = milliseconds(lambda: client.open(library / "lists.pl", texts[library / "lists.pl"]))
    for file, line, column in random.Random(1).sample(heads, CLAUSES):
        if file not in opened:
            client.open(file, texts[file])
            opened.add(file)
        before, typed = client.diagnostics[file.as_uri()], ""
        for name, text in EDITS.items():
            start, end = ({"line": line, "character": column + length} for length in (0, len(typed)))
            times[name].append(milliseconds(lambda: client.change(file, start, end, text)))
            noticed += not typed and client.diagnostics[file.as_uri()] != before
            typed = text
        if client.diagnostics[file.as_uri()] != before:
            sys.exit(f"{file}:{line + 1}: the old text did not bring back the old diagnostics")
        place = {"textDocument": {"uri": file.as_uri()}, "position": {"line": line, "character": column - 5}}
        hovers.append(milliseconds(lambda: client.request("textDocument/hover", place)))
    client.stop()
    edits = [each for kind in times.values() for each in kind]
    rows = {**{f"Edit: {name}": kind for name, kind in times.items()}, "All edits": edits, "Hover in a head": hovers}
    print_table(["Step", "Median (ms)", "95th percentile (ms)", "Median / full check"],
                ([name, f"{statistics.median(kind):.0f}", f"{percentile(kind):.0f}",
                  f"{statistics.median(kind) / full:.3f}"] for name, kind in rows.items()))
    print(f"\nFull check {full:.0f} ms, first diagnostics {first:.0f} ms; {noticed} of {CLAUSES} faults were reported")
    median, slow = statistics.median(edits), percentile(edits)
    verdict(median < MEDIAN_MS and slow < PERCENTILE_MS and noticed > CLAUSES * 0.8,
            f"edit to diagnostics: median {median:.0f} ms, 95th percentile {slow:.0f} ms")


if __name__ == "__main__":
    main()
