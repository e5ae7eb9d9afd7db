"""Reads from a domain's cache where it stood when it was baked, which Blender's API does not tell."""
import gzip
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

from mathutils import Matrix, Vector

from . import paths
from .refusal import Refusal

# The bounds in object space, the object's matrix, the domain's resolution and an adaptive domain's first voxel.
CONFIG = struct.Struct("<24x6f36x16f3i3i")


@dataclass(frozen=True)
class Place:
    """Both matrices lead to the world. Voxel i has its centre at i."""
    of_object: Matrix
    of_voxels: Matrix


def places(cache: Path) -> list[Place]:
    """One for each frame."""
    return [_read(file) for file in paths.numbered(cache / "config").values()]


def _read(file: Path) -> Place:
    try:
        values = CONFIG.unpack_from(gzip.decompress(file.read_bytes()))
        low, high, resolution, first = values[:3], values[3:6], values[22:25], values[25:]
        voxel = Vector([(b - a) / count for a, b, count in zip(low, high, resolution)])
    except (OSError, EOFError, zlib.error, struct.error, ZeroDivisionError) as error:
        raise Refusal(f"{file} is damaged. Free the cache and bake again.") from error
    matrix = Matrix([values[6 + row:22:4] for row in range(4)])
    centre = Matrix.Translation(Vector(first) + Vector((0.5, 0.5, 0.5)))
    return Place(matrix, matrix @ Matrix.LocRotScale(low, None, voxel) @ centre)
