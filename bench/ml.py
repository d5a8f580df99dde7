#!/usr/bin/env python3
"""`horntype ml --let-polymorphism` on up to a million nodes, beside `ocamlc -i` on the sizes that it manages."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, print_table, tool

SIZES = [1_000, 10_000, 100_000, 1_000_000]
OCAML_SECONDS = 5


def balanced(nodes: int) -> str:
    """A sum of small definitions with 14 nodes each, with their `+`."""
    def tree(count: int) -> str:
        if count == 1:
            return "(let id = proc (x) x in if id (iszero 0) then id 1 else 2)"
        return f"({tree(count // 2)} + {tree(count - count // 2)})"
    return tree(nodes // 14)


def definitions(nodes: int) -> str:
    """Each polymorphic function uses the one before."""
    return "let f0 = proc (x) x in " + "".join(f"let f{n + 1} = proc (x) f{n} x in " for n in range(nodes // 5)) + "f0 1"


def nested(nodes: int) -> str:
    return "let id = proc (x) x in " + "id (" * (nodes // 2) + "1" + ")" * (nodes // 2)


def measure(command: list[object], seconds: int) -> tuple[str, float, int]:
    """The output, the CPU seconds and the megabytes of one run."""
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds)))
    output = process.stdout.read() if process.stdout else ""
    usage = os.wait4(process.pid, 0)[2]
    return output.strip(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10


def rows(shape: Callable[[int], str], file: Path) -> Iterator[list[object]]:
    ocaml_manages = True
    for nodes in SIZES:
        file.write_text(program := shape(nodes))
        output, ours, megabytes = measure([horntype(), "ml", "--let-polymorphism", file], 120)
        assert output == "int", output
        theirs = "-"
        if ocaml_manages:
            file.write_text("let it = " + program.replace("proc (x)", "fun x ->").replace("iszero 0", "0 = 0"))
            output, seconds, _ = measure([tool("ocamlc", "ocaml"), "-w", "-a", "-i", file], OCAML_SECONDS)
            ocaml_manages = output == "val it : int"
            failure = "stack overflow" if "overflow" in output else f"over {OCAML_SECONDS}" if not output else "fails"
            theirs = f"{seconds:.3f}" if ocaml_manages else failure
        yield [shape.__name__, f"{nodes:,}", f"{ours:.3f}", megabytes, theirs]


with tempfile.TemporaryDirectory() as scratch:
    print_table(["Shape", "Nodes", "CPU seconds", "MB", "`ocamlc -i`, CPU seconds"],
                [row for shape in (balanced, definitions, nested) for row in rows(shape, Path(scratch, "program.ml"))])
