"""Runs a page's examples in a scratch copy of the checkout."""
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pages import ROOT, Block, Page

BUILD = ROOT / "Lnst.Cli/bin/Release/net10.0"
HANG_SECONDS = 1800
GRAPH_NAME = re.compile(r"// ([\w/-]+\.lnst)\n")

# One line, so that the script's lines can keep the numbers that they have in the page.
PRELUDE = (
    "set -eE -o pipefail; trap 'echo \"line $LINENO: status $? from $BASH_COMMAND\" >&2' ERR; "
    'dotnet() { if [[ " $* " == " run "*"--project Lnst.Cli -- "* ]]; then '
    'until [ "$1" = -- ]; do shift; done; shift; lnst "$@"; fi; }')


@dataclass(frozen=True)
class Sandbox:
    folder: Path
    environment: dict[str, str]

    def run(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, timeout=HANG_SECONDS)


@contextmanager
def sandbox(page: Page) -> Iterator[Sandbox]:
    """A copy of the checkout's examples, with the graphs that the page gives a name."""
    with tempfile.TemporaryDirectory(prefix="lnst-manual-") as scratch:
        folder, home = Path(scratch, "lnst"), Path(scratch, "home")
        home.mkdir()
        for name in ("graphs", "docs", "examples"):
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("bin", "obj", "out"))
        for built in ROOT.glob("examples/*/bin"):
            (folder / built.relative_to(ROOT)).symlink_to(built)
        for graph in graphs(page):
            file = folder / file_of(graph)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(graph.text, encoding="utf-8")
        yield Sandbox(folder, {
            "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}",
            "DOTNET_ROOT": str(Path(shutil.which("dotnet") or "dotnet").resolve().parent),
            "HOME": str(home),
            "TMPDIR": scratch,
            "LNST_CACHE": f"{scratch}/cache",
            "LANG": "C.UTF-8",
        })


def graphs(page: Page) -> list[Block]:
    return [block for block in page.marked("json", "jsonc") if '"version"' in block.text and '"nodes"' in block.text]


def file_of(graph: Block) -> str:
    named = GRAPH_NAME.match(graph.text)
    return named[1] if named else f"line-{graph.line}.lnst"


def invalid_graphs(page: Page, box: Sandbox) -> Iterator[str]:
    """A group's file has unwired ports, so it is checked through the graph that uses it."""
    blocks = graphs(page)
    for graph in blocks:
        if not any(f'"group": "{file_of(graph)}"' in other.text for other in blocks):
            done = box.run("lnst", "validate", file_of(graph))
            if done.returncode:
                yield f"line {graph.line}: {done.stdout}"


def failing_commands(page: Page, box: Sandbox) -> Iterator[str]:
    lines = [PRELUDE]
    for block in page.marked("sh"):
        lines += [""] * (block.line - 1 - len(lines)) + block.text.splitlines()
    script = box.folder.parent / "page.sh"
    script.write_text("\n".join(lines) + "\n", encoding="utf-8")
    done = box.run("bash", script)
    if done.returncode:
        yield "\n".join(done.stdout.splitlines()[-15:]) or f"the shell ended with status {done.returncode}"
