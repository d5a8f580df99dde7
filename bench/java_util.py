"""java_util.py: what the Java analyses cost on `java.util` and its subpackages, and what they find."""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import cost, horntype, print_table
from jdk import unpack_java_util


def kind(value: str) -> str:
    if value.startswith("{"):
        return "any sign" if value == "{-,0,+}" else "with a sign ruled out"
    return value.split()[0]


def row(module: Path, *arguments: str) -> list[str]:
    spent = cost(horntype(), "java", *arguments, "--format", "json", module)
    report = json.loads(spent.output)
    kinds = Counter(kind(item["value"]) for item in report["summary"]["inferred"])
    return [f"`{' '.join(arguments)}`", f"{spent.seconds:.1f} s", f"{spent.cpu_seconds:.1f} s", f"{spent.megabytes:,.0f} MB",
            f"{report['summary']['constraints']:,}", f"{len(report['diagnostics']):,}",
            ", ".join(f"{count:,} {name}" for name, count in kinds.most_common())]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        module = unpack_java_util(Path(scratch))
        lines = [len(file.read_bytes().splitlines()) for file in module.rglob("*.java")]
        print(f"{len(lines)} files, {sum(lines):,} lines\n")
        print_table(["Analysis", "Time", "CPU time", "Memory", "Constraints", "Findings", "Inferred"],
                    (row(module, *arguments) for arguments in [["signs"], ["signs", "--overflow"], ["races"]]))


if __name__ == "__main__":
    main()
