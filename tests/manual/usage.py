"""Checks lnst commands that cannot be run against what `--help` and `validate` say."""
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

from pages import ROOT, Block, Page
from sandbox import Sandbox

SHIPPED = sorted(file.stem for file in ROOT.glob("graphs/*.lnst"))
LOOKS = {"paper": ["smoke", "liquid"], "lit": ["lit"], "fire": ["fire"], "surface": ["surface"]}
LNST = re.compile(r"(?:\$ )?(?:[A-Z_]+=\S+ )*(?:(?:\S*[/\\])?lnst(?:\.exe)?|dotnet run .*--project Lnst\.Cli --) (.+)")
PLACEHOLDER = re.compile(r"[A-Z]+(=.*)?|\.\.\.|\[.*")


@dataclass(frozen=True)
class Help:
    commands: list[str]
    options: dict[str, str]
    """What each option takes, such as N or fused|tensor. It is empty for a switch."""
    takes_argument: bool


class Usage:
    """Remembers each command's help, since many pages use the same commands."""

    def __init__(self) -> None:
        self.helps: dict[tuple[str, ...], Help] = {}

    def errors(self, page: Page, box: Sandbox) -> Iterator[str]:
        for text, line in lines_of(page.marked("console", "powershell", "bat") + page.spans):
            if command := LNST.match(text):
                yield from (f"line {line}: {error}" for error in self.in_command(words_of(command[1]), box))
            elif text.startswith("--set "):
                settings = values_of("--set", words_of(text))
                yield from (f"line {line}: {error}" for error in in_settings(settings, SHIPPED, box))

    def in_command(self, words: list[str], box: Sandbox) -> Iterator[str]:
        command: tuple[str, ...] = ()
        while words and words[0] in self.help(command, box).commands:
            command, words = command + (words[0],), words[1:]
        known, name = self.help(command, box), " ".join(("lnst",) + command)
        if words and words[0][0] != "-" and not known.takes_argument and not PLACEHOLDER.fullmatch(words[0]):
            yield f"`{name}` has no command {words[0]}"
            return
        for option in dict.fromkeys(word for word in words if word.startswith("--")):
            takes = known.options.get(option)
            if takes is None:
                yield f"`{name}` has no option {option}"
            elif "|" in takes:
                for value in values_of(option, words):
                    if value.lower() not in takes.lower().split("|") and not PLACEHOLDER.fullmatch(value):
                        yield f"{option} takes {takes}, not {value}"
        varied = [setting.split(",")[0].rstrip("\\") for setting in values_of("--vary", words)]
        yield from in_settings(values_of("--set", words) + varied, graphs_of(command, words, box), box)

    def help(self, command: tuple[str, ...], box: Sandbox) -> Help:
        if command not in self.helps:
            text = box.run("lnst", *command, "--help").stdout
            self.helps[command] = Help(
                re.findall(r"^  (\S+)", text.partition("\nCommands:")[2], re.M),
                dict(re.findall(r"^  (?:-\S+, )*(--[\w-]+)(?: <([^>]+)>)?", text, re.M)),
                "\nArguments:" in text)
        return self.helps[command]


def in_settings(settings: list[str], graphs: list[str], box: Sandbox) -> Iterator[str]:
    """One of the graphs must take every name and value. Other errors do not count, as the reader's files are absent."""
    settings = [setting for setting in settings if not PLACEHOLDER.fullmatch(setting)]
    if not settings or not graphs:
        return
    names = [re.split(r"[./=]", setting)[0] for setting in settings]
    likely = [graph for graph in graphs if graph not in SHIPPED or mentions(graph, names)]
    for graph in likely or graphs[:1]:
        done = box.run("lnst", "validate", graph, *(f"--set={setting}" for setting in settings))
        refusals = re.findall(r": (setting .*)", done.stdout)
        if not refusals:
            return
    yield from (f"{graph} refuses the {refusal}" for refusal in refusals)


def lines_of(blocks: list[Block]) -> Iterator[tuple[str, int]]:
    """Each command with its line, joined where it is continued."""
    for block in blocks:
        for command in re.finditer(r"(?:.*\\\n)*.+", block.text):
            yield command[0].replace("\\\n", " ").strip(), block.line + block.text.count("\n", 0, command.start())


def words_of(text: str) -> list[str]:
    """The words of a command, up to a comment, a pipe or a redirection."""
    words = shlex.split(re.split(r"\s(?:#|\||&&|;|\d?>)\s", text)[0])
    return [part for word in words if word for part in (word.split("=", 1) if word.startswith("--") else [word])]


def values_of(option: str, words: list[str]) -> list[str]:
    return [value for word, value in zip(words, words[1:]) if word == option]


def graphs_of(command: tuple[str, ...], words: list[str], box: Sandbox) -> list[str]:
    """The graphs that a command may run. There are none if it runs the reader's own, or needs a plugin."""
    if "--plugin" in words or not words:
        return []
    if command == ("stylize",):
        usual = ["lit", "fire", "surface"] if "--scene" in words else ["paper"]
        return [graph for look in values_of("--look", words) or usual for graph in LOOKS.get(look, [])]
    is_here = words[0] in SHIPPED or (words[0].endswith(".lnst") and (box.folder / words[0]).exists())
    return words[:1] if is_here else []


def mentions(shipped: str, names: list[str]) -> bool:
    """Spares a call of lnst for a graph that cannot take a setting."""
    text = (ROOT / f"graphs/{shipped}.lnst").read_text(encoding="utf-8")
    return all(f'"{name}"' in text for name in names)
