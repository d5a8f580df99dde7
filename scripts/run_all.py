"""Runs every script of `compare/` or `bench/`, or those that are named: `run_all.py compare reader types`."""

import subprocess
import sys

from harness import ROOT


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in ("compare", "bench"):
        sys.exit(__doc__)
    folder, names = ROOT / arguments[0], arguments[1:]
    scripts = [folder / f"{name}.py" for name in names] or sorted(folder.glob("*.py"))
    failed = []
    for script in scripts:
        print(f"\n## {script.stem}\n", flush=True)
        if subprocess.run([sys.executable, script], cwd=ROOT, stdin=subprocess.DEVNULL).returncode != 0:
            failed.append(script.stem)
    print(f"\n{len(scripts) - len(failed)} passed, {len(failed)} failed")
    if failed:
        print("failed: " + ", ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
