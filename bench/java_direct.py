"""java_direct.py: Figure 7 of Tomb and Flanagan. The sign rules run as plain Prolog, and partly evaluated and solved."""

import json
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import cost, horntype, print_table
from jdk import unpack_java_util

MAX_STEPS = 100_000_000
LIBRARY_CLASSES = ["Stack", "Observable", "StringJoiner", "BitSet"]


def pipeline(methods: int) -> str:
    """Each method calls the one before it, and `main` the last."""
    stages = (f"    static int stage{at}(int x) {{ return stage{at - 1}(x) + 1; }}\n" for at in range(1, methods))
    return ("class Pipeline {\n    static int stage0(int x) { return x; }\n" + "".join(stages)
            + f"    public static void main(String[] arguments) {{ stage{methods - 1}(1); }}\n}}\n")


def row(name: str, path: Path) -> list[str]:
    command = [horntype(), "java", "signs", "--format", "json", "--max-steps", MAX_STEPS, path]
    solved = min((cost(*command) for _ in range(3)), key=lambda it: it.cpu_seconds)
    direct = cost(*command, "--direct")
    ours = json.loads(solved.output)["summary"]
    more, steps = "over ", MAX_STEPS
    if direct.output:
        theirs = json.loads(direct.output)["summary"]
        if theirs["inferred"] != ours["inferred"]:
            sys.exit(f"the two ways disagree on {name}")
        more, steps = "", theirs["steps"]
    return [name, str(len(path.read_text().splitlines())), f"{more}{direct.cpu_seconds * 1000:,.0f} ms",
            f"{solved.cpu_seconds * 1000:,.0f} ms", f"{more}{direct.cpu_seconds / solved.cpu_seconds:,.1f}",
            f"{more}{steps / ours['steps']:,.1f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        programs = []
        for methods in [1, 2, 3, 4, 5, 6, 7, 1000]:
            programs.append((f"Pipeline of {methods:,}", Path(scratch) / f"Pipeline{methods}.java"))
            programs[-1][1].write_text(pipeline(methods))
        module = unpack_java_util(Path(scratch))
        programs += [(f"`{name}`", module / f"java/util/{name}.java") for name in LIBRARY_CLASSES]
        print_table(["Program", "Lines", "Direct", "Partly evaluated", "Time ratio", "Step ratio"], (row(*it) for it in programs))


if __name__ == "__main__":
    main()
