"""Builds, bakes and renders small shots, away from the origin and from frame 1001 on."""
import json
import math
import subprocess
import tempfile
import unittest
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector
from numpy.testing import assert_allclose

CENTRE = Vector((3, -2, 1.5))
FIRST, LAST = 1001, 1006
PIXELS, WIDTH = 96, 3.2


def select(thing):
    for each in bpy.context.view_layer.objects:
        each.select_set(each == thing)
    bpy.context.view_layer.objects.active = thing


def add_node(material, kind, **inputs):
    node = material.node_tree.nodes.new(kind)
    for name, value in inputs.items():
        socket = node.inputs[name.replace("_", " ")]
        if isinstance(value, bpy.types.NodeSocket):
            material.node_tree.links.new(value, socket)
        else:
            socket.default_value = value
    return node


def add_material(thing, kind="ShaderNodeVolumePrincipled", socket="Volume", **inputs):
    material = bpy.data.materials.new("Fluid")
    material.use_nodes = True
    material.node_tree.nodes.clear()
    shader = add_node(material, kind, **inputs)
    add_node(material, "ShaderNodeOutputMaterial", **{socket: shader.outputs[0]})
    thing.data.materials.clear()
    thing.data.materials.append(material)
    return material, shader


def add_domain(flow_type="SMOKE", name="Domain", **settings):
    is_liquid = flow_type == "LIQUID"
    start = CENTRE + Vector((0.2, -0.15, 0.5 if is_liquid else -0.3))
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.35, location=start)
    bpy.context.object.hide_render = True
    fluid = bpy.context.object.modifiers.new("Fluid", "FLUID")
    fluid.fluid_type = "FLOW"
    fluid.flow_settings.flow_type, fluid.flow_settings.flow_behavior = flow_type, "GEOMETRY" if is_liquid else "INFLOW"

    bpy.ops.mesh.primitive_cube_add(location=CENTRE)
    thing = bpy.context.object
    thing.name, thing.lnst.quality = name, "draft"
    fluid = thing.modifiers.new("Fluid", "FLUID")
    fluid.fluid_type = "DOMAIN"
    usual = {"domain_type": "LIQUID" if is_liquid else "GAS", "resolution_max": 24, "cache_type": "ALL",
             "cache_directory": f"//cache_fluid_{name}", "cache_frame_end": LAST, "cache_frame_start": FIRST}
    for setting, value in (usual | settings).items():
        setattr(fluid.domain_settings, setting, value)
    if is_liquid:
        add_material(thing, "ShaderNodeBsdfDiffuse", "Surface", Color=(0.6, 0.6, 0.6, 1))
    else:
        add_material(thing, Density=6, Color=(0.7, 0.7, 0.7, 1))
    return thing


def settings_of(domain):
    return domain.modifiers["Fluid"].domain_settings


def result_of(thing):
    [result] = [each for each in bpy.context.scene.objects if each.get("lnst_source") == thing]
    return result


def pixels(path):
    """[y, x, RGBA], from the bottom up."""
    image = bpy.data.images.load(str(path))
    values = np.array(image.pixels[:]).reshape(image.size[1], image.size[0], 4)
    bpy.data.images.remove(image)
    return values


def centroid(picture):
    alpha = picture[..., 3]
    return np.array([(alpha * axis).sum() / alpha.sum() for axis in np.indices(alpha.shape)])


def variance(picture):
    alpha = picture[..., 3]
    return np.array([(alpha * (axis - mean) ** 2).sum() / alpha.sum()
                     for axis, mean in zip(np.indices(alpha.shape), centroid(picture))])


def difference(before, after):
    return np.abs(after - before).sum() / before.sum()


class Case(unittest.TestCase):
    """A saved file with a camera and a sun, and a style picture beside it."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name) / "my shöt; $HOME"
        self.folder.mkdir()
        bpy.ops.wm.read_homefile(use_empty=True)
        scene = bpy.context.scene
        scene.frame_end, scene.frame_start, scene.frame_current = LAST, FIRST, FIRST
        scene.render.engine, scene.render.film_transparent = "CYCLES", True
        scene.render.resolution_x = scene.render.resolution_y = PIXELS
        scene.render.image_settings.file_format = "OPEN_EXR"
        scene.cycles.samples, scene.cycles.use_denoising = 8, False
        bpy.ops.object.camera_add(location=CENTRE + Vector((0, -9, 0)), rotation=(math.pi / 2, 0, 0))
        scene.camera = bpy.context.object
        scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", WIDTH
        bpy.ops.object.light_add(type="SUN", rotation=(0.9, 0, 0.7))
        bpy.context.object.data.energy = 8

        self.style = self.folder / "cells ü.png"
        y, x = np.indices((128, 128)) / 5
        cells = (np.sin(x + np.sin(y)) * np.sin(y) > 0).astype("f")
        image = bpy.data.images.new("cells", 128, 128)
        image.pixels[:] = np.dstack([cells] * 3 + [np.ones_like(cells)]).ravel()
        image.filepath_raw, image.file_format = str(self.style), "PNG"
        image.save()
        bpy.data.images.remove(image)
        bpy.ops.wm.save_as_mainfile(filepath=str(self.folder / "shot.blend"))

    def baked(self, *arguments, **settings):
        domain = add_domain(*arguments, **settings)
        self.bake()
        return domain

    def bake(self, operator=bpy.ops.fluid.bake_all):
        operator()
        bpy.context.scene.frame_set(LAST)

    def stylize(self, operator=bpy.ops.lnst.stylize):
        self.assertEqual(operator(style=str(self.style)), {"FINISHED"})

    def preview_unchanged(self, thing):
        select(thing)
        thing.lnst.strength = 0
        self.stylize(bpy.ops.lnst.preview)

    def takes(self):
        return sorted(self.folder.glob("shot_lnst/*/take_*"))

    def parameters(self, node):
        """What lnst says that it ran a node with, in the last take."""
        return json.loads((self.takes()[-1] / "run.json").read_text())["nodes"][node]["parameters"]

    def render(self, frame=None):
        scene = bpy.context.scene
        scene.frame_set(scene.frame_current if frame is None else frame)
        scene.render.filepath = str(self.folder / "render.exr")
        bpy.ops.render.render(write_still=True)
        return pixels(scene.render.filepath)

    def render_on_farm(self):
        """Every frame, by a Blender that has no add-on and runs no script, after the folder has moved."""
        bpy.ops.wm.save_mainfile()
        moved = self.folder.rename(self.folder.with_name("on the farm"))
        try:
            subprocess.run([bpy.app.binary_path, "--background", "--factory-startup", "--disable-autoexec",
                            moved / "shot.blend", "--render-output", "//farm/####", "--render-anim"],
                           capture_output=True, timeout=900)
            return {int(file.stem): pixels(file) for file in moved.glob("farm/*")}
        finally:
            moved.rename(self.folder)

    def assert_alike(self, original, result, error=0.12):
        self.assertGreater(original[..., 3].sum(), 50, "the original is empty")
        # A voxel is 2.5 pixels wide, so a slip of half a voxel fails.
        assert_allclose(centroid(result), centroid(original), atol=0.5)
        self.assertLess(difference(original[..., 3], result[..., 3]), error)
        assert_allclose(result[..., :3].sum((0, 1)), original[..., :3].sum((0, 1)), rtol=0.1)
