"""Finds and runs lnst. Nothing here touches Blender's data, so any thread may use it."""
import contextlib
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from .refusal import Refusal

OLDEST = (0, 2, 0)
NAME = "lnst.exe" if os.name == "nt" else "lnst"
REMEDY = f"choose its file {NAME} under Edit > Preferences > Add-ons > Lnst"
NO_CONSOLE: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Cancelled(Exception):
    """The artist has stopped the work."""


class Program:
    def __init__(self, chosen: Path | None) -> None:
        found = shutil.which(NAME if chosen is None else str(chosen / NAME if chosen.is_dir() else chosen))
        if found is None:
            fault = "Lnst is not on the PATH" if chosen is None else f"{chosen} is not a program"
            raise Refusal(f"{fault}. Install Lnst, and {REMEDY}.")

        # Windows would hand a batch file's arguments to a shell.
        if found.lower().endswith((".bat", ".cmd")):
            raise Refusal(f"{found} is a batch file. Unpack Lnst's archive, and {REMEDY}.")
        self.path = os.path.abspath(found)
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._is_cancelled = False

    def check_version(self) -> None:
        found = re.match(r"(\d+)\.(\d+)\.(\d+)", "".join(self.lines("--version")))
        if not found:
            raise Refusal(f"{self.path} is not Lnst. Install Lnst, and {REMEDY}.")
        if tuple(map(int, found.groups())) < OLDEST:
            oldest = ".".join(map(str, OLDEST))
            raise Refusal(f"{self.path} is Lnst {found[0]}, which is too old. Install {oldest} or later, and {REMEDY}.")

    def lines(self, *arguments: object) -> Iterator[str]:
        """Runs a command to its end, and gives its output as it comes."""
        with tempfile.TemporaryFile() as errors:
            with self._lock:
                if self._is_cancelled:
                    raise Cancelled
                process = self._process = subprocess.Popen(
                    [self.path, *map(str, arguments)], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors,
                    encoding="utf-8", errors="replace", creationflags=NO_CONSOLE)
            with process:
                yield from process.stdout or ()
            if self._is_cancelled:
                raise Cancelled
            if process.returncode:
                errors.seek(0)
                raise self._failure(process.returncode, errors.read())

    def open_editor(self, graph: Path) -> None:
        """The editor outlives Blender. It is watched only long enough to tell that it has started."""
        log = graph.with_suffix(".log")
        with log.open("wb") as output:
            editor = subprocess.Popen([self.path, "edit", str(graph)], stdin=subprocess.DEVNULL, stdout=output,
                                      stderr=output, start_new_session=True, creationflags=NO_CONSOLE)
        with contextlib.suppress(subprocess.TimeoutExpired):
            if editor.wait(5):
                raise self._failure(editor.returncode, log.read_bytes())

    def cancel(self) -> None:
        with self._lock:
            self._is_cancelled = True
            if self._process:
                self._process.terminate()

    def _failure(self, status: int, errors: bytes) -> Refusal:
        text = errors.decode(errors="replace")
        if found := re.search(r"^lnst: (.*)", text, re.MULTILINE | re.DOTALL):
            return Refusal(" ".join(found[1].split()))
        said = " ".join(text.split())[:300] or "It gave no reason."
        return Refusal(f"{self.path} ended with status {status}. {said} Run `lnst doctor` in a terminal.")
