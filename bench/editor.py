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
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, print_table, run, seconds, swi_library, verdict
from lsp_client import Client

CLAUSES = 60
MEDIAN_MS, PERCENTILE_MS = 50, 300
EDITS = {"a goal that cannot work": " succ(a, _),", "a half-written goal": " succ(a, ", "the old text": ""}
HEAD = re.compile(r"[a-z]\w*\([ -~]*\) :-")


class Cost(NamedTuple):
    """In milliseconds. The server's CPU time, over all its threads, hardly depends on what else the machine does."""
    wall: float
    cpu: float


def cost(client: Client, job: Callable[[], object]) -> Cost:
    def cpu() -> float:
        threads = Path(f"/proc/{client.server.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6
    cpu_before, start = cpu(), time.perf_counter()
    job()
    return Cost(1000 * (time.perf_counter() - start), cpu() - cpu_before)


def spread(costs: list[Cost]) -> list[float]:
    """The median and the 95th percentile of the wall time, then of the CPU time."""
    return [it for times in zip(*costs) for it in (statistics.median(times), statistics.quantiles(times, n=20)[-1])]


def main() -> None:
    library = swi_library().resolve()
    texts = {file: file.read_text(errors="replace") for file in sorted(library.rglob("*.pl"))}
    heads = [(file, number, len(line)) for file, text in texts.items()
             for number, line in enumerate(text.split("\n")) if HEAD.fullmatch(line)]
    full = 1000 * seconds(lambda: run(horntype(), "check", library))
    client, opened, hovers, noticed = Client(library), set(), [], 0
    times: dict[str, list[Cost]] = {name: [] for name in EDITS}
    first = cost(client, lambda: client.open(library / "lists.pl", texts[library / "lists.pl"]))
    for file, line, column in random.Random(1).sample(heads, CLAUSES):
        if file not in opened:
            client.open(file, texts[file])
            opened.add(file)
        before, typed = client.diagnostics[file.as_uri()], ""
        for name, text in EDITS.items():
            start, end = ({"line": line, "character": column + length} for length in (0, len(typed)))
            times[name].append(cost(client, lambda: client.change(file, start, end, text)))
            noticed += not typed and client.diagnostics[file.as_uri()] != before
            typed = text
        if client.diagnostics[file.as_uri()] != before:
            sys.exit(f"{file}:{line + 1}: the old text did not bring back the old diagnostics")
        place = {"textDocument": {"uri": file.as_uri()}, "position": {"line": line, "character": column - 5}}
        hovers.append(cost(client, lambda: client.request("textDocument/hover", place)))
    client.stop()
    edits = [each for kind in times.values() for each in kind]
    rows = {**{f"Edit: {name}": kind for name, kind in times.items()}, "All edits": edits, "Hover in a head": hovers}
    print_table(["Step", "Median (ms)", "95th percentile", "CPU, median", "CPU, 95th", "Median / full check"],
                ([name, *(f"{it:.0f}" for it in spread(kind)), f"{spread(kind)[0] / full:.3f}"]
                 for name, kind in rows.items()))
    print(f"\nFull check {full:.0f} ms, first diagnostics {first.wall:.0f} ms; {noticed} of {CLAUSES} faults reported")
    median, slow, *_ = spread(edits)
    verdict(median < MEDIAN_MS and slow < PERCENTILE_MS and noticed > CLAUSES * 0.8,
            f"edit to diagnostics: median {median:.0f} ms, 95th percentile {slow:.0f} ms")


if __name__ == "__main__":
    main()
