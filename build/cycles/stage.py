"""Runs inside Blender: builds a shot, and renders files in it with Cycles or exports its camera and lights.

blender -b -P stage.py -- SHOT.json SCENE.glb
blender -b -P stage.py -- SHOT.json FILE PICTURE [FILE PICTURE]...

A FILE is a volume (.vdb) or a mesh (.ply). shots.Shot describes the JSON.
"""
import json
import math
import sys
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix, Vector


def aim(thing: Any, direction: Vector, up: Vector) -> None:
    """Cameras and lights look along their own -Z."""
    back = -direction.normalized()
    level = up.cross(back)
    right = level.normalized() if level.length > 1e-6 else Vector((1, 0, 0))
    thing.rotation_euler = Matrix((right, back.cross(right), back)).transposed().to_euler()


def build(shot: dict[str, Any]) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene, target, up = bpy.context.scene, Vector(shot["target"]), Vector(shot["up"])
    for lamp in shot["lights"]:
        bpy.ops.object.light_add(type=lamp["kind"], location=lamp["position"])
        light = bpy.context.object
        light.data.energy, light.data.color, light.data.shadow_soft_size = lamp["strength"], lamp["colour"], 0.01
        aim(light, target - light.location, up)
    bpy.ops.object.camera_add(location=shot["camera"])
    scene.camera = bpy.context.object
    scene.camera.data.sensor_fit, scene.camera.data.angle_y = "VERTICAL", math.radians(shot["field_of_view"])
    aim(scene.camera, target - scene.camera.location, up)
    scene.render.resolution_x, scene.render.resolution_y = shot["size"]

    scene.world = bpy.data.worlds.new("sky")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = [shot["sky"]] * 3 + [1]
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.volume_bounces = shot["samples"], False, 0

    # The light is kept over black, since a flame has light and no alpha.
    scene.render.film_transparent = True
    scene.render.image_settings.color_mode = "RGB"
    scene.use_nodes = True
    nodes, links = scene.node_tree.nodes, scene.node_tree.links
    opaque = nodes.new("CompositorNodeSetAlpha")
    opaque.mode = "REPLACE_ALPHA"
    links.new(nodes["Render Layers"].outputs["Image"], opaque.inputs["Image"])
    links.new(opaque.outputs["Image"], nodes["Composite"].inputs["Image"])


def add_material(kind: str, socket: str, albedo: float) -> tuple[Any, Any]:
    material = bpy.data.materials.new("fluid")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    tree = material.node_tree
    tree.nodes.clear()
    shader = tree.nodes.new(kind)
    shader.inputs["Color"].default_value = [albedo] * 3 + [1]
    tree.links.new(shader.outputs[0], tree.nodes.new("ShaderNodeOutputMaterial").inputs[socket])
    return tree, shader


def add_volume(path: str, shot: dict[str, Any]) -> None:
    bpy.ops.object.volume_import(filepath=path, use_sequence_detection=False)
    volume = bpy.context.object
    volume.data.grids.load()

    # Cycles 3.4 draws every volume half a voxel too far along each axis.
    volume.location = volume.data.grids["density"].matrix_object.to_3x3() @ Vector((-0.5, -0.5, -0.5))
    tree, shader = add_material("ShaderNodeVolumePrincipled", "Volume", shot["albedo"])
    shader.inputs["Density"].default_value = shot["density"]
    if shot["flame"]:
        flame, strength = tree.nodes.new("ShaderNodeAttribute"), tree.nodes.new("ShaderNodeMath")
        flame.attribute_name, strength.operation, strength.inputs[1].default_value = "flame", "MULTIPLY", shot["flame"]
        tree.links.new(flame.outputs["Fac"], strength.inputs[0])
        tree.links.new(strength.outputs[0], shader.inputs["Emission Strength"])
        shader.inputs["Emission Color"].default_value = (1, 0.45, 0.12, 1)


def add_mesh(path: str, shot: dict[str, Any]) -> None:
    bpy.ops.import_mesh.ply(filepath=path)
    bpy.ops.object.shade_smooth()
    add_material("ShaderNodeBsdfDiffuse", "Surface", shot["albedo"])


def main(description: str, *paths: str) -> None:
    shot = json.loads(Path(description).read_text())
    build(shot)
    if len(paths) == 1:
        bpy.ops.export_scene.gltf(filepath=paths[0], export_cameras=True, export_lights=True)
    for path, picture in zip(paths[::2], paths[1::2]):
        (add_volume if path.endswith(".vdb") else add_mesh)(path, shot)
        bpy.context.scene.render.filepath = picture
        bpy.ops.render.render(write_still=True)
        bpy.data.objects.remove(bpy.context.object)


if __name__ == "__main__":
    main(*sys.argv[sys.argv.index("--") + 1:])
