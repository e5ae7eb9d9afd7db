"""Runs inside Blender. Arguments after "--": FOLDER, then smoke FEATURE..., import VDB FEATURE..., liquid,
or points PLY."""
import json
import math
import os
import sys
from pathlib import Path

import bpy
from mathutils import Vector

FOLDER, STEP, *WORDS = sys.argv[sys.argv.index("--") + 1:]
CENTRE = Vector((3, -2, 1.5))
LAST_FRAME = 8


def add_fluid(kind):
    bpy.context.object.modifiers.new("Fluid", "FLUID").fluid_type = kind
    return bpy.context.object.modifiers["Fluid"]


def add_domain(kind):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.3, location=CENTRE + Vector((0.2, -0.15, -0.3)))
    flow = add_fluid("FLOW").flow_settings
    flow.flow_type, flow.flow_behavior = ("SMOKE", "INFLOW") if kind == "GAS" else ("LIQUID", "GEOMETRY")
    if "fire" in WORDS:
        flow.flow_type = "FIRE"
    bpy.context.object.hide_render = True

    bpy.ops.mesh.primitive_cube_add(location=CENTRE)
    settings = add_fluid("DOMAIN").domain_settings
    settings.domain_type, settings.resolution_max, settings.cache_type = kind, 24, "ALL"
    settings.cache_directory, settings.cache_frame_end = f"{FOLDER}/cache", LAST_FRAME
    return bpy.context.object, settings


def bake():
    bpy.ops.fluid.bake_all()
    bpy.context.scene.frame_set(LAST_FRAME)


def render(volume, name):
    material = bpy.data.materials.new("Smoke")
    material.use_nodes = True
    nodes = material.node_tree.nodes
    nodes.clear()
    shader = nodes.new("ShaderNodeVolumePrincipled")
    shader.inputs["Density"].default_value = 4
    shader.inputs["Color"].default_value = (0, 0, 0, 1)
    if "fire" in WORDS:
        shader.inputs["Blackbody Intensity"].default_value = 0.05
        if volume.type == "VOLUME":
            # As docs/using/blender.md says.
            shader.inputs["Temperature Attribute"].default_value = "blackbody"
    material.node_tree.links.new(shader.outputs[0], nodes.new("ShaderNodeOutputMaterial").inputs["Volume"])
    volume.data.materials.append(material)

    scene = bpy.context.scene
    scene.render.engine, scene.render.film_transparent = "CYCLES", "fire" not in WORDS
    scene.world.use_nodes, scene.world.color = False, (0, 0, 0)
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.cycles.samples, scene.cycles.use_denoising = 4, False
    for view, offset, turn in (("front", (0, -9, 0), 0), ("side", (9, 0, 0), math.pi / 2)):
        bpy.ops.object.camera_add(location=CENTRE + Vector(offset), rotation=(math.pi / 2, 0, turn))
        scene.camera = bpy.context.object
        scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2.6
        scene.render.filepath = f"{FOLDER}/{name}-{view}.png"
        bpy.ops.render.render(write_still=True)


def smoke():
    domain, settings = add_domain("GAS")
    settings.use_adaptive_domain, settings.use_noise = "adaptive" in WORDS, "noise" in WORDS
    settings.cache_data_format = "UNI" if "uni" in WORDS else "OPENVDB"
    if "rotated" in WORDS:
        domain.rotation_euler, domain.scale = (0.3, 0.2, 0.7), (1.2, 0.9, 1.1)
    if "moving" in WORDS:
        domain.keyframe_insert("location", frame=1)
        domain.location += Vector((0.37, -0.21, 0))
        domain.keyframe_insert("location", frame=LAST_FRAME)
    bake()
    render(domain, "original")


def import_volume():
    bpy.ops.object.volume_import(filepath=WORDS[0], use_sequence_detection=False, location=(0, 0, 0))
    # Cycles 3.4 draws any imported volume half a voxel too far along each axis, as the control test shows.
    volume = bpy.context.object
    volume.data.grids.load()
    volume.location = volume.data.grids["density"].matrix_object.to_3x3() @ Vector((-0.5, -0.5, -0.5))
    if "blur" in WORDS:
        # As docs/using/blender.md says.
        settings = bpy.context.scene.render
        settings.use_motion_blur, settings.motion_blur_shutter = True, 0.5
        volume.data.velocity_grid, volume.data.velocity_unit = "velocity", "SECOND"
        volume.data.velocity_scale = settings.fps
    render(volume, "export")


def save_points(name, points):
    Path(FOLDER, f"{name}.json").write_text(json.dumps([list(point) for point in points]))


def liquid():
    domain, settings = add_domain("LIQUID")
    # Assigning this property toggles the particle system, whatever the value.
    if not domain.particle_systems:
        settings.use_flip_particles = True
    bake()
    particles = domain.evaluated_get(bpy.context.evaluated_depsgraph_get()).particle_systems[0].particles
    save_points("original", (particle.location for particle in particles))


def import_points():
    bpy.ops.import_mesh.ply(filepath=WORDS[0])
    save_points("export", (vertex.co for vertex in bpy.context.object.data.vertices))


for thing in list(bpy.data.objects):
    bpy.data.objects.remove(thing)
{"smoke": smoke, "import": import_volume, "liquid": liquid, "points": import_points}[STEP]()

# Mantaflow can abort while Blender shuts down, after all the work is done.
os._exit(0)
