"""What the artist sets: the preferences, and the settings that each object keeps.

Blender reads properties from a class's annotations. They are assigned here, since a checker would take them for types.
"""
import math
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty, StringProperty

# From 4.5 on, a path must declare that it may begin with //.
RELATIVE = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()

QUALITIES = [
    ("draft", "Draft", "A quick look at the size and place of the pattern"),
    ("default", "Default", "The pattern with its fine lines"),
    ("final", "Final", "Twice the steps of optimisation"),
]


class Preferences(bpy.types.AddonPreferences):  # type: ignore[misc]  # bpy has no stubs.
    bl_idname = __package__
    __annotations__ = {
        "program": StringProperty(
            name="Program", subtype="FILE_PATH", description="The file lnst or lnst.exe. Empty looks on the PATH"),
        "threads": IntProperty(
            name="Threads", min=0, max=1024, description="The processor threads to compute on. 0 is every core"),
    }

    def draw(self, context: Any) -> None:
        self.layout.prop(self, "program")
        self.layout.prop(self, "threads")


class Settings(bpy.types.PropertyGroup):  # type: ignore[misc]  # bpy has no stubs.
    __annotations__ = {
        "style": StringProperty(
            name="Style", subtype="FILE_PATH", options=RELATIVE, description="The picture to take the style from"),
        "size": FloatProperty(
            name="Size", default=1.15, min=0.25, max=4, options=set(), description="The size of the pattern"),
        "strength": FloatProperty(
            name="Strength", default=1, min=0, soft_max=1.5, max=4, options=set(),
            description="How much of the style to apply. 0 returns the input"),
        "spread": FloatProperty(
            name="Spread", subtype="ANGLE", default=math.radians(20), min=0, max=math.pi, options=set(),
            description="How far to either side of the camera the style holds"),
        "upscale": IntProperty(
            name="Upscale", default=1, min=1, soft_max=4, max=8, options=set(),
            description="Voxels of the result along one of the cache's. A pattern needs about 150 along the domain"),
        "quality": EnumProperty(name="Quality", items=QUALITIES, default="default", options=set()),
        "summary": StringProperty(description="For a result, the take and the frames that it shows"),
    }


def preferences() -> Any:
    """None if the package was registered by a script, and not enabled as an add-on."""
    addon = bpy.context.preferences.addons.get(__package__)
    return addon.preferences if addon else None
