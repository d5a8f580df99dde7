"""Does the language server work in Neovim, under the set-up in editors/neovim?"""

import json
import os
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import ROOT, horntype, run, tool, verdict

FILES = {
    "horntype.toml": "",
    "shapes.pl": ":- module(shapes, [area/2]).\narea(square(S), A) :- A is S * S.\n",
    "main.pl": ":- use_module(shapes).\nmain :- print('é😀'), area(sqare(2), A), print(A).\n",
}
EXPECTED = {
    "marked": "sqare(2)",
    "mended": "main :- print('é😀'), area(square(2), A), print(A).",
    "predicate": "area(square(",
    "variable": "A: ",
    "half_written": "syntax-error",
    "definition": "area(square(S), A) :-",
    "references": "4",
}


def main() -> None:
    neovim = tool("nvim", "neovim")
    with tempfile.TemporaryDirectory(prefix="a project") as scratch:
        folder = Path(scratch)
        for name, text in FILES.items():
            (folder / name).write_text(text, encoding="utf-8")
        (folder / "horntype").symlink_to(horntype())
        os.environ["PATH"] = scratch + os.pathsep + os.environ["PATH"]
        os.environ.update(XDG_CACHE_HOME=scratch, XDG_STATE_HOME=scratch)
        done = run(neovim, "--headless", "--clean", "-n", "-u", ROOT / "editors/neovim/horntype.lua",
                   "-S", ROOT / "compare/neovim.lua", "main.pl", cwd=folder, timeout=60)
        seen = json.loads((folder / "seen.json").read_text(encoding="utf-8"))
    wrong = [step for step, text in EXPECTED.items() if text not in str(seen.get(step))]
    if wrong:
        print(done.stderr, json.dumps(seen, indent=2), "wrong: " + ", ".join(wrong), sep="\n")
    version = run(neovim, "--version").stdout.splitlines()[0]
    verdict(not wrong, f"{version}: {len(EXPECTED) - len(wrong)} of {len(EXPECTED)} steps work")


if __name__ == "__main__":
    main()
