"""check_speed.py: `check` on SWI-Prolog's library and on one small file, beside SWI-Prolog's own tools."""

import resource
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, print_table, run, seconds, swi_library, swipl

EACH_FILE = "current_prolog_flag(argv, Files), forall(member(File, Files), ignore(catch(({}), _, true)))"
READ = "open(File, read, In), repeat, catch(read_term(In, Term, []), _, fail), Term == end_of_file, !, close(In)"
XREF = "xref_source(File, [silent(true)])"


def main() -> None:
    library, small = swi_library(), ROOT / "examples/shapes.pl"
    files = sorted(library.rglob("*.pl"))
    ours = seconds(lambda: run(horntype(), "check", library), 9)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    ours_small = seconds(lambda: run(horntype(), "check", small), 21)
    peers = [
        ("library", ours, "reading its terms", seconds(lambda: run(swipl(), "-g", EACH_FILE.format(READ), "-t", "halt", "--", *files))),
        ("library", ours, "cross-referencing", seconds(lambda: run(swipl(), "-g", EACH_FILE.format(XREF), "-t", "halt", "--", *files), 1)),
        ("one small file", ours_small, "loading and `check/0`", seconds(lambda: run(swipl(), "-g", "check", "-t", "halt", small))),
    ]
    print_table(["Input", "`horntype check`", "SWI-Prolog", "Its time", "Its time / ours"],
                [[what, f"{own:.3f} s", job, f"{theirs:.3f} s", f"{theirs / own:.1f}"] for what, own, job, theirs in peers])
    print(f"\nThe library has {len(files)} files, and its check takes {megabytes} MB.")


if __name__ == "__main__":
    main()
