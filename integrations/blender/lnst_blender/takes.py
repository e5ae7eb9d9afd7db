"""The folders of results, beside the .blend file.

Each run gets a new one. So no file that Blender has open is replaced, and Undo finds the earlier files unchanged.
"""
import hashlib
import os
from pathlib import Path
from typing import Any

import bpy

from . import paths
from .refusal import Refusal


def folder_of(thing: Any) -> Path:
    if not bpy.data.filepath:
        raise Refusal("The file has not been saved, and the results are kept beside it. Use File > Save first.")
    blend = paths.absolute(bpy.data.filepath)
    return blend.parent / f"{blend.stem}_lnst" / str(bpy.path.clean_name(thing.name))


def new(folder: Path) -> Path:
    numbers = (take.name.removeprefix("take_") for take in folder.glob("take_*"))
    take = folder / f"take_{max((int(number) for number in numbers if number.isdecimal()), default=0) + 1:03}"
    take.mkdir(parents=True)
    return take


def write_scene(folder: Path, text: str) -> Path:
    """The file is named after its content and written once, so Lnst's cache knows an unchanged scene."""
    file = folder / f"scene_{hashlib.sha256(text.encode()).hexdigest()[:10]}.gltf"
    if not file.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = file.with_name(f".{file.name}.{os.getpid()}")
        partial.write_text(text, encoding="utf-8")
        partial.replace(file)
    return file


def frames_in(take: Path, is_liquid: bool) -> dict[int, Path]:
    folder, suffix = (take / "meshes", ".ply") if is_liquid else (take / "volumes", ".vdb")
    files = {frame: file for frame, file in paths.numbered(folder).items() if file.suffix == suffix}
    if not files:
        raise Refusal(f"{folder} has no {suffix} files. Choose a folder that Lnst has written this fluid to.")
    return files
