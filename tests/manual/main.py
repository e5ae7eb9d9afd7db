"""Runs every check over the manual, and over stale pages that each check must catch. The script `run` says how."""
import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

import links
from pages import ROOT, Page, read
from sandbox import BUILD, HANG_SECONDS, failing_commands, graphs, invalid_graphs, sandbox
from usage import Usage

# The text of a page, and what a check must say of it.
STALE = [
    ("[a](gone.md)", "there is no"),
    ("[a](#gone)", "has no heading #gone"),
    ("```\nlnst cache\n```", "mark this block"),
    ("```sh\nlnst cache --gone\nlnst cache\n```", "line 4: status 2"),
    ("```sh\ndotnet run -c Release --project Lnst.Cli -- gone\n```", "status 2"),
    ("```console\nlnst farm gone JOB\n```", "has no command gone"),
    ("```console\nlnst run lit \\\n  --gone 1\n```", "has no option --gone"),
    ("Try `lnst run lit --quality gone`.", "not gone"),
    ("```console\nlnst stylize cache --style a.png --look lit --set radius=1\n```", "the setting radius=1"),
    ("Add `--set scale=gone`.", "the setting scale=gone"),
    ('```json\n{ "version": 1, "nodes": { "a": { "type": "gone" } } }\n```', "gone"),
]


def unmarked(page: Page) -> Iterator[str]:
    """The blocks that every other check would pass over."""
    for block in page.blocks:
        has_commands = re.search(r"^(\$ )?(lnst|dotnet|blender|python3?|apt-get) ", block.text, re.M)
        if block.language in ("bash", "shell", "zsh", "cs", "c#") or (not block.language and has_commands):
            yield f"line {block.line}: mark this block sh, console or csharp"


def checks(page: Page, usage: Usage) -> Iterator[tuple[str, list[str]]]:
    yield "links", list(links.broken(page))
    with sandbox(page) as box:
        yield "usage", [*unmarked(page), *usage.errors(page, box)]
        if graphs(page):
            yield "graphs", list(invalid_graphs(page, box))
        if page.marked("sh"):
            yield "sh", list(failing_commands(page, box))


def missed(usage: Usage) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="lnst-manual-") as folder:
        for number, (text, expected) in enumerate(STALE):
            file = Path(folder, f"{number}.md")
            file.write_text(f"# Stale\n\n{text}\n", encoding="utf-8")
            found = [error for _, errors in checks(read(file), usage) for error in errors]
            if not any(expected in error for error in found):
                yield f"{text!r} gave {found}"


def uncompiled() -> Iterator[str]:
    tests = ROOT / "tests/Lnst.Cli.Tests/bin/Release/net10.0/Lnst.Cli.Tests.dll"
    done = subprocess.run(
        ["dotnet", str(tests), "-class", "*ManualExampleTests", "-noColor"],
        capture_output=True, text=True, timeout=HANG_SECONDS)
    if done.returncode or not re.search(r"Total: [1-9]", done.stdout):
        yield done.stdout + done.stderr


def results(only: list[str]) -> Iterator[tuple[str, Iterable[str]]]:
    usage = Usage()
    for file in [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]:
        name = str(file.relative_to(ROOT))
        if not only or any(word in name for word in only):
            yield from ((f"{name}: {check}", errors) for check, errors in checks(read(file), usage))
    if not only:
        yield "docs/README.md: index", links.unlisted(read(ROOT / "docs/README.md"))
        yield "C# examples", uncompiled()
        yield "stale pages are caught", missed(usage)


def main() -> int:
    if not (BUILD / "lnst").exists():
        sys.exit(f"There is no {BUILD / 'lnst'}. Run `dotnet build -c Release` first.")
    passed = failed = 0
    for name, errors in results(sys.argv[1:]):
        report = textwrap.indent("".join(f"\n{error.rstrip()}" for error in errors), " " * 10)
        print(f"FAILED  {name}{report}" if report else f"ok      {name}", flush=True)
        passed, failed = passed + (not report), failed + bool(report)
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
