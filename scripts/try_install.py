"""Installs the last commit with `cargo install --git` and as a wheel, and runs each copy where no Prolog is found.

An earlier `cargo build --release` saves work: the wheel reuses all of it, and `cargo install` the dependencies.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from harness import ROOT

FILES = {
    "shapes.pl": "area(square(S), A) :- A is S * S.\n"
                 "main :- maplist(area, [square(1)], As), print(As), area(sqare(2), _).\n",
    "apply.ml": "proc (f) (f 1)\n",
    "Half.java": "class Half { static int half(int n) { int zero = 0; return n / zero; } }\n",
}
# The arguments, the exit status, and a part of the output.
RUNS = [
    (["check", "shapes.pl"], 1, "did you mean `square`?"),
    (["ml", "apply.ml"], 0, "(int -> 'a) -> 'a"),
    (["java", "signs", "Half.java"], 0, "division-by-zero"),
]


def step(*command: object, cwd: Path = ROOT) -> None:
    print("$", *command, flush=True)
    subprocess.run([str(word) for word in command], cwd=cwd, check=True)


def try_copy(binary: Path, folder: Path) -> None:
    for arguments, status, expected in RUNS:
        # horntype finds SWI-Prolog only through the environment.
        done = subprocess.run([binary, *arguments], cwd=folder, env={"PATH": str(binary.parent), "HOME": str(folder)},
                              capture_output=True, text=True)
        if done.returncode != status or expected not in done.stdout + done.stderr:
            sys.exit(f"{binary} {' '.join(arguments)}: status {done.returncode}\n{done.stdout}{done.stderr}")
        print(f"{binary} {' '.join(arguments)}: works")


def install_from_git(scratch: Path) -> None:
    # A clone, since cargo needs a branch and CI may have checked out a bare commit.
    step("git", "clone", "--quiet", ROOT, scratch / "clone")
    step("git", "switch", "--quiet", "--force-create", "install", cwd=scratch / "clone")
    # Cargo would take our crates in a shared folder for those of the commit, and build nothing.
    built = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "release")
    shutil.copytree(built, scratch / "target/release", ignore=shutil.ignore_patterns("*horntype*"))
    step("cargo", "install", "--git", (scratch / "clone").as_uri(), "--locked", "--root", scratch / "cargo",
         "--target-dir", scratch / "target", "horntype")


def try_hook(tools: Path, folder: Path) -> None:
    """The hook that uses the installed copy must refuse the faulty file, and accept it once it is mended."""
    step("git", "init", "--quiet", cwd=folder)
    path = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    for text, status in [(FILES["shapes.pl"], 1), (FILES["shapes.pl"].replace("sqare", "square"), 0)]:
        (folder / "shapes.pl").write_text(text)
        step("git", "add", ".", cwd=folder)
        done = subprocess.run([tools / "pre-commit", "try-repo", "--ref", "HEAD", ROOT, "horntype-system"], cwd=folder,
                              env={**os.environ, **path}, capture_output=True, text=True)
        if done.returncode != status or ("call-never-succeeds" if status else "Passed") not in done.stdout:
            sys.exit(f"pre-commit: status {done.returncode}\n{done.stdout}{done.stderr}")
    print("the pre-commit hook works")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder, tools = scratch / "project", scratch / "python/bin"
        folder.mkdir()
        for file, text in FILES.items():
            (folder / file).write_text(text)

        venv.create(tools.parent, with_pip=True)
        step(tools / "pip", "install", "--quiet", "maturin>=1.9,<2", "pre-commit")
        step(tools / "maturin", "build", "--release", "--locked", "--out", scratch / "wheels")
        step(tools / "pip", "install", "--no-index", *(scratch / "wheels").glob("*.whl"))
        try_copy(tools / "horntype", folder)

        install_from_git(scratch)
        try_copy(scratch / "cargo/bin/horntype", folder)

        try_hook(tools, folder)


if __name__ == "__main__":
    main()
