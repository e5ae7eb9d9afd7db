"""Writes this folder's scenes with Blender's own exporter, and in expected.json what Blender itself makes of them.

usage: blender -b -P export.py
"""
import json
import math
import os
import tempfile

import bpy
from mathutils import Vector

FOLDER = os.path.dirname(os.path.abspath(__file__))
FIRST, LAST = 1001, 1009
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.fps, scene.frame_start, scene.frame_end = 25, FIRST, LAST


def add(name, data, location, degrees, parent=None):
    thing = bpy.data.objects.new(name, data)
    scene.collection.objects.link(thing)
    thing.location, thing.rotation_euler, thing.parent = location, [math.radians(d) for d in degrees], parent
    return thing


def animate(thing, path, last, interpolation):
    thing.keyframe_insert(path, frame=FIRST)
    setattr(thing, path, last)
    thing.keyframe_insert(path, frame=LAST - 1)
    for curve in thing.animation_data.action.fcurves:
        for key in curve.keyframe_points if curve.data_path == path else []:
            key.interpolation = interpolation


def lamp(name, kind, energy, colour):
    data = bpy.data.lights.new(name, kind)
    data.energy, data.color, data.shadow_soft_size = energy, colour, 0
    return data


def rounded(vector):
    return [round(x, 6) for x in vector]


def pose(thing):
    turn = thing.matrix_world.to_3x3()
    result = {"position": rounded(thing.matrix_world.translation),
              "forward": rounded((turn @ Vector((0, 0, -1))).normalized()),
              "up": rounded((turn @ Vector((0, 1, 0))).normalized())}
    if thing.type == "CAMERA":
        x, y, z = thing.data.view_frame(scene=scene)[0]
        result["aspect"] = round(x / y, 6)
        if thing.data.type == "ORTHO":
            result["height"] = round(2 * y, 6)
        else:
            result["fieldOfView"] = round(math.degrees(2 * math.atan(y / -z)), 5)
    return result


def export(name, size, **options):
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.frame_set(FIRST)
    bpy.ops.export_scene.gltf(filepath=f"{FOLDER}/{name}", export_cameras=True, export_lights=True, **options)
    frames = {}
    for frame in (FIRST, FIRST + 2, LAST - 2, LAST - 1, LAST):
        scene.frame_set(frame)
        frames[frame] = {thing.name: pose(thing) for thing in scene.objects if thing.data}
    return frames


def irradiance(light, degrees=0):
    """What Cycles finds on a white plane that faces the light, two units away and so many degrees off its axis."""
    for other in scene.objects:
        other.hide_render = other is not light
    towards = light.matrix_world.to_quaternion() @ Vector(
        (math.sin(math.radians(degrees)), 0, -math.cos(math.radians(degrees))))
    bpy.ops.mesh.primitive_plane_add(size=0.1, location=light.matrix_world.translation + 2 * towards,
                                     rotation=towards.to_track_quat("-Z", "Y").to_euler())
    plane = bpy.context.object
    white = bpy.data.materials.new("white")
    white.use_nodes = True
    tree = white.node_tree
    diffuse = tree.nodes.new("ShaderNodeBsdfDiffuse")
    diffuse.inputs["Color"].default_value = (1, 1, 1, 1)
    tree.links.new(diffuse.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    plane.data.materials.append(white)
    scene.camera = add("meter", bpy.data.cameras.new("meter"), (0, 0, 0.5), (0, 0, 0), plane)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 0.002
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
    scene.render.resolution_x = scene.render.resolution_y = 4
    scene.render.image_settings.file_format = "OPEN_EXR"
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = f"{folder}/meter.exr"
        bpy.ops.render.render(write_still=True)
        pixels = list(bpy.data.images.load(scene.render.filepath).pixels)
    bpy.data.objects.remove(scene.camera)
    bpy.data.objects.remove(plane)
    return rounded(math.pi * sum(pixels[channel::4]) / 16 for channel in range(3))


rig = add("Rig", None, (1, 2, 0.5), (0, 0, 10))
rig.scale = (2, 2, 2)
animate(rig, "rotation_euler", (0, 0, math.radians(50)), "LINEAR")
animate(rig, "scale", (3, 3, 3), "LINEAR")
hero = add("Hero", bpy.data.cameras.new("Lens"), (0, -3, 0.4), (85, 12, 0), rig)
animate(hero, "location", (0.5, -2, 1), "BEZIER")
plan = add("Plan", bpy.data.cameras.new("Flat"), (1, 2, 9), (0, 0, 30))
plan.data.type, plan.data.ortho_scale = "ORTHO", 6
animate(plan, "location", (2, 2, 9), "CONSTANT")
sun = add("Key", lamp("Key", "SUN", 3, (1, 0.5, 0.25)), (0, 0, 0), (40, 0, 20))
animate(sun, "rotation_euler", (math.radians(70), 0, math.radians(20)), "LINEAR")
point = add("Bulb", lamp("Bulb", "POINT", 100, (0.2, 0.4, 1)), (3, -1, 2), (0, 0, 0))
spot = add("Torch", lamp("Torch", "SPOT", 500, (1, 1, 1)), (1, 0, 2), (0, 25, 0), rig)
spot.data.spot_size, spot.data.spot_blend = math.radians(60), 0.4

expected = {
    "landscape.glb": export("landscape.glb", (1920, 1080), export_format="GLB"),
    "portrait keys.gltf": export(
        "portrait keys.gltf", (600, 900), export_format="GLTF_SEPARATE", export_force_sampling=False),
    "irradiance": {light.name: irradiance(light) for light in (sun, point, spot)},
    "cone": {degrees: irradiance(spot, degrees)[0] for degrees in (15, 20, 23, 24, 25, 26, 27, 28, 29, 31)},
}
with open(f"{FOLDER}/expected.json", "w") as file:
    json.dump(expected, file, separators=(",", ":"))
    file.write("\n")
