"""Checks that the manual's links lead somewhere, and that its index is complete."""
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from pages import Page, read

read_once = cache(read)


def targets(page: Page) -> Iterator[tuple[Path, str, int]]:
    """The file, the anchor and the line of each relative link."""
    for link, line in page.links:
        address = urlsplit(link)
        if not address.scheme and not address.netloc:
            file = page.path.parent / unquote(address.path) if address.path else page.path
            yield file.resolve(), unquote(address.fragment), line


def broken(page: Page) -> Iterator[str]:
    for file, anchor, line in targets(page):
        if not file.exists():
            yield f"line {line}: there is no {file}"
        elif anchor and file.suffix == ".md" and anchor not in read_once(file).anchors:
            yield f"line {line}: {file.name} has no heading #{anchor}"


def unlisted(index: Page) -> Iterator[str]:
    listed = {index.path} | {file for file, _, _ in targets(index)}
    for file in sorted(set(index.path.parent.rglob("*.md")) - listed):
        yield f"it has no link to {file.relative_to(index.path.parent)}"
