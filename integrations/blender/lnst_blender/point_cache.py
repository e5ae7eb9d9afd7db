"""Packs a sequence of meshes into a PC2 file, which Blender's Mesh Cache modifier plays with no script.

A PC2 file holds only points, and as many in each frame. So a frame's points spell out its mesh, for `unpacking`:

    0 to 2   the three unit vectors
    3        the number of triangles
    4 on     for each triangle, the indices of its corners' points
    then     for each vertex, its position and its velocity

An empty frame at either end is what Blender holds before and after the sequence.
"""
import os
import re
import struct
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .refusal import Refusal

COUNT, FIRST_TRIANGLE = 3, 4
HEADER = struct.Struct("<12siiffi")

# Indices are floats, which count exactly up to here.
MOST_CORNERS = 1 << 24

PLY = re.compile(rb"ply\nformat binary_little_endian 1.0\nelement vertex (\d+)\n(?:property float \w+\n){9}"
                 rb"element face (\d+)\nproperty list uchar int \w+\nend_header\n")
FACE = np.dtype([("count", "u1"), ("corners", "<i4", 3)])


def file_of(take: Path, meshes: dict[int, Path]) -> Path:
    """Meshes that were written again get another file, so one that Blender has open is never replaced."""
    return take / f"liquid_{max(mesh.stat().st_mtime_ns for mesh in meshes.values()) // 1_000_000:x}.pc2"


def points_in(file: Path) -> int:
    with file.open("rb") as stream:
        return int(HEADER.unpack(stream.read(HEADER.size))[2])


def write(take: Path, meshes: dict[int, Path], time_scale: float, report: Callable[[int], None]) -> None:
    file = file_of(take, meshes)
    if file.exists():
        return
    size = FIRST_TRIANGLE + max(2 * vertices + faces for vertices, faces, _ in map(_sizes, meshes.values()))
    frames = range(min(meshes) - 1, max(meshes) + 2)
    partial = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        with partial.open("wb") as stream:
            stream.write(HEADER.pack(b"POINTCACHE2", 1, size, frames[0], 1, len(frames)))
            for frame in frames:
                report(frame)
                stream.write(_points(meshes.get(frame), size, time_scale).tobytes())
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)


def _sizes(mesh: Path) -> tuple[int, int, int]:
    """The vertices, the faces and the header's bytes."""
    with mesh.open("rb") as stream:
        header = PLY.match(stream.read(1024))
    if not header or mesh.stat().st_size != header.end() + 36 * int(header[1]) + FACE.itemsize * int(header[2]):
        raise Refusal(f"{mesh} is damaged, or is not one of Lnst's meshes. Stylize again.")
    if 3 * int(header[2]) > MOST_CORNERS:
        raise Refusal(f"{mesh} has over {MOST_CORNERS // 3:,} triangles. Use Open in Editor, and raise the radius.")
    return int(header[1]), int(header[2]), header.end()


def _points(mesh: Path | None, size: int, time_scale: float) -> NDArray[np.float32]:
    points = np.zeros((size, 3), "<f4")
    points[:3] = np.eye(3)
    if mesh:
        vertices, faces, start = _sizes(mesh)
        data = mesh.read_bytes()
        records = np.frombuffer(data, "<f4", 9 * vertices, start).reshape(vertices, 3, 3)
        first = FIRST_TRIANGLE + faces
        points[COUNT] = faces
        points[FIRST_TRIANGLE:first] = first + 2 * np.frombuffer(data, FACE, faces, start + records.nbytes)["corners"]
        points[first:first + 2 * vertices:2] = records[:, 0]

        # Lnst's velocity is per simulated second, and Cycles wants it per second of the scene.
        points[first + 1:first + 2 * vertices:2] = records[:, 2] * time_scale
    return points
