#!/usr/bin/env python3
"""Does `horntype ml --let-polymorphism` give the types of `ocamlc -i`, on 2,000 random programs?"""

import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, tool, verdict
from typed_programs import Ml, ml

PROGRAMS = 2000
OCAMLC = tool("ocamlc", "ocaml")


def renamed(text: str) -> str:
    """With variables numbered as they appear, and no layout."""
    names: dict[str, int] = {}
    return "".join(re.sub(r"'\w+", lambda name: f"'{names.setdefault(name[0], len(names))}", text).split())


def ours(file: Path, program: Ml, *flags: str) -> str | None:
    file.write_text(program.source)
    done = run(horntype(), "ml", file, *flags)
    if done.returncode != 0 and not re.match(r"error\[(type-mismatch|infinite-type)\]", done.stdout):
        sys.exit(f"{program.source}\n{done.stdout}{done.stderr}")
    return renamed(done.stdout) if done.returncode == 0 else None


def theirs(file: Path, programs: list[Ml]) -> list[str | None]:
    """All in one run if that has no error, else one by one."""
    file.write_text("".join(f"let p{number} () = {program.ocaml}\n" for number, program in enumerate(programs)))
    done = run(OCAMLC, "-w", "-a", "-i", file)
    if done.returncode == 0:
        return [renamed(found) for found in re.split(r"val p\d+ :\s+unit ->", done.stdout)[1:]]
    if len(programs) > 1:
        return [found for program in programs for found in theirs(file, [program])]
    if not re.search(r"Error: This (expression|function|pattern)", done.stderr):
        sys.exit(f"{programs[0].ocaml}\n{done.stderr}")
    return [None]


def compare(seeds: range) -> list[tuple[Ml, str | None, str | None, bool]]:
    """Each program, our type, OCaml's, and whether it needs polymorphism."""
    programs = [ml(dice, dice.randint(3, 7)) for dice in map(Random, seeds)]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "program.ml")
        found = [(program, ours(file, program, "--let-polymorphism")) for program in programs]
        typed = [(program, own) for program, own in found if own]
        expected = theirs(file, [program for program, _ in typed])
        return [(program, own, other, ours(file, program) != own) for (program, own), other in zip(typed, expected, strict=True)] + [
            (program, None, theirs(file, [program])[0], False) for program, own in found if not own]


with ThreadPoolExecutor(2) as pool:
    results = [row for rows in pool.map(compare, (range(at, at + 100) for at in range(0, PROGRAMS, 100))) for row in rows]
wrong = [f"{program.source}\n    ours {own}, OCaml's {other}" for program, own, other, _ in results if own != other]
typed, polymorphic = sum(bool(row[2]) for row in results), sum(row[3] for row in results)
print(*wrong[:10], sep="\n")
verdict(not wrong and PROGRAMS / 4 < typed < PROGRAMS * 3 / 4 and polymorphic > 50,
        f"{len(results) - len(wrong)} of {len(results)} programs agree with ocamlc: {typed} have a type, and "
        f"{polymorphic} of those have another or none without polymorphism")
