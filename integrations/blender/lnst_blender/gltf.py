"""Writes the camera and the lights as glTF, in the space of the fluid's files.

Blender's own exporter freezes constraints, drops area lights, knows only the world's space and the scene's frames, and
changes the artist's mode. Its options also differ from version to version.
"""
import base64
import json
import math
import struct
from typing import Any

import bpy
from mathutils import Matrix, Vector

from .stage import Lamp, Lens, Moment

LIGHTS = "KHR_lights_punctual"
LUMENS_PER_WATT = 683
Z_UP_TO_Y_UP = Matrix.Rotation(-math.pi / 2, 4, "X")

# Keeps Lnst from adding a sun of its own to a scene that only the world lights.
DARK = Lamp("SUN", (1, 1, 1), 0, 0, 0)


def up_axis(space: Matrix) -> str:
    """The axis of the files that points up in the world, or most nearly so."""
    up = space.inverted_safe().to_3x3() @ Vector((0, 0, 1))
    return "y" if abs(up.y) > abs(up.z) else "z"


def text(moments: list[Moment], spaces: list[Matrix], rate: float) -> str:
    """A key for each moment, from time 0 on. Its space leads from the files to the world."""
    first, unit = moments[0], spaces[0].median_scale
    turn = Z_UP_TO_Y_UP if up_axis(spaces[0]) == "z" else Matrix()
    tracks = [[_pose(turn @ space.inverted_safe() @ moment.poses[index]) for moment, space in zip(moments, spaces)]
              for index in range(len(first.poses))]
    lamps = first.lamps or [DARK]
    nodes: list[dict[str, Any]] = [{"camera": 0}]
    nodes += [{"extensions": {LIGHTS: {"light": at}}} for at in range(len(lamps))]
    for node, track in zip(nodes, tracks):
        node.update(track[0])
    return json.dumps({
        "asset": {"version": "2.0", "generator": "Lnst add-on"},
        "scenes": [{"nodes": list(range(len(nodes)))}],
        "nodes": nodes,
        "cameras": [_camera(first.lens, unit)],
        "extensionsUsed": [LIGHTS],
        "extensions": {LIGHTS: {"lights": [_light(lamp, unit) for lamp in lamps]}},
        **_animation(tracks, rate),
    }, indent=1)


def _pose(matrix: Matrix) -> dict[str, list[float]]:
    """It keeps the line of sight, also where the matrix is mirrored or sheared."""
    back = matrix.col[2].xyz.normalized()
    right = matrix.col[1].xyz.cross(back).normalized()
    w, x, y, z = Matrix((right, back.cross(right), back)).transposed().to_quaternion()
    return {"translation": list(matrix.translation), "rotation": [x, y, z, w]}


def _camera(lens: Lens, unit: float) -> dict[str, Any]:
    if lens.is_orthographic:
        half = lens.half_height / unit
        view = {"xmag": half * lens.aspect, "ymag": half, "znear": 0.01, "zfar": 1e6}
        return {"type": "orthographic", "orthographic": view}
    view = {"yfov": 2 * math.atan(lens.half_height), "aspectRatio": lens.aspect, "znear": 0.01}
    return {"type": "perspective", "perspective": view}


def _light(lamp: Lamp, unit: float) -> dict[str, Any]:
    power, colour = LUMENS_PER_WATT * lamp.energy, [min(part, 1) for part in lamp.colour]
    if lamp.kind == "SUN":
        return {"type": "directional", "color": colour, "intensity": power}
    light = {"type": "point", "color": colour, "intensity": power / (4 * math.pi * unit ** 2)}
    if lamp.kind == "SPOT":
        outer = lamp.spot_size / 2
        inner = math.acos(min(math.cos(outer) + lamp.spot_blend * (1 - math.cos(outer)), 1))
        light |= {"type": "spot", "spot": {"innerConeAngle": inner, "outerConeAngle": outer}}
    elif lamp.kind == "AREA":
        # From afar it is a spot that fades over a hemisphere. Blender 4.0 made it brighter by 4 / pi.
        ahead = power / (math.pi if bpy.app.version >= (4, 0) else 4) / unit ** 2
        light |= {"type": "spot", "intensity": ahead, "spot": {"innerConeAngle": 0, "outerConeAngle": math.pi / 2}}
    return light


def _animation(tracks: list[list[dict[str, list[float]]]], rate: float) -> dict[str, Any]:
    moving = [(node, path, [pose[path] for pose in track])
              for node, track in enumerate(tracks) for path in track[0]
              if any(pose[path] != track[0][path] for pose in track)]
    if not moving:
        return {}
    times = [[index / rate] for index in range(len(tracks[0]))]
    data, accessors = b"", []
    for rows in (times, *(values for _, _, values in moving)):
        kind = {1: "SCALAR", 3: "VEC3", 4: "VEC4"}[len(rows[0])]
        accessors.append(
            {"bufferView": 0, "byteOffset": len(data), "componentType": 5126, "count": len(rows), "type": kind})
        data += b"".join(struct.pack(f"<{len(row)}f", *row) for row in rows)
    accessors[0] |= {"min": times[0], "max": times[-1]}
    channels = [{"sampler": at, "target": {"node": node, "path": path}} for at, (node, path, _) in enumerate(moving)]
    samplers = [{"input": 0, "output": at + 1} for at in range(len(moving))]
    uri = f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"
    return {
        "animations": [{"channels": channels, "samplers": samplers}],
        "accessors": accessors,
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data), "uri": uri}],
    }
