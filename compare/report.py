"""Does the page of `horntype report` work in Chromium? Give a folder to get screenshots in it."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from browser import ENTER, Browser, chromium
from harness import horntype, run, swi_library, verdict

MARKUP = "</script><!--<script><img src=x onerror=document.title='run'>"
FILES = {
    "shapes.pl": ":- module(shapes, [area/2]).\n\n%!  area(+Shape, -Area) is det.\n"
                 "area(square(S), A) :- A is S * S.\narea(circle(R), A) :- A is pi * R * R.\n",
    "main.pl": ":- use_module(shapes).\r\n/* two\r\n   lines */\r\n"
               "main :- print('é😀'), area(sqare(2), A), print(A).\r\nsize(L, N) :- length(L, N).\r\n",
    "a <b> #1: 100%.pl": f"% {MARKUP}\n'<b>bold</b>'(\"{MARKUP}\", Unused).\n",
    "long.pl": "".join(f"n({number}).\n" for number in range(20_010)),
    "script.pl": "#!/usr/bin/perl\nprint 1;\n",
}
Step = tuple[str, object, object]


def open_report(browser: Browser, project: Path, page: Path) -> None:
    done = run(horntype(), "report", "--output", page, cwd=project)
    if done.returncode > 1:
        sys.exit(done.stderr)
    browser.visit(page.as_uri())


def small_project(browser: Browser, folder: Path, shots: Path) -> Iterator[Step]:
    for name, text in FILES.items():
        (folder / name).write_bytes(text.encode())
    open_report(browser, folder, folder / "small.html")
    yield "totals", browser.texts("main h1"), ["1 error, 1 warning, 1 note"]
    yield "underlined text", "".join(browser.texts(".marked.error")), "sqare(2)"
    browser.screenshot(shots / "overview.png")
    browser.click("option[value=singleton-variable]")
    yield "filter by rule", browser.texts(".finding .rule"), ["singleton-variable"]
    browser.click("section > a")
    yield "odd file name", browser.texts("header h1"), ["a <b> #1: 100%.pl"]
    browser.point_at(".head")
    yield "markup stays text", [MARKUP in browser.texts("#tip")[0], browser.texts("img, b:not(.finding b)")], [True, []]
    for name in ["a <b> #1: 100%.pl", "main.pl"]:
        browser.click(f"#list [title='{name}']")
        yield f"text of {name}", browser.texts(".line > span"), FILES[name].splitlines()
    browser.point_at("[data-line='5'] .head")
    yield "hover on a predicate", browser.texts("#tip pre"), ["size(list(any), integer)"]
    browser.point_at("[data-line='5'] .variable:last-child")
    yield "hover on a variable", browser.texts("#tip pre"), ["N: integer"]
    browser.point_at("a.call")
    browser.screenshot(shots / "file.png")
    browser.click("a.call")
    yield "go to a definition", browser.texts(".chosen > span"), ["area(square(S), A) :- A is S * S."]
    browser.call("/back")
    browser.click("#next")
    yield "back, then the next finding", browser.texts("header h1, .chosen > a"), ["main.pl", "4"]
    browser.press("/SIZ")
    yield "search", browser.texts("#list .name"), ["size/2"]
    browser.press(ENTER)
    yield "enter opens the first match", browser.texts(".chosen > a"), ["5"]
    browser.visit((folder / "small.html").as_uri() + "#long.pl:20005")
    yield "far into a long file", browser.texts(".chosen > span"), ["n(20004)."]
    yield "nothing is fetched", browser.evaluate("performance.getEntriesByType('resource').length"), 0


def library(browser: Browser, folder: Path, shots: Path) -> Iterator[Step]:
    open_report(browser, swi_library(), folder / "library.html")
    found = json.loads(run(horntype(), "check", "--format", "json", cwd=swi_library()).stdout)["diagnostics"]
    yield "the findings of check", browser.texts("option")[0], f"All rules ({len(found)})"
    browser.screenshot(shots / "library-overview.png")
    browser.press("/lists:sum_list/2" + ENTER)
    yield "search in the library", browser.texts(".chosen .head"), ["sum_list"]
    yield "text of lists.pl", browser.texts(".line > span"), (swi_library() / "lists.pl").read_text().splitlines()
    browser.point_at(".chosen .head")
    browser.screenshot(shots / "library-file.png")
    print(f"The library's page has {(folder / 'library.html').stat().st_size / 1e6:.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch)
        shots = Path(sys.argv[1]) if sys.argv[1:] else folder
        steps = [*small_project(browser, folder, shots), *library(browser, folder, shots)]
        steps.append(("errors in the console", browser.errors(), []))
    wrong = [step for step in steps if step[1] != step[2]]
    for name, seen, expected in wrong:
        print(f"{name}: saw {seen!r:.300}, expected {expected!r:.300}")
    verdict(not wrong, f"Chromium: {len(steps) - len(wrong)} of {len(steps)} steps work")


if __name__ == "__main__":
    main()
