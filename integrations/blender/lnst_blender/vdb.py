"""Asks Blender about an OpenVDB file."""
from pathlib import Path

import bpy
from mathutils import Matrix

from .refusal import Refusal


def voxels_to_object(file: Path) -> Matrix:
    """The transform of the density, or else of the first grid."""
    volume = bpy.data.volumes.new("Lnst")
    try:
        volume.filepath = str(file)
        if not volume.grids.load() or not volume.grids:
            raise Refusal(f"Blender finds no grid in {file}. Bake or export it again.")
        return volume.grids.get("density", volume.grids[0]).matrix_object.copy()
    finally:
        bpy.data.volumes.remove(volume)
