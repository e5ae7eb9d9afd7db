"""Lnst's lit picture must be the one that Cycles renders, and a style must reach Cycles' picture of an export."""
import json
import re
import sys
from dataclasses import replace

import numpy as np
import pyopenvdb as vdb
from PIL import Image

from harness import HERE, Case

sys.path.append(str(HERE.parents[1] / "build/cycles"))
from shots import Light, Shot, lnst  # noqa: E402

CENTRE = np.array([11.0, -6.0, 4.0])
SIDE, VOXEL = 56, 0.04


def near(*offset):
    return tuple(CENTRE + offset)


SUNLIT = Shot(camera=near(1.5, -4.5, 1), target=near(0, 0, 0), field_of_view=28, size=(128, 128), density=14,
              lights=(Light("SUN", near(3, -2, 3), 9),))


def write_cloud(path):
    """A heap of puffs with a flame in its lower half, far from the origin, as frame 1001 of a Z-up cache."""
    at = np.stack(np.indices((SIDE,) * 3), -1) / SIDE * 2 - 1
    puffs = np.random.default_rng(5).uniform(-0.42, 0.42, (14, 3))
    density = np.max([1 - np.linalg.norm(at - puff, axis=-1) / 0.46 for puff in puffs], 0).clip(0, 0.4) / 0.4
    grids = []
    for name, values in (("density", density), ("flame", density * (0.3 - at[..., 2]).clip(0, 1))):
        grid = vdb.FloatGrid()
        grid.copyFromArray(values.astype("f"), ijk=tuple(int(i) for i in CENTRE / VOXEL - SIDE / 2))
        grid.name, grid.transform = name, vdb.createLinearTransform(VOXEL)
        grids.append(grid)
    vdb.write(str(path), grids)


def pixels(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB")) / 255


def blocks(picture):
    """Means of 4 x 4 pixels, which leave little of Cycles' noise."""
    return picture.reshape(32, 4, 32, 4, 3).mean((1, 3))


class Cycles(Case):
    def setUp(self):
        super().setUp()
        self.cloud = self.folder / "cloud.1001.vdb"
        write_cloud(self.cloud)

    def stylize(self, graph, shot, **settings):
        material = {"density": shot.density, "albedo": shot.albedo, "sky": shot.sky}
        material |= {"flame": shot.flame} if shot.flame else {}
        lnst(graph, self.out, "--no-cache", "--threads", 1, input=self.cloud, up="z", before_size=128, after_size=128,
             scene=shot.export(self.folder / "scene.glb"), **material, **settings)

    def assert_predicts(self, graph, shot, error):
        self.stylize(graph, shot, optimize_firstSteps=0)
        ours = blocks(pixels(self.out / "preview/frame_1001.png")[:, :128])
        theirs = blocks(pixels(shot.render(self.folder, self.cloud)[0]))
        self.assertGreater(theirs.mean(), 0.03, "the render is dark")
        self.assertLess(np.linalg.norm(ours - theirs) / np.linalg.norm(theirs), error)

    def assert_styles(self, graph, shot, ratio):
        self.stylize(graph, shot, views_size=128, scale=0.5)
        before, after = shot.render(self.folder, self.cloud, next((self.out / "volumes").iterdir()))
        self.assertLess(self.style_ratio(before, after), ratio)

    def style_ratio(self, before, after):
        """The style loss of one picture over that of another, against the pattern that the graphs draw."""
        nodes = {"pattern": {"type": "pattern", "parameters": {"scale": 0.5}}, "network": {"type": "network"},
                 "cloud": {"type": "load-simulation", "parameters": {"path": str(self.cloud)}},
                 "score": {"type": "score", "inputs": {"volume": "cloud", "loss": "after", "plainLoss": "before"}}}
        subject = (pixels(before).max(2) * 4).clip(0, 1)
        for name, path in (("before", before), ("after", after)):
            # The picture is read premultiplied, and its alpha is the mask.
            grey = pixels(path).mean(2) / subject.clip(0.5)
            Image.fromarray((np.dstack([grey] * 3 + [subject]).clip(0, 1) * 255).astype("B")).save(f"{path}.png")
            nodes[f"{name}Image"] = {"type": "style-image", "parameters": {"path": f"{path}.png", "scale": 128 / 300}}
            nodes[name] = {"type": "style-loss",
                           "inputs": {"image": f"{name}Image", "style": "pattern", "network": "network"}}
        graph = self.folder / "judge.lnst"
        graph.write_text(json.dumps({"version": 1, "nodes": nodes}))
        return float(re.search(r"score: .*style ([\d.]+)", lnst(graph, self.folder / "judged", "--no-cache"))[1])

    def test_the_picture_under_a_sun_is_that_of_cycles(self):
        self.assert_predicts("lit", SUNLIT, 0.045)

    def test_the_picture_under_the_sky_alone_is_that_of_cycles(self):
        self.assert_predicts("lit", replace(SUNLIT, lights=(Light("SUN", near(0, 0, 3), 0.1),), sky=1, density=5), 0.04)

    def test_the_picture_under_a_coloured_point_and_spot_is_that_of_cycles(self):
        lights = (Light("POINT", near(-0.9, -1.3, 0.2), 150, (1, 0.3, 0.1)),
                  Light("SPOT", near(1.6, -1, 1.2), 400, (0.2, 0.5, 1)))
        self.assert_predicts("lit", replace(SUNLIT, lights=lights, sky=0), 0.055)

    def test_the_picture_of_a_fire_is_that_of_cycles(self):
        self.assert_predicts("fire", replace(SUNLIT, density=4, albedo=0.2, sky=0, flame=5), 0.055)

    def test_the_style_of_lit_smoke_reaches_cycles(self):
        self.assert_styles("lit", SUNLIT, 0.6)

    def test_the_style_of_a_fire_reaches_cycles(self):
        self.assert_styles("fire", replace(SUNLIT, density=4, albedo=0.2, sky=0, flame=5), 0.75)
