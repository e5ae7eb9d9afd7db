"""The object that shows a take in place of its source."""
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix, Vector

from . import materials, paths, point_cache, source, takes, unpacking, vdb

INHERITED = ("visible_camera", "visible_diffuse", "visible_glossy", "visible_transmission", "visible_volume_scatter",
             "visible_shadow", "is_holdout", "pass_index")


def of(thing: Any, scene: Any) -> Any:
    """The source's result in this scene, or None."""
    kind = "MESH" if source.is_liquid(thing) else "VOLUME"
    return next((each for each in _all_of(thing, scene) if each.type == kind), None)


def show(thing: Any, scene: Any, stylized: bool) -> None:
    """Renders either the result or its source."""
    shown = of(thing, scene) if stylized else None
    thing.hide_render = stylized
    if not stylized:
        thing.hide_viewport = False
    for each in _all_of(thing, scene):
        each.hide_render = each.hide_viewport = not shown or each.type != shown.type


def update(thing: Any, scene: Any, take: Path) -> Any:
    """Makes or updates the result, and shows it."""
    fluid, is_liquid = source.read(thing), source.is_liquid(thing)
    files = takes.frames_in(take, is_liquid)
    first, last = min(files), max(files)
    placement = fluid.placement
    if bpy.app.version[:2] == (3, 4) and thing.type != "VOLUME" and not is_liquid:
        # This Cycles draws a volume object half a voxel too far along each axis, but not a domain.
        half = vdb.voxels_to_object(files[last]).to_3x3() @ Vector((0.5, 0.5, 0.5))
        placement = placement @ Matrix.Translation(-half)

    result = of(thing, scene) or _create(thing, is_liquid)
    timing = fluid.timing
    if timing and timing.mode == "CLIP":
        timing = source.Timing(timing.frame_of(first), last - first + 1, first - 1)
    if timing and is_liquid:
        _play_meshes(result, point_cache.file_of(take, files), timing.start)
    else:
        # Blender accepts the name of a velocity grid only while it has a file with that grid open.
        _play_volumes(result.data, files[last], None)
        result.data.grids.load()
        _match_source(result.data, thing, fluid, scene)
        _play_volumes(result.data, files[first], timing)
    result.parent = thing if fluid.follows else None
    result.matrix_parent_inverse = placement if fluid.follows else Matrix()
    result.matrix_basis = Matrix() if fluid.follows else placement

    result.data.materials.clear()
    materials.drop_unused()
    if material := materials.equivalent(thing, fluid.has_noise):
        result.data.materials.append(material)
    result.lnst.summary = f"{take.name}, {_span(fluid.timing, first, last)}"
    show(thing, scene, stylized=True)
    return result


def _all_of(thing: Any, scene: Any) -> list[Any]:
    return [each for each in scene.objects if source.made_from(each) == thing]


def _span(timing: source.Timing | None, first: int, last: int) -> str:
    if timing is None:
        return "a still"
    start, end = timing.frame_of(first), timing.frame_of(last)
    return f"only frame {start}" if first == last else f"frames {start} to {end}"


def _create(thing: Any, is_liquid: bool) -> Any:
    name = f"{thing.name} Stylized"
    result = bpy.data.objects.new(name, (bpy.data.meshes if is_liquid else bpy.data.volumes).new(name))
    result.lnst_source = thing
    for setting in INHERITED:
        setattr(result, setting, getattr(thing, setting))
    for collection in thing.users_collection:
        collection.objects.link(result)
    return result


def _play_volumes(volume: Any, file: Path, timing: source.Timing | None) -> None:
    volume.filepath, volume.is_sequence = paths.relative(file), timing is not None
    if timing:
        volume.frame_start, volume.frame_duration = timing.start, timing.duration
        volume.frame_offset, volume.sequence_mode = timing.offset, timing.mode


def _match_source(volume: Any, thing: Any, fluid: source.Source, scene: Any) -> None:
    # The viewport draws only one grid, which would be the first by name.
    volume.grids.active_index = max(volume.grids.find("density"), 0)
    domain = source.domain_of(thing)
    if domain:
        volume.render.space, volume.render.clipping = "WORLD", domain.clipping
    else:
        for setting in ("space", "clipping", "precision", "step_size"):
            setattr(volume.render, setting, getattr(thing.data.render, setting))

    if fluid.from_bake:
        # The grid is per frame, but with that unit Cycles would ignore the shutter.
        grid, volume.velocity_unit = "velocity", "SECOND"
        volume.velocity_scale = scene.render.fps / scene.render.fps_base * (domain.velocity_scale if domain else 1)
    else:
        grid, volume.velocity_unit = thing.data.velocity_grid, thing.data.velocity_unit
        volume.velocity_scale = thing.data.velocity_scale
    if grid and any(each.name.startswith(grid) for each in volume.grids):
        volume.velocity_grid = grid


def _play_meshes(result: Any, file: Path, start: int) -> None:
    mesh = result.data
    mesh.clear_geometry()
    mesh.from_pydata([(0, 0, 0)] * 3, [], [(0, 1, 2)])
    mesh.vertices.add(point_cache.points_in(file) - 3)
    mesh.update()
    cache = result.modifiers.get("Lnst Frames") or result.modifiers.new("Lnst Frames", "MESH_CACHE")
    cache.cache_format, cache.interpolation, cache.filepath = "PC2", "NONE", paths.relative(file)
    cache.frame_start = start - 1
    nodes = result.modifiers.get(unpacking.NAME) or result.modifiers.new(unpacking.NAME, "NODES")
    nodes.node_group = unpacking.node_group()
