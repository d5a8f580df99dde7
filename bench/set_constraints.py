"""set_constraints.py: the two methods of `infer`, compared as in Table 1 of Bueno, Navas and Hermenegildo."""

import json
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, print_table, run, seconds, swi_library

PROGRAMS = ROOT / "examples/bad_calls.pl"
METHODS = ["nfta", "set-constraints"]


def types(path: Path, method: str) -> list[dict]:
    return json.loads(run(horntype(), "infer", "--format", "json", "--method", method, path).stdout)["predicates"]


def typed(predicates: list[dict]) -> int:
    return sum(ty != "any" for predicate in predicates for ty in predicate["arguments"] or [])


def main() -> None:
    inferred = [{it["name"]: it for it in types(PROGRAMS, method)} for method in METHODS]
    errors = {it["line"] for it in json.loads(run(horntype(), "check", "--format", "json", PROGRAMS).stdout)["diagnostics"]}
    rows: list[list] = []
    for number, line in enumerate(PROGRAMS.read_text().splitlines(), 1):
        if found := re.fullmatch(r"bad\((\w+)\) :- ((\w+)\(.*)\.", line):
            label, call, name = found.groups()
            row = [f"`{call}`", inferred[0][name]["arity"]]
            for predicates in inferred:
                survivors = re.findall(r"\w+", " ".join(predicates["bad"]["arguments"] or []))
                row += [typed([predicates[name]]), int(label not in survivors)]
            rows.append([*row, int(number in errors)])
    rows.append(["all", *map(sum, list(zip(*rows))[1:])])
    print_table(["Bad call", "Arguments", "NFTA: typed", "NFTA: found", "Set constraints: typed", "Set constraints: found",
                 "`check`: found"], rows)
    print()
    library = {method: types(swi_library(), method) for method in METHODS}
    print_table(["SWI-Prolog's library", "Arguments", "Typed", "Time"], [
        [method, sum(it["arity"] for it in predicates), typed(predicates),
         f"{seconds(lambda: run(horntype(), 'infer', '--format', 'prolog', '--method', method, swi_library())):.2f} s"]
        for method, predicates in library.items()])


if __name__ == "__main__":
    main()
