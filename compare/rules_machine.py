#!/usr/bin/env python3
"""Does `horntype rules run` agree with SWI-Prolog, on the classic programs of gprolog-doc and on our own cases?"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, classic_programs, horntype, run, swipl, verdict

CASES = ROOT / "crates/rules/tests/rules/goals.pl"
FAILING_CASES = r"forall((case(G, X, Expected), findall(X, G, Found), Found \=@= Expected), (print(G), nl))"
#: The file with which the programs are ported to a Prolog system. Our clock stands still, so that outputs compare.
HOOK = "get_cpu_time(0).\niso_atom(X) :- ( X == [] -> true ; atom(X) ).\n"
#: Both sides have SWI-Prolog's lists and strings, which these programs predate.
PORTING = {r"'\.'": "'[|]'", r"\batom\(": "iso_atom(", r"\bstring\(": "example_sentence("}
#: Goals for the programs that print nothing themselves.
GOALS = {
    "browse": "benchmark(true), init(20, 10, 4, [[a, b], [b, [a]]], _S), randomize(_S, _R, 21), write(_R), nl",
    "chat_parser": "forall(example_sentence(_S), (determinate_say(_S, _P), write(_P), nl))",
    "poly_10": "test_poly(_P), poly_exp(10, _P, _R), write(_R), nl",
}
#: Two files are shared by the others; the last uses GNU Prolog's global variables, which neither side has.
NOT_PROGRAMS = {"common", "hook", "tak_gvar"}


def plain(output: str) -> str:
    """With the unbound variables of each line numbered as they appear."""
    def line(text: str) -> str:
        names: dict[str, int] = {}
        return re.sub(r"\b_G?\d+", lambda name: f"_{names.setdefault(name[0], len(names))}", text)
    return "\n".join(map(line, output.strip().splitlines()))


def difference(program: Path) -> str | None:
    text, goal = program.read_text(), GOALS.get(program.stem, "benchmark(true)")
    for old, new in PORTING.items():
        text = re.sub(old, new, text)
    program.write_text(text)
    theirs = run(swipl(), "-g", goal, "-t", "halt", program, timeout=30)
    ours = run(horntype(), "rules", "run", program, "--goal", goal)
    expected, found = plain(theirs.stdout), plain(ours.stdout.removesuffix("true.\n"))
    if expected and expected == found and ours.returncode == 0:
        return None
    return f"{program.name}:\n  swipl: {expected[:300]} {theirs.stderr[-300:]}\n  ours: {found[:300]} {ours.stderr[:600]}"


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(shutil.copytree(classic_programs(), Path(scratch, "classic")))
    (folder / "hook.pl").write_text(HOOK)
    programs = [file for file in sorted(folder.glob("*.pl")) if file.stem not in NOT_PROGRAMS]
    wrong = list(filter(None, map(difference, programs)))
cases = run(swipl(), "-g", FAILING_CASES, "-t", "halt", CASES)
refuted = cases.stdout.splitlines() + ([cases.stderr] if cases.returncode else [])
print(*wrong, *refuted, sep="\n")
verdict(not wrong and not refuted and len(programs) > 15,
        f"{len(programs) - len(wrong)} of {len(programs)} classic programs print what SWI-Prolog prints; "
        f"it refutes {len(refuted)} of our {CASES.read_text().count(chr(10) + 'case(')} cases")
