"""Makes the manual's Cycles pictures: the last frame that a graph exports with no settings, beside its input.

python3 build/cycles/gallery.py [GRAPH]...

It needs Blender, Pillow and a Release build of lnst.
"""
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image

from shots import ROOT, Light, Shot, lnst

# About the cameras, and just the suns and materials, that the graphs choose for their built-in scenes. Y is up.
PLUME = Shot(camera=(2 / 3, 1, 4.732), target=(2 / 3, 1, 0.5), field_of_view=27, size=(420, 630), up=(0, 1, 0),
             lights=(Light("SUN", (2 / 3 + 0.55, 1.63, 1.05), 9),), density=30, samples=128)
DAM = Shot(camera=(0.5, 1.9, 1.77), target=(0.5, 0.22, 0.16), field_of_view=22, size=(520, 390), up=(0, 1, 0),
           lights=(Light("SUN", (1.05, 0.85, 0.71), 3),), albedo=0.7, sky=0.1, samples=64)
SHOTS = {
    "lit": (PLUME, "volumes"),
    "fire": (replace(PLUME, density=6, albedo=0.2, sky=0, flame=8), "volumes"),
    "surface": (DAM, "meshes"),
}


def make(graph: str, folder: Path) -> None:
    shot, exports = SHOTS[graph]
    lnst(graph, folder / "styled")
    lnst(graph, folder / "plain", strength=0)
    files = [max((folder / run / exports).iterdir()) for run in ("plain", "styled")]
    width, height = shot.size
    sheet = Image.new("RGB", (2 * width, height))
    for index, picture in enumerate(shot.render(folder, *files)):
        sheet.paste(Image.open(picture), (index * width, 0))
    sheet.save(ROOT / f"docs/images/{graph}-cycles.png", optimize=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or SHOTS:
        with tempfile.TemporaryDirectory() as scratch:
            make(name, Path(scratch))
