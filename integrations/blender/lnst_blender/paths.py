"""Turns Blender's paths, which may begin with //, into the system's and back."""
import os
import re
from pathlib import Path

import bpy

NUMBERED = re.compile(r"(.*?)(\d+)(\.\w+)")


def absolute(path: str) -> Path:
    return Path(os.path.abspath(bpy.path.abspath(path)))


def relative(path: Path) -> str:
    """From the .blend file, unless the path is on another drive."""
    try:
        return str(bpy.path.relpath(str(path)))
    except ValueError:
        return str(path)


def numbered(folder: Path) -> dict[int, Path]:
    """A file for each frame that the folder has, in the frames' order."""
    matches = ((NUMBERED.fullmatch(file.name), file) for file in folder.glob("[!.]*"))
    return dict(sorted((int(match[2]), file) for match, file in matches if match))
