"""union_types.py: Tables 2 to 5 of Lu's paper for `annotate`, on the classic programs in Debian's gprolog-doc."""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from functor_types import declarations
from harness import classic_programs, cost, horntype, print_table, reported_figures

PROGRAMS = ["boyer", "browse", "cal", "chat_parser", "crypt", "ham", "meta_qsort", "nand", "nrev", "poly_10", "qsort",
            "queens", "queensn", "query", "reducer", "sendmore", "tak", "zebra"]


def main(types: Path) -> None:
    checks, features = [], []
    for name in PROGRAMS:
        program = classic_programs() / f"{name}.pl"
        types.write_text(declarations(program))
        command = ["annotate", program, "--types", types, "--entry", "benchmark(any)"]
        full, untabled, simple = (reported_figures(*command, *flags) for flags in ([], ["--no-tabling"], ["--simple"]))
        whole = min(cost(horntype(), *command).cpu_seconds for _ in range(5)) * 1000
        total, distinct = full["emptiness checks"], full["distinct checks"]
        checks.append([name, int(full["reached"]), f"{full['time']:.2f}", f"{whole:.0f}", int(total), int(distinct),
                       f"{total / max(distinct, 1):.1f}"])
        features.append([name, f"{full['time in checks'] / full['time']:.0%}", f"{untabled['time']:.2f}",
                         f"{untabled['time in checks'] / untabled['time']:.0%}", f"{simple['time']:.2f}",
                         f"{simple['time'] / full['time']:.2f}", f"{full['sharper than --simple'] / full['reached']:.0%}"])
    print_table(["Program", "Points reached", "Analysis, ms", "Whole command, CPU ms", "Checks", "Distinct", "Repetition"],
                checks)
    print()
    print_table(["Program", "In checks", "Untabled, ms", "Untabled: in checks", "`--simple`, ms", "Simple / full",
                 "Sharper points"], features)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "types.pl"))
