"""Blender bakes a fluid, and what we export from its cache must render where the fluid does."""
import gzip
import json
import struct

import numpy as np
import pyopenvdb as vdb
from numpy.testing import assert_allclose
from PIL import Image

from harness import HERE, Case, lnst, run


def centroid(alpha):
    return [(alpha * axis).sum() / alpha.sum() for axis in np.indices(alpha.shape)]


def variance(alpha):
    return [(alpha * (axis - mean) ** 2).sum() / alpha.sum()
            for axis, mean in zip(np.indices(alpha.shape), centroid(alpha))]


def write_rising_ball(cache, speed):
    """Two frames at 24 fps of a domain 2 units and 20 cells wide, turned so that its x axis points up."""
    ball, wind = vdb.FloatGrid(), vdb.Vec3SGrid()
    ball.copyFromArray((np.linalg.norm(np.indices((20, 20, 20)) - 9.5, axis=0) < 3).astype("f") / 20)
    wind.copyFromArray(np.tile(np.float32([speed, 0, 0]), (20, 20, 20, 1)))
    ball.name, wind.name, wind.gridClass = "density", "velocity", vdb.GridClass.STAGGERED
    ball["file_base_resolution"] = wind["file_base_resolution"] = (20, 20, 20)
    place = (0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0, 3, -2, 1.5, 1)
    for folder in ("data", "config"):
        (cache / folder).mkdir(parents=True)
    for frame in (1, 2):
        vdb.write(str(cache / f"data/fluid_data_{frame:04}.vdb"), [ball, wind])
        config = struct.pack("<4i8f36x16f3i36xf4x", 0, 20, 20, 20, 0.05, 0.1, -1, -1, -1, 1, 1, 1, *place,
                             20, 20, 20, frame * 2.5 / 24)
        (cache / f"config/config_{frame:04}.uni").write_bytes(gzip.compress(config))


class Blender(Case):
    def blender(self, step, *words):
        # Blender writes its noise tile into the working folder.
        run("blender", "--background", "--factory-startup", "--python-exit-code", 1,
            "--python", HERE / "blender_scene.py", "--", self.folder, step, *words, folder=self.folder)

    def alpha(self, name, view):
        with Image.open(self.folder / f"{name}-{view}.png") as image:
            return np.array(image)[..., 3] / 255

    def assert_export_renders_like_the_domain(self, *features):
        self.blender("smoke", *features)
        lnst("smoke", self.folder / "cache", self.out)
        self.blender("import", self.out / "half_0008.vdb")
        for view in ("front", "side"):
            original, export = self.alpha("original", view), self.alpha("export", view)
            self.assertGreater(original.sum(), 50, "the bake is empty")
            # A cell is about three pixels wide, so a slip of half a cell fails.
            assert_allclose(centroid(export), centroid(original), atol=0.5)
            self.assertLess(np.abs(export - original).sum() / original.sum(), 0.15)

    def test_control_a_ball_written_by_openvdb_renders_at_its_centre(self):
        ball = vdb.FloatGrid()
        ball.copyFromArray((np.linalg.norm(np.indices((9, 9, 9)) - 4, axis=0) < 4).astype("f"), ijk=(26, -24, 11))
        ball.name, ball.transform = "density", vdb.createLinearTransform(0.1)
        vdb.write(str(self.folder / "ball.vdb"), [ball])
        self.blender("import", self.folder / "ball.vdb")
        assert_allclose([centroid(self.alpha("export", view)) for view in ("front", "side")], 47.5, atol=0.2)

    def test_a_translated_domain(self):
        self.assert_export_renders_like_the_domain()

    def test_a_rotated_scaled_domain_cached_as_uni(self):
        self.assert_export_renders_like_the_domain("rotated", "uni")

    def test_an_adaptive_domain_with_noise(self):
        self.assert_export_renders_like_the_domain("adaptive", "noise")

    def test_a_moving_adaptive_domain(self):
        self.assert_export_renders_like_the_domain("adaptive", "moving")

    def test_motion_blur_is_as_long_as_the_smoke_moves_while_the_shutter_is_open(self):
        # 16 cells of 0.1 units a frame, for half a frame, in a picture of 96 pixels to 2.6 units.
        write_rising_ball(self.folder / "cache", speed=16 * 24 / 2.5)
        lnst("smoke", self.folder / "cache", self.out)
        self.blender("import", self.out / "float_0001.vdb", "blur")
        along, across = variance(self.alpha("export", "front"))
        # An even streak of length L adds L^2 / 12 to the variance.
        assert_allclose(np.sqrt(12 * (along - across)), 16 * 0.1 * 0.5 * 96 / 2.6, rtol=0.1)

    def test_fire_glows_as_its_domain_does(self):
        self.blender("smoke", "fire")
        lnst("smoke", self.folder / "cache", self.out)
        self.blender("import", self.out / "float_0008.vdb", "fire")
        original, export = (np.array(Image.open(self.folder / f"{name}-front.png"))[..., :3].sum((0, 1))
                            for name in ("original", "export"))
        self.assertGreater(original[0], 10000, "the fire is dark")
        assert_allclose(export[:2], original[:2], rtol=0.1)

    def test_flip_particles_are_where_blender_shows_them(self):
        self.blender("liquid")
        lnst("particles", self.folder / "cache", self.out)
        self.blender("points", self.out / "points.ply")
        original, export = (np.array(json.loads((self.folder / f"{name}.json").read_text()))
                            for name in ("original", "export"))
        self.assertEqual(len(export), len(original))
        assert_allclose(np.sort(export, 0), np.sort(original, 0), atol=0.01)
