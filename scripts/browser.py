"""Drives a headless Chromium through ChromeDriver."""

import base64
import http.client
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harness import tool

ENTER = "\ue007"
QUIET = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--window-size=1280,860"]


class Browser:
    def __init__(self, port: int, profile: str) -> None:
        self.port, self.session = port, ""
        # Chromium's sandbox refuses to start for root.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        options = {"binary": tool("chromium", "chromium"), "args": [*QUIET, *as_root, f"--user-data-dir={profile}"]}
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"},
                  "timeouts": {"implicit": 5000}}
        self.session = "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

    def call(self, path: str, body: dict[str, Any] | None = None, method: str = "POST") -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        content = json.dumps(body or {}) if method == "POST" else None
        connection.request(method, f"/session{self.session}{path}", content)
        response = connection.getresponse()
        value = json.load(response)["value"]
        if response.status != 200:
            raise RuntimeError(value["message"])
        return value

    def visit(self, url: str) -> None:
        self.call("/url", {"url": url})

    def evaluate(self, expression: str) -> Any:
        """Its value once the page has handled all events so far."""
        script = f"requestAnimationFrame(() => setTimeout(() => arguments[0]({expression})))"
        return self.call("/execute/async", {"script": script, "args": []})

    def texts(self, selector: str) -> list[str]:
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map((it) => it.textContent)")

    def find(self, selector: str) -> dict[str, str]:
        return self.call("/element", {"using": "css selector", "value": selector})

    def click(self, selector: str) -> None:
        self.call(f"/element/{next(iter(self.find(selector).values()))}/click")

    def point_at(self, selector: str) -> None:
        move = {"type": "pointerMove", "origin": self.find(selector), "x": 0, "y": 0}
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": [move]}]})

    def press(self, keys: str) -> None:
        strokes = [{"type": way, "value": key} for key in keys for way in ("keyDown", "keyUp")]
        self.call("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]})

    def errors(self) -> list[str]:
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]

    def screenshot(self, file: Path) -> None:
        file.write_bytes(base64.b64decode(self.call("/screenshot", method="GET")))


@contextmanager
def chromium() -> Iterator[Browser]:
    command = [tool("chromedriver", "chromium-driver"), "--port=0"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile, \
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as driver:
        try:
            started = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(int(next(filter(None, started))[1]), profile)
            try:
                yield browser
            finally:
                browser.call("", method="DELETE")
        finally:
            driver.terminate()
