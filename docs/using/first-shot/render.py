"""Renders the last frame of the tutorial's result in place of the domain, as render.png beside the .blend file."""
import os

import bpy

domain = bpy.data.objects["Smoke Domain"]
bpy.ops.object.volume_import(
    filepath=bpy.path.abspath("//styled/volumes/smoke_0030.vdb"), use_sequence_detection=False, location=(0, 0, 0))
volume = bpy.context.object.data
if not volume.grids.load():
    raise FileNotFoundError(f"Stylize the shot first: {volume.grids.error_message}")
volume.materials.append(domain.active_material)
domain.hide_render = True

bpy.context.scene.render.filepath = "//render.png"
bpy.ops.render.render(write_still=True)

# The fluid solver can abort while Blender shuts down, after all the work is done.
os._exit(0)
