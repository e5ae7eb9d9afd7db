"""The other side of Reading.cs: saves the scene's last frame as VDB, and prints NumPy's and pyopenvdb's times in ms.

usage: Reading.py SCENE VDB "[x, y, z, width, height, depth]"
"""
import json
import statistics
import sys
import timeit
from pathlib import Path

import numpy as np
import pyopenvdb as vdb

scene, path, box = Path(sys.argv[1]), sys.argv[2], json.loads(sys.argv[3])
name = max((scene / "d").glob("*.npz")).name


def array(folder):
    return np.load(scene / folder / name)["x"]


def dense(grid, *channels):
    vdb.read(path, grid).copyToArray(np.zeros((*box[3:], *channels), np.float32), ijk=box[:3])


def median(action):
    return 1000 * statistics.median(timeit.repeat(action, number=1, repeat=6)[1:])


density, velocity = vdb.FloatGrid(), vdb.Vec3SGrid()
density.copyFromArray(array("d").transpose(2, 1, 0).copy())
velocity.copyFromArray(array("v").transpose(2, 1, 0, 3).copy())
density.name, velocity.name, velocity.gridClass = "density", "velocity", vdb.GridClass.STAGGERED
vdb.write(path, [density, velocity])

print(json.dumps({
    "npz density": median(lambda: array("d")),
    "npz density and velocity": median(lambda: (array("d"), array("v"))),
    "VDB density": median(lambda: dense("density")),
    "VDB density and velocity": median(lambda: (dense("density"), dense("velocity", 3))),
}))
