"""Builds the contenders and runs them as whole processes."""
import json
import os
import resource
import subprocess
import sys
from pathlib import Path

PEERS = Path(__file__).resolve().parent
ROOT = PEERS.parent.parent
BLOCKLOCK = ROOT / "blocklock"
FLOWGRAPHS = [sys.executable, PEERS / "flowgraphs.py"]

Command = list[object]


class Failure(Exception):
    """A contender did not build, run or decode, so it gets no figure."""


def run(command: Command) -> str:
    words = [str(word) for word in command]
    try:
        result = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(str(error)) from error
    if result.returncode:
        raise Failure(f"{' '.join(words)} ended with {result.returncode}:\n{result.stderr[-1000:].strip()}")
    return result.stdout


def timed(command: Command) -> tuple[float, dict]:
    """The CPU seconds of all threads, user and system, and the JSON report."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    report = json.loads(run(command))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, report


def compile_c(name: str, library: str, folder: Path) -> Path:
    run(["cc", "-O2", "-Wall", PEERS / f"{name}.c", "-o", folder / name, f"-l{library}", "-lm"])
    return folder / name


def java_tool(name: str) -> Path:
    """From the JDK that the launcher uses."""
    home = os.environ.get("JAVA_HOME")
    return Path(home, "bin", name) if home else Path(name)


def compile_java(main: str, folder: Path, *sources: Path) -> Command:
    """Builds a program against Blocklock's libraries, and returns the command that runs it."""
    libraries = ROOT / "receiver/target/launcher/lib/*"
    run([java_tool("javac"), "-cp", libraries, "-d", folder, *sources])
    options = [f"@{ROOT}/receiver/src/dist/jvm.options"]
    options += os.environ.get("BLOCKLOCK_JAVA_OPTS", "").split()
    return [java_tool("java"), *options, "-cp", f"{folder}:{libraries}", main]
