#!/usr/bin/python3
"""Measure the table of docs/developing/memory.md: each run's estimates against its peak memory and files. Linux only.

The built-in scenes always run. A cache runs if it is named, as in: measure.py plume=shots/plume/cache
The inputs are described beside the table.
The status is 1 if an estimate of memory is off by more than a factor of 1.5.
"""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TOLERANCE = 1.5
UNITS = {"MB": 1e6, "GB": 1e9, "TB": 1e12}
ESTIMATE = re.compile(r"About ([\d.]+) (\w+) of memory and ([\d.]+) (\w+) of results")


@dataclass(frozen=True)
class Run:
    graph: str
    cache: str = ""
    """Empty for the graph's built-in scene."""
    frames: str = ""
    options: str = ""
    """Flags as --name=value, and settings as name=value."""


RUNS = [
    *(Run(graph.stem, frames="1-4") for graph in sorted((ROOT / "graphs").glob("*.lnst"))),
    *(Run(graph, cache) for graph in ("smoke", "lit") for cache in ("straight", "diagonal")),
    Run("tnst", "straight"),
    Run("smoke", "jet", "0-5"),
    Run("lit", "jet", "0-3"),
    Run("smoke", "plume", options="upscale=2"),
    Run("lit", "plume", options="upscale=2"),
    Run("fire", "fire", options="upscale=2"),
    Run("liquid", "dam"),
    Run("surface", "dam"),
    Run("smoke", "jet", "0"),
    Run("smoke", "jet", "0-5", "--threads=1"),
    Run("smoke", "jet", "0-5", "--quality=draft"),
    Run("resimulate", "jet", "0-2"),
    Run("moving-sphere", frames="1", options="render.size=2400"),
    Run("all-round", "fire", "33-36"),
    Run("semantic", "blender", "53-64", "upscale=4"),
    Run("tnst", "plume"),
    Run("lit", "jet", "0-5", "--quality=draft"),
    Run("surface", "sph", "36-47"),
    Run("colour", "sph", "36-39", "load.detail=2"),
]


def command(lnst: Path, run: Run, caches: dict[str, str], out: str) -> list[str]:
    nodes = json.loads((ROOT / "graphs" / f"{run.graph}.lnst").read_text())["nodes"]
    options = [f"{name}.{steps}=2" for name, node in nodes.items() if node["type"].startswith("optimize")
               for steps in ("firstSteps", "steps")] + run.options.split()
    if "--threads" not in run.options:
        options.append("--threads=2")
    if run.frames:
        options.append(f"--frames={run.frames}")
    if run.cache == "jet":
        options += [f"input={caches['jet']}/d", f"velocity={caches['jet']}/v"]
    elif run.cache:
        options.append(f"input={caches[run.cache]}")
    words = [word for option in options for word in (option.split("=") if option[0] == "-" else ("--set", option))]
    return [str(lnst), "run", run.graph, "--device", "cpu", "--no-cache", "--out", out, *words]


def estimates(output: str) -> tuple[float, float]:
    """The bytes of memory and of results that a run printed."""
    said = ESTIMATE.search(output)
    if not said:
        sys.exit(f"The run printed no estimate:\n{output}")
    return float(said[1]) * UNITS[said[2]], float(said[3]) * UNITS[said[4]]


def measure(lnst: Path, run: Run, caches: dict[str, str]) -> tuple[float, float, float, float]:
    """In bytes: the estimated memory, the peak, the estimated results and what was written."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command(lnst, run, caches, out), stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        log.seek(0)
        if status != 0:
            sys.exit(f"{run} failed:\n{log.read()}")
        memory, disk = estimates(log.read())
        written = sum(file.stat().st_size for file in Path(out).rglob("*") if file.is_file())
    return memory, 1024 * usage.ru_maxrss, disk, written


def row(run: Run, memory: float, peak: float, disk: float, written: float) -> str:
    spelt = re.sub(r"(--[a-z-]+)=", r"\1 ", run.options)
    options = f"`{spelt}`" if spelt else ""
    return (f"| `{run.graph}` | {run.cache or 'built-in'} | {run.frames or 'all'} | {options} | {memory / 1e9:.2f} "
            f"| {peak / 1e9:.2f} | {memory / peak:.2f} | {disk / 1e6:.0f} | {written / 1e6:.1f} |")


def main() -> int:
    known = sorted({run.cache for run in RUNS} - {""})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("caches", nargs="*", metavar="NAME=FOLDER", help=f"The names are {', '.join(known)}.")
    parser.add_argument("--lnst", type=Path, default=ROOT / "Lnst.Cli/bin/Release/net10.0/lnst")
    arguments = parser.parse_args()
    caches = {name: folder for name, _, folder in (pair.partition("=") for pair in arguments.caches)}
    if unknown := caches.keys() - known:
        parser.error(f"No run takes a cache named {', '.join(unknown)}.")

    print("| Graph | Input | Frames | Options | Estimate, GB | Peak, GB | Ratio | Disk estimate, MB | Written, MB |")
    print("|---" * 9 + "|")
    status = 0
    for run in RUNS:
        if not run.cache or run.cache in caches:
            memory, peak, disk, written = measure(arguments.lnst, run, caches)
            print(row(run, memory, peak, disk, written), flush=True)
            status |= not 1 / TOLERANCE <= memory / peak <= TOLERANCE
    return status


if __name__ == "__main__":
    sys.exit(main())
