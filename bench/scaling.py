"""scaling.py: what ten times the input costs `check`, in time and memory."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, print_table, swi_library


def libraries(folder: Path, copies: int) -> None:
    """Each copy has module names of its own, as separate code would."""
    for copy in range(copies):
        for file in swi_library().rglob("*.pl"):
            target = folder / f"copy{copy}" / file.relative_to(swi_library())
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(re.sub(rb"^(:-\s*module\(\s*\w+)", rb"\1_%d" % copy, file.read_bytes(), 1, re.MULTILINE))


def one_predicate(folder: Path, scale: int) -> None:
    rules = (f"step(s{at}, [X|Xs], f{at % 50}(Y, Xs)) :- atom_length(X, N), Y is N + {at}.\n" for at in range(20_000 * scale))
    (folder / "wide.pl").write_text("".join(rules) + "go(R) :- step(s1, [a], R).\n")


def one_component(folder: Path, scale: int) -> None:
    size = 5_000 * scale
    rules = (f"p{at}([], {at % 7}).\np{at}([k{at % 40}(X)|Xs], n(X, R)) :- p{(at + 1) % size}(Xs, R).\n"
             f"p{at}([skip|Xs], R) :- p{(at * 7 + 3) % size}(Xs, R).\n" for at in range(size))
    (folder / "ring.pl").write_text("".join(rules))


def cost(write: Callable[[Path, int], None], scale: int) -> tuple[float, float]:
    """The least seconds and megabytes of three runs."""
    runs = []
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch), scale)
        for _ in range(3):
            start = time.perf_counter()
            child = subprocess.Popen([horntype(), "check", scratch], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            if os.waitstatus_to_exitcode(status) not in (0, 1):
                sys.exit(f"check failed on {write.__name__} at scale {scale}")
            runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return min(runs)


def main() -> None:
    inputs = [("SWI-Prolog's library", libraries), ("a predicate of 20,000 rules", one_predicate),
              ("a recursive component of 5,000 predicates", one_component)]

    def row(name: str, write: Callable[[Path, int], None]) -> list[str]:
        (small_time, small_size), (large_time, large_size) = cost(write, 1), cost(write, 10)
        return [name, f"{small_time:.2f} s, {small_size:.0f} MB", f"{large_time:.2f} s, {large_size:.0f} MB",
                f"{large_time / small_time:.1f}", f"{large_size / small_size:.1f}"]

    print_table(["Input", "Once", "Ten times", "Time ratio", "Memory ratio"], (row(*it) for it in inputs))


if __name__ == "__main__":
    main()
