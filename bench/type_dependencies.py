"""type_dependencies.py: Table 1 of Codish and Demoen, and `deps` on wide predicates and on SWI-Prolog's library."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, classic_programs, cost, horntype, print_table, reported_figures, swi_library

# Each program of the table, with all its predicates.
PROGRAMS = {
    "append": ["append/3"],
    "rotate": ["rotate/2", "append/3"],
    "inorder": ["inorder/2", "append/3"],
    "queue_rotate": ["queue_rotate/2", "turn/2", "append/3"],
    "balance": ["balance/2", "inorder/2", "append/3", "skeleton/2", "grow/2", "close_holes/1"],
}


def table_row(name: str, predicates: list[str]) -> list[object]:
    command = ["deps", ROOT / "examples/trees.pl", "--domain", "poly", *(f"--pred={it}" for it in predicates)]
    plain, clauses = (reported_figures(*command, "--semantics", semantics) for semantics in ("plain", "open"))
    return [f"`{name}`", f"{plain['time']:.2f} ms", int(plain["size"]), f"{clauses['time']:.2f} ms", int(clauses["size"]),
            f"{plain['time'] / clauses['time']:.0f}"]


def corpus_row(name: str, path: Path, domain: str, checking: float) -> list[object]:
    figures = reported_figures("deps", path, "--domain", domain, runs=1)
    whole = cost(horntype(), "deps", path, "--domain", domain).cpu_seconds
    return [name, domain, int(figures["predicates"]), int(figures["out of budget"]), f"{whole:.3f} s",
            f"{whole / checking:.1f}"]


def main() -> None:
    print_table(["Program", "Plain: time", "Plain: facts", "Open: time", "Open: clauses", "Plain / open"],
                [table_row(*program) for program in PROGRAMS.items()])
    corpora = {"`chat_parser`": classic_programs() / "chat_parser.pl",
               "The CHR compiler": swi_library() / "chr/chr_translate.pl", "SWI-Prolog's library": swi_library()}
    rows = []
    for name, path in corpora.items():
        checking = cost(horntype(), "check", path).cpu_seconds
        rows += [corpus_row(name, path, domain, checking) for domain in ("ground", "mono", "poly")]
    print()
    print_table(["Input", "Domain", "Predicates", "Out of budget", "Whole command, CPU", "Against `check`"], rows)


if __name__ == "__main__":
    main()
