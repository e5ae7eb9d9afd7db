"""The panel in the 3D viewport's sidebar."""
import textwrap
from typing import Any

import bpy

from . import result, session, source

ICONS = {"INFO": "INFO", "WARNING": "ERROR", "ERROR": "CANCEL"}


class Panel(bpy.types.Panel):  # type: ignore[misc]  # bpy has no stubs.
    bl_idname, bl_label, bl_category = "LNST_PT_stylize", "Lnst", "Lnst"
    bl_space_type, bl_region_type = "VIEW_3D", "UI"

    def draw(self, context: Any) -> None:
        thing, run = source.selected(context), session.latest
        if thing:
            column = self.layout.column()
            column.enabled = not session.is_busy()
            _draw_settings(column, thing)
            _draw_result(column, thing, result.of(thing, context.scene))
        else:
            _draw_text(self.layout, context, "Select a fluid domain or a volume object.", "INFO")
        if run and not run.is_over:
            box = self.layout.box()
            _draw_text(box, context, run.job.status, "TIME")
            box.operator("lnst.cancel", icon="X")
        for kind, text in run.messages if run else ():
            _draw_text(self.layout.box(), context, text, ICONS[kind])


def _draw_settings(layout: Any, thing: Any) -> None:
    layout.label(text=thing.name, icon="OUTLINER_OB_VOLUME" if thing.type == "VOLUME" else "MOD_FLUIDSIM")
    fields = layout.column()
    fields.use_property_split, fields.use_property_decorate = True, False
    for name in ("style", "size", "strength", "spread", "upscale", "quality"):
        if name != "upscale" or not source.is_liquid(thing):
            fields.prop(thing.lnst, name)
    layout.separator()
    layout.operator("lnst.preview", icon="RENDER_STILL")
    large = layout.row()
    large.scale_y = 1.5
    large.operator("lnst.stylize", icon="RENDER_ANIMATION")
    layout.operator("lnst.edit", icon="NODETREE")
    layout.operator("lnst.load", icon="FILE_FOLDER")


def _draw_result(layout: Any, thing: Any, shown: Any) -> None:
    if not shown and not thing.hide_render:
        return
    layout.separator()
    box = layout.box()
    if shown:
        box.label(text=shown.lnst.summary)
    if thing.hide_render:
        box.operator("lnst.restore", icon="LOOP_BACK")
        box.prop(thing, "hide_viewport", text="Hide Original in Viewports", toggle=0, icon="NONE")
    else:
        box.operator("lnst.show_result", icon="LOOP_FORWARDS")


def _draw_text(layout: Any, context: Any, text: str, icon: str) -> None:
    """A label does not wrap, so the text is cut into lines of about the sidebar's width."""
    letters = int(context.region.width / (context.preferences.system.ui_scale or 1) - 80) // 6
    column = layout.column(align=True)
    lines = (line for part in text.splitlines() for line in textwrap.wrap(part, max(letters, 12)))
    for index, line in enumerate(lines):
        column.label(text=line, icon="BLANK1" if index else icon)
