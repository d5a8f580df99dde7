#!/usr/bin/env python3
"""Races on java.util: Vector and Hashtable lock `this` everywhere but at the accesses that the errors show.

Once the shown accesses are excused with `no_warn`, the guard must be inferred.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, verdict
from jdk import unpack_java_util

FIELDS = ["Vector.elementCount", "Hashtable.count"]
MAX_ROUNDS = 10


def races(path: Path) -> dict:
    return json.loads(run(horntype(), "java", "races", "--format", "json", path).stdout)


def error_for(field: str, report: dict) -> dict | None:
    return next((found for found in report["diagnostics"] if f"`{field}`" in found["message"]), None)


def excuse(field: str, file: Path) -> str | None:
    """Excuses the access that each error blames, and gives the guard that is inferred in the end."""
    for _ in range(MAX_ROUNDS):
        report = races(file)
        if not (error := error_for(field, report)):
            return next(item["value"] for item in report["summary"]["inferred"] if item["member"].endswith(field))
        lines = file.read_text().split("\n")
        print(f"{field}: line {error['line']}, {lines[error['line'] - 1].strip()}")
        lines[error["line"] - 1] = re.sub(r"^\s*", "/*# no_warn */ ", lines[error["line"] - 1])
        file.write_text("\n".join(lines))
    return None


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        module = unpack_java_util(Path(scratch))
        whole = races(module)
        are_blamed = all(error_for(field, whole) for field in FIELDS)
        guards = [excuse(field, module / f"java/util/{field.split('.')[0]}.java") for field in FIELDS]
    verdict(are_blamed and guards == ["guarded by this"] * 2,
            f"{len(whole['diagnostics'])} errors in {whole['summary']['files']} files; without those accesses: {guards}")


main()
