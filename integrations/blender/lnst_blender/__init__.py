"""Gives a fluid domain or a volume object the style of a picture, by running the program lnst."""
import bpy

from . import operators, panel, session, settings

bl_info = {
    "name": "Lnst",
    "description": "Give smoke, fire and liquids the style of a picture",
    "author": "The Lnst authors",
    "version": (0, 2, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Lnst",
    "category": "Physics",
}

CLASSES = (settings.Preferences, settings.Settings, *operators.ALL, panel.Panel)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Object.lnst = bpy.props.PointerProperty(type=settings.Settings)
    bpy.types.Object.lnst_source = bpy.props.PointerProperty(
        type=bpy.types.Object, description="The fluid that this result was made from")
    session.register()


def unregister() -> None:
    session.unregister()
    del bpy.types.Object.lnst, bpy.types.Object.lnst_source
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
