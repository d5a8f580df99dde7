"""A small client of `horntype lsp`."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import horntype

Message = dict[str, Any]


class Client:
    def __init__(self, folder: Path) -> None:
        self.server = subprocess.Popen([horntype(), "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version = 0
        self.diagnostics: dict[str, list[Message]] = {}
        self.request("initialize", {"rootUri": folder.as_uri(), "capabilities": {}})
        self.send("initialized", {})

    def send(self, method: str, params: Message | None, **identity: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **identity}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self, is_wanted: Callable[[Message], bool]) -> Message:
        while True:
            header = self.server.stdout.readline() + self.server.stdout.readline()
            if not header:
                raise EOFError("the server closed its output")
            message = json.loads(self.server.stdout.read(int(header.split(b":")[1])))
            if message.get("method") == "textDocument/publishDiagnostics":
                self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
            if is_wanted(message):
                return message

    def request(self, method: str, params: Message | None) -> Any:
        self.send(method, params, id=1)
        return self.receive(lambda message: message.get("id") == 1 and "method" not in message)["result"]

    def update(self, method: str, file: Path, document: Message, **more: Any) -> None:
        """Sends a new version, and waits for its diagnostics."""
        self.version += 1
        self.send(method, {"textDocument": {"uri": file.as_uri(), "version": self.version, **document}, **more})
        self.receive(lambda message: (message.get("params") or {}).get("version") == self.version)

    def open(self, file: Path, text: str) -> None:
        self.update("textDocument/didOpen", file, {"languageId": "prolog", "text": text})

    def change(self, file: Path, start: Message, end: Message, text: str) -> None:
        change = {"range": {"start": start, "end": end}, "text": text}
        self.update("textDocument/didChange", file, {}, contentChanges=[change])

    def stop(self) -> None:
        self.request("shutdown", None)
        self.send("exit", None)
        self.server.wait()
