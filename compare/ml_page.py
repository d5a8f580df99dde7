#!/usr/bin/env python3
"""ml_page.py [SCREENSHOT.png]: does the page of `horntype ml --format html` work in Chromium?"""

import base64
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))
from harness import horntype, run, tool, verdict

FLAGS = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
         "--disable-component-update --disable-sync --remote-debugging-pipe --window-size=1280,1000")


class Browser:
    """One tab, driven by the DevTools protocol over a pipe."""

    def __init__(self, folder: Path) -> None:
        command = [tool("chromium", "chromium"), *FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []
        self.process = subprocess.Popen(f"exec {shlex.join(command)} 3<&0 4>&1 >/dev/null 2>&1 </dev/null", shell=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.folder, self.numbers = folder, count(1)
        self.session: dict[str, str] = {}
        self.events: list[dict[str, Any]] = []
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        text = bytearray()
        while (byte := self.process.stdout.read(1)) != b"\0":
            text += byte or sys.exit("Chromium ended")
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method: str, **parameters: object) -> Any:
        assert self.process.stdin
        number = next(self.numbers)
        self.process.stdin.write(json.dumps({"id": number, "method": method, "params": parameters, **self.session}).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self.receive()).get("id") != number:
            pass
        return message["result"]

    def seen(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, program: str, name: str = "program.ml") -> str:
        """Shows the program's page, and gives its explanation as text."""
        file, page = self.folder / name, self.folder / f"page{next(self.numbers)}.html"
        file.write_text(program, encoding="utf-8")
        page.write_text(run(horntype(), "ml", file, "--format", "html").stdout, encoding="utf-8")
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not (self.seen("Page.loadEventFired") and self.value("location.href") == page.as_uri()):
            self.receive()
        return run(horntype(), "ml", file, "--explain").stdout

    def value(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def texts(self, selector: str) -> list[str]:
        """The text of each visible match, with single spaces."""
        found = self.value(f"[...document.querySelectorAll({selector!r})].filter(e => e.checkVisibility()).map(e => e.innerText)")
        return [" ".join(text.split()) for text in found]

    def mouse(self, selector: str, *events: str) -> None:
        box = self.value(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        for event in events:
            self.call("Input.dispatchMouseEvent", type=event, x=box["x"] + box["width"] / 2, y=box["y"] + box["height"] / 2,
                      button="none" if event == "mouseMoved" else "left", clickCount=1)

    def click(self, selector: str) -> None:
        self.mouse(selector, "mouseMoved", "mousePressed", "mouseReleased")

    def press(self, key: str) -> None:
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)


results: list[bool] = []


def expect(what: str, found: object, expected: object) -> None:
    results.append(found == expected)
    if found != expected:
        print(f"{what}: expected {expected!r}, found {found!r}")


def expect_quiet(browser: Browser) -> None:
    expect("errors", browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded"), [])
    expect("requests", len(browser.seen("Network.requestWillBeSent")), 1)


def running_example(browser: Browser) -> None:
    steps = re.findall(r"Step \d+: (.*)\n.*\n((?:.*\|.*\n)+)", browser.open("proc (f) proc (x) ((f 3) - (f x))"))
    expect("steps", len(steps), 11)
    expect("at the start", (len(browser.texts("#equations tr")), browser.texts("#verdict")), (7, []))
    for action, table in steps:
        browser.click("#forward")
        columns = zip(*([" ".join(cell.split()) for cell in row.split("|")] for row in table.splitlines()))
        expect("the step", [browser.texts(part) for part in ("#action", "#equations tr", "#substitution tr")],
               [[action], *(list(filter(None, column)) for column in columns)])
    expect("the type", browser.texts("#verdict"), ["(int -> int) -> int -> int"])
    expect("judgements", len(browser.texts(".conclusion")), 9)
    if sys.argv[1:]:
        Path(sys.argv[1]).write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))
    browser.click("#back")
    expect("going back", (browser.texts("#counter"), browser.texts("#verdict")), (["Step 10 of 11"], []))
    for key in ("Home", "ArrowLeft", *["ArrowRight"] * 4, "ArrowLeft"):
        browser.press(key)
    expect("keys", (browser.texts("#counter"), browser.texts("mark")), (["Step 3 of 11"], ["f 3"]))
    browser.mouse("#variables tr:nth-child(3)", "mouseMoved")
    expect("pointing", browser.texts("mark"), ["proc (x) ((f 3) - (f x))"])
    expect_quiet(browser)


def error_among_markup(browser: Browser) -> None:
    program = "(* \U0001f600 </script><img src=x onerror='window.ran=1'> <!-- & *) proc (é) (iszero (é é))"
    browser.open(program, "<b>&amp;.ml")
    browser.press("End")
    expect("the source", (browser.texts("#source"), browser.texts("mark")), ([program], ["é"]))
    expect("markup", (browser.value("window.ran"), browser.texts("img, b")), (None, []))
    expect("the failing equation", browser.texts("tr.failed"), ["t_é = t_é -> int"])
    expect("the error", "infinite type" in browser.texts("#verdict")[0], True)
    expect_quiet(browser)


signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium did not answer"))
signal.alarm(180)
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    chromium = Browser(Path(scratch))
    try:
        running_example(chromium)
        error_among_markup(chromium)
    finally:
        chromium.process.terminate()
        chromium.process.wait()
verdict(all(results), f"{sum(results)} of {len(results)} checks of the page hold in Chromium")
