"""The buttons, which scripts call as bpy.ops.lnst.*."""
from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from . import job, paths, request, result, session, settings, source, takes
from .job import Job
from .program import Program
from .refusal import Refusal

STYLE = StringProperty(
    name="Style", subtype="FILE_PATH", options={"SKIP_SAVE", *settings.RELATIVE},
    description="The picture to take the style from. Empty takes the one in the panel")


class OnFluid(bpy.types.Operator):  # type: ignore[misc]  # bpy has no stubs.
    """Acts on the selected fluid, and turns a refusal into one message."""

    def act(self, context: Any, thing: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> set[str]:
        try:
            if session.is_busy():
                raise Refusal("Lnst is still at work. Wait for it, or press Cancel.")
            if (thing := source.selected(context)) is None:
                raise Refusal("Select a fluid domain or a volume object first.")
            self.act(context, thing)
        except Refusal as refusal:
            self.report({"ERROR"}, str(refusal))
            return {"CANCELLED"}
        return {"FINISHED"}

    def start(self, context: Any, thing: Any, work: Job, style: Path | None = None) -> None:
        run = session.Run(work, context.scene.name, thing.name, style)
        session.start(run)
        for kind, text in run.messages:
            if kind == "ERROR":
                raise Refusal(text)
            self.report({kind}, text)

    def stylize(self, context: Any, thing: Any, only_this_frame: bool) -> None:
        asked = request.gather(context, thing, self.style or thing.lnst.style, only_this_frame)
        program, time_scale = _program(), _time_scale(thing)
        work = Job(lambda work: job.stylize(work, program, asked, time_scale), program)
        self.start(context, thing, work, asked.style if self.style else None)


class Stylize(OnFluid):
    bl_idname, bl_label, bl_options = "lnst.stylize", "Stylize", {"UNDO"}
    bl_description = "Give the fluid the style of the picture, over the scene's frame range"
    __annotations__ = {"style": STYLE}

    def act(self, context: Any, thing: Any) -> None:
        self.stylize(context, thing, only_this_frame=False)


class Preview(OnFluid):
    bl_idname, bl_label, bl_options = "lnst.preview", "Preview This Frame", {"UNDO"}
    bl_description = "Stylize only the current frame, and show it in place of the result"
    __annotations__ = {"style": STYLE}

    def act(self, context: Any, thing: Any) -> None:
        self.stylize(context, thing, only_this_frame=True)


class Edit(OnFluid):
    bl_idname, bl_label = "lnst.edit", "Open in Editor"
    bl_description = "Open this fluid, scene and style as a graph in Lnst's editor"
    __annotations__ = {"style": STYLE}

    def act(self, context: Any, thing: Any) -> None:
        asked = request.gather(context, thing, self.style or thing.lnst.style, only_this_frame=False)
        program = _program()
        self.start(context, thing, Job(lambda work: job.edit(work, program, asked), program))


class Load(OnFluid):
    bl_idname, bl_label, bl_options = "lnst.load", "Load Take", {"UNDO"}
    bl_description = "Show the result in a folder: an earlier take, or one from the editor or a farm"
    __annotations__ = {"directory": StringProperty(subtype="DIR_PATH", options={"SKIP_SAVE", *settings.RELATIVE})}

    def invoke(self, context: Any, event: Any) -> set[str]:
        thing = source.selected(context)
        if thing and bpy.data.filepath:
            self.directory = f"{takes.folder_of(thing)}/"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any, thing: Any) -> None:
        takes.folder_of(thing)
        take, time_scale = paths.absolute(self.directory), _time_scale(thing)
        self.start(context, thing, Job(lambda work: job.load(work, take, time_scale)))


class Restore(OnFluid):
    bl_idname, bl_label, bl_options = "lnst.restore", "Show Original", {"UNDO"}
    bl_description = "Render the original again, and hide the result"

    def act(self, context: Any, thing: Any) -> None:
        result.show(thing, context.scene, stylized=False)


class ShowResult(OnFluid):
    bl_idname, bl_label, bl_options = "lnst.show_result", "Show Result", {"UNDO"}
    bl_description = "Render the result in place of the original"

    def act(self, context: Any, thing: Any) -> None:
        if not result.of(thing, context.scene):
            raise Refusal(f"'{thing.name}' has no result yet. Press Stylize.")
        result.show(thing, context.scene, stylized=True)


class Cancel(bpy.types.Operator):  # type: ignore[misc]  # bpy has no stubs.
    bl_idname, bl_label = "lnst.cancel", "Cancel"
    bl_description = "Stop the run. The scene stays as it is, and the next run goes on from here"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return session.is_busy()

    def execute(self, context: Any) -> set[str]:
        if session.latest:
            session.latest.job.cancel()
        return {"FINISHED"}


ALL = (Stylize, Preview, Edit, Load, Restore, ShowResult, Cancel)


def _program() -> Program:
    chosen = getattr(settings.preferences(), "program", "")
    return Program(paths.absolute(chosen) if chosen else None)


def _time_scale(thing: Any) -> float | None:
    return source.domain_of(thing).time_scale if source.is_liquid(thing) else None
