"""scaling.py: what ten times the input costs `check`, in time and memory."""

import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import cost, horntype, print_table, swi_library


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


def least_cost(write: Callable[[Path, int], None], scale: int) -> tuple[float, float]:
    """The seconds and megabytes of the quickest of three runs."""
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch), scale)
        runs = [cost(horntype(), "check", "--format", "json", scratch) for _ in range(3)]
    if not all('"summary"' in output for output, *_ in runs):
        sys.exit(f"check failed on {write.__name__} at scale {scale}")
    return min((wall, megabytes) for _, wall, _, megabytes in runs)


def main() -> None:
    inputs = [("SWI-Prolog's library", libraries), ("a predicate of 20,000 rules", one_predicate),
              ("a recursive component of 5,000 predicates", one_component)]

    def row(name: str, write: Callable[[Path, int], None]) -> list[str]:
        (small_time, small_size), (large_time, large_size) = least_cost(write, 1), least_cost(write, 10)
        return [name, f"{small_time:.2f} s, {small_size:.0f} MB", f"{large_time:.2f} s, {large_size:.0f} MB",
                f"{large_time / small_time:.1f}", f"{large_size / small_size:.1f}"]

    print_table(["Input", "Once", "Ten times", "Time ratio", "Memory ratio"], (row(*it) for it in inputs))


if __name__ == "__main__":
    main()
