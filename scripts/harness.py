"""What comparisons and benchmarks share: the binary, peers, and corpora from Debian's packages."""

import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple, NoReturn

ROOT = Path(__file__).resolve().parent.parent


def horntype() -> Path:
    """The binary under test: $HORNTYPE, else the release build."""
    path = Path(os.environ.get("HORNTYPE", ROOT / "target/release/horntype")).resolve()
    if not path.exists():
        sys.exit("no horntype binary: run `cargo build --release`, or set HORNTYPE")
    return path


def tool(name: str, package: str) -> str:
    """The path of a peer's command."""
    return shutil.which(name) or sys.exit(f"missing {name}: apt-get install --no-install-recommends {package}")


def swipl() -> str:
    return tool("swipl", "swi-prolog-nox")


def run(*command: object, cwd: Path | str | None = None, stdin: str = "",
        timeout: float = 300) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], cwd=cwd, input=stdin, capture_output=True, text=True,
                          errors="replace", timeout=timeout, env={**os.environ, "LC_ALL": "C.UTF-8"})


@cache
def package_file(package: str, ending: str) -> Path:
    """Where a Debian package put the file or folder whose path ends so."""
    for line in run("dpkg", "-L", package).stdout.splitlines():
        if line.endswith(ending):
            return Path(line)
    sys.exit(f"missing corpus: apt-get install --no-install-recommends {package}")


def swi_library() -> Path:
    return package_file("swi-prolog-core", "/library/lists.pl").parent


def swi_tests() -> Path:
    return package_file("swi-prolog-test", "/test/Tests")


def classic_programs() -> Path:
    return package_file("gprolog-doc", "/ExamplesPl")


def seconds(job: Callable[[], object], runs: int = 3) -> float:
    """The median wall time of `job`."""
    def once() -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start
    return statistics.median(once() for _ in range(runs))


class Cost(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def cost(*command: object) -> Cost:
    """Runs a command once, and gives its standard output, its time and its peak memory."""
    start = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        output = child.stdout.read().decode()
        usage = os.wait4(child.pid, 0)[2]
    return Cost(output, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def reported_figures(*arguments: object, runs: int = 5) -> dict[str, float]:
    """What a command's `--stats` prints, as the least of each figure over some runs. Times are in milliseconds."""
    figures: dict[str, float] = {}
    for _ in range(runs):
        done = run(horntype(), *arguments, "--stats")
        for name, value in re.findall(r"^([a-z -]+): ([\d.]+)(?: ms)?$", done.stderr, re.MULTILINE):
            figures[name] = min(float(value), figures.get(name, float(value)))
    return figures or sys.exit(f"no figures from {arguments}: {done.stderr[-300:]}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def verdict(holds: bool, figure: str) -> NoReturn:
    print(figure)
    sys.exit(0 if holds else 1)
