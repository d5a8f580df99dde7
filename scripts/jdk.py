"""Debian's JDK 17, and its sources as a corpus."""

import zipfile
from pathlib import Path

from harness import package_file, run


def jdk_tool(name: str) -> Path:
    package = "openjdk-17-jre-headless" if name == "java" else "openjdk-17-jdk-headless"
    return package_file(package, f"/bin/{name}")


def unpack_java_util(into: Path) -> Path:
    """Unpacks java.base's `java.util` with its subpackages, and gives the module's folder."""
    with zipfile.ZipFile(package_file("openjdk-17-source", "/src.zip")) as archive:
        archive.extractall(into, [name for name in archive.namelist() if name.startswith("java.base/java/util/")])
    return into / "java.base"


def compile_java(sources: list[Path], into: Path, *options: str) -> None:
    compiled = run(jdk_tool("javac"), "-nowarn", *options, "-d", into, *sources)
    if compiled.returncode != 0:
        raise SystemExit(compiled.stderr)
