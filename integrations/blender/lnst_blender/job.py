"""The slow work of a run. It does not touch Blender's data, so it can have a thread of its own."""
import json
import shutil
import threading
import traceback
from collections.abc import Callable
from pathlib import Path

from . import point_cache, takes
from .program import Cancelled, Program
from .refusal import Refusal
from .request import Request


class Job:
    """When `run` returns, either `error` is set, or `is_cancelled`, or the work is done."""

    def __init__(self, work: Callable[["Job"], None], program: Program | None = None) -> None:
        self._work, self._program = work, program
        self.thread = threading.Thread(target=self.run, daemon=True)
        self.status = "Starting"
        self.warnings: list[str] = []
        self.error = ""
        self.is_cancelled = False
        self.take: Path | None = None

    def run(self) -> None:
        try:
            self._work(self)
        except Cancelled:
            self.is_cancelled = True
        except Refusal as refusal:
            self.error = str(refusal)
        except OSError as error:
            self.error = f"{error}. Check the disk's free space and the folder's permissions."
        except Exception as error:
            traceback.print_exc()
            self.error = f"This may be a defect in the add-on: {error!r}. The system console has details."

    def cancel(self) -> None:
        self.is_cancelled, self.status = True, "Stopping"
        if self._program:
            self._program.cancel()


def stylize(job: Job, program: Program, request: Request, time_scale: float | None) -> None:
    """Leaves no take unless it is complete. Lnst's own cache lets the next run go on from where this one stopped."""
    command = _command(job, program, request)
    take = takes.new(request.folder)
    try:
        for line in program.lines(*command, "--out", take, "--progress", "json"):
            _observe(job, line)
        load(job, take, time_scale)
    except BaseException:
        shutil.rmtree(take, ignore_errors=True)
        raise


def edit(job: Job, program: Program, request: Request) -> None:
    command = _command(job, program, request)
    take = takes.new(request.folder)
    graph = take / "graph.lnst"
    list(program.lines(*command, "--out", take, "--save-graph", graph))
    program.open_editor(graph)


def load(job: Job, take: Path, time_scale: float | None) -> None:
    """Readies a take for Blender. Only a liquid has a time scale."""
    files = takes.frames_in(take, is_liquid=time_scale is not None)
    if time_scale is not None:
        def report(frame: int) -> None:
            if job.is_cancelled:
                raise Cancelled
            job.status = f"Packing frame {frame}"
        point_cache.write(take, files, time_scale, report)
    job.take = take


def _command(job: Job, program: Program, request: Request) -> list[object]:
    job.warnings += request.warnings
    program.check_version()
    possible = json.loads("".join(program.lines("info", request.input, "--looks", "--json")))["looks"]
    look = next((look for look in request.looks if look in possible), None)
    if look is None:
        raise Refusal(f"{request.input} holds another kind of fluid than the object. Free the cache and bake again.")
    scene = takes.write_scene(request.folder, request.scene)
    return ["stylize", request.input, "--style", request.style, "--scene", scene, "--look", look, *request.options,
            *(f"--set={name}={f'{value:.6g}' if isinstance(value, float) else value}"
              for name, value in request.looks[look].items())]


def _observe(job: Job, line: str) -> None:
    event = json.loads(line) if line.startswith("{") else {}
    if event.get("event") == "warning":
        job.warnings.append(event["text"])
    elif event.get("event") == "progress" and not job.is_cancelled:
        job.status = f"{event['percent']}%, {event['framesDone']} of {event['frameCount']} frames"
        if (seconds := event["secondsLeft"]) is not None:
            job.status += f"\nAbout {seconds // 60}:{seconds % 60:02} left"
