"""Reads a page of the manual into the parts that are checked."""
import re
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Block:
    language: str
    text: str
    line: int
    """The line of the page on which the text starts, counted from 1."""


@dataclass
class Page:
    path: Path
    blocks: list[Block] = field(default_factory=list)
    spans: list[Block] = field(default_factory=list)
    """The code in running text."""
    links: list[tuple[str, int]] = field(default_factory=list)
    anchors: set[str] = field(default_factory=set)

    def marked(self, *languages: str) -> list[Block]:
        return [block for block in self.blocks if block.language in languages]


def read(path: Path) -> Page:
    page = Page(path)
    tokens = MarkdownIt("commonmark").enable("table").parse(path.read_text(encoding="utf-8"))
    line = 1
    for index, token in enumerate(tokens):
        line = token.map[0] + 1 if token.map else line
        if token.type in ("fence", "code_block"):
            page.blocks.append(Block(token.info.strip(), token.content, line + (token.type == "fence")))
        elif token.type == "heading_open":
            page.anchors.add(anchor(tokens[index + 1], page.anchors))
        for child in token.children or []:
            if child.type in ("link_open", "image"):
                page.links.append((str(child.attrs.get("href") or child.attrs.get("src")), line))
            elif child.type == "code_inline":
                page.spans.append(Block("", child.content, line))
    return page


def anchor(heading: Token, taken: set[str]) -> str:
    """The anchor that GitHub gives a heading. One that is taken gets a number."""
    words = "".join(part.content for part in heading.children or [] if part.type in ("text", "code_inline"))
    name = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
    names = [name] + [f"{name}-{number}" for number in range(1, len(taken) + 1)]
    return next(free for free in names if free not in taken)
