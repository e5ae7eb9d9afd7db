"""Builds and bakes the tutorial's shot as out/first-shot/shot.blend, and exports its camera and sun."""
import math
import os
from pathlib import Path

import bpy

FOLDER = Path("out/first-shot").resolve()

FOLDER.mkdir(parents=True, exist_ok=True)
bpy.ops.wm.read_homefile(use_empty=True)
bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "shot.blend"))
scene = bpy.context.scene
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
scene.render.resolution_x, scene.render.resolution_y = 300, 400

bpy.ops.object.camera_add(location=(0, -8, 1), rotation=(math.radians(90), 0, 0))
scene.camera = bpy.context.object
bpy.ops.object.light_add(type="SUN", rotation=(math.radians(50), 0, math.radians(45)))
bpy.context.object.data.energy = 9

bpy.ops.mesh.primitive_cube_add()
bpy.context.object.hide_render = True
bpy.ops.object.quick_smoke()
shader = bpy.context.object.active_material.node_tree.nodes["Principled Volume"]
shader.inputs["Density"].default_value, shader.inputs["Color"].default_value = 20, (0.8, 0.8, 0.8, 1)
domain = bpy.context.object.modifiers["Fluid"].domain_settings
domain.resolution_max, domain.cache_type, domain.cache_frame_end = 48, "ALL", 30
domain.cache_directory = "//cache"
bpy.ops.fluid.bake_all()

scene.frame_start, scene.frame_end = 28, 30
scene.frame_set(30)
bpy.ops.export_scene.gltf(filepath=str(FOLDER / "shot.glb"), export_cameras=True, export_lights=True)
bpy.ops.wm.save_mainfile()

# The fluid solver can abort while Blender shuts down, after all the work is done.
os._exit(0)
