"""Runs one job at a time beside the interface, and puts its result into the scene.

A timer watches the job. A modal operator would do, but Blender does not save automatically while one runs.
"""
import atexit
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bpy

from . import paths, result
from .job import Job
from .refusal import Refusal

INTERVAL = 0.2


@dataclass
class Run:
    """Holds names, since Undo makes references to Blender's data invalid."""
    job: Job
    scene: str
    source: str
    style: Path | None = None

    # Each has one of an operator's report types.
    messages: list[tuple[str, str]] = field(default_factory=list)
    is_over: bool = False

    def finish(self) -> bool:
        """Tells whether the scene has changed."""
        job, self.is_over = self.job, True
        try:
            if job.error:
                raise Refusal(job.error)
            if job.is_cancelled:
                self.messages = [("INFO", "Cancelled. The next run goes on from here.")]
                return False
            if job.take:
                self._load(job.take)
            self.messages = [("WARNING", warning) for warning in dict.fromkeys(job.warnings)]
            return job.take is not None
        except (Refusal, OSError) as error:
            self.messages = [("ERROR", str(error))]
            return False

    def _load(self, take: Path) -> None:
        scene = bpy.data.scenes.get(self.scene)
        thing = scene and scene.objects.get(self.source)
        if not thing:
            raise Refusal(f"'{self.source}' has been renamed or removed. Use Load Take on {take}.")
        result.update(thing, scene, take)
        if self.style:
            thing.lnst.style = paths.relative(self.style)


latest: Run | None = None


def is_busy() -> bool:
    return latest is not None and not latest.is_over


def start(run: Run) -> None:
    """In background mode it returns when the run is over."""
    global latest
    latest = run
    if bpy.app.background:
        run.job.run()
        run.finish()
    else:
        run.job.thread.start()
        bpy.app.timers.register(_watch, first_interval=INTERVAL)


def _watch() -> float | None:
    windows = bpy.context.window_manager.windows
    for area in (area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"):
        for region in (region for region in area.regions if region.type == "UI"):
            region.tag_redraw()
    if latest is None or latest.is_over:
        return None
    job = latest.job
    if job.thread.is_alive():
        return INTERVAL
    with bpy.context.temp_override(window=windows[0]):
        # Other modes have undo steps of their own, and a render is reading the scene.
        if job.take and not job.is_cancelled and (bpy.context.mode != "OBJECT" or bpy.app.is_job_running("RENDER")):
            job.status = "Waiting for Object Mode" if bpy.context.mode != "OBJECT" else "Waiting for the render"
            return INTERVAL
        if latest.finish():
            bpy.ops.ed.undo_push(message="Lnst Result")
    return None


def _abandon(*_: Any) -> None:
    """No lnst is left running when its file is closed."""
    global latest
    if latest and latest.job.thread.is_alive():
        latest.job.cancel()
        latest.job.thread.join(5)
    latest = None


def register() -> None:
    bpy.app.handlers.load_pre.append(bpy.app.handlers.persistent(_abandon))
    atexit.register(_abandon)


def unregister() -> None:
    _abandon()
    atexit.unregister(_abandon)
    bpy.app.handlers.load_pre.remove(_abandon)
