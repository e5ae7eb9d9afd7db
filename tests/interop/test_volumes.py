"""OpenVDB and NumPy read the volumes that we write."""
import numpy as np
import pyopenvdb as vdb
from numpy.testing import assert_allclose, assert_array_equal

from harness import Case, lnst

# Across zero and across a 4096 boundary, so that the tree has several root nodes.
CORNER = (-9, 4085, -130)
SHAPE = (21, 30, 140)


def puffs(shape):
    values = np.random.default_rng(1).random(shape, np.float32)
    values[values < 0.3] = 0
    values[:9, :16, :20] = 0.5
    return values


def dense(grid, *channels):
    values = np.zeros(SHAPE + channels, np.float32)
    grid.copyToArray(values, ijk=CORNER)
    return values


class Vdb(Case):
    def setUp(self):
        super().setUp()
        self.density, self.velocity = vdb.FloatGrid(), vdb.Vec3SGrid()
        self.density.copyFromArray(puffs(SHAPE), ijk=CORNER)
        self.velocity.copyFromArray(puffs(SHAPE + (3,)), ijk=CORNER)
        self.density.name, self.velocity.name = "density", "vel"
        self.density.transform = self.velocity.transform = vdb.createLinearTransform(0.25)

    def copy(self, *others):
        vdb.write(str(self.folder / "in.0001.vdb"), [self.density, self.velocity, *others])
        lnst("smoke", self.folder, self.out)

    def read(self, kind, name):
        return vdb.read(str(self.out / f"{kind}_0001.vdb"), name)

    def test_density_is_exact_sparse_fog(self):
        self.copy()
        density = self.read("float", "density")
        assert_array_equal(dense(density), puffs(SHAPE))
        self.assertEqual(density.activeVoxelCount(), np.count_nonzero(puffs(SHAPE)))
        self.assertEqual(density.gridClass, vdb.GridClass.FOG_VOLUME)
        self.assertEqual((density["file_bbox_min"], density["file_bbox_max"]), density.evalActiveVoxelBoundingBox())

    def test_half_density_and_colour_are_rounded_as_numpy_rounds(self):
        self.copy()
        values = puffs(SHAPE)
        assert_array_equal(dense(self.read("half", "density")), values.astype(np.float16))
        colour = np.stack([values, 2 * values, (values > 0) / 2], -1)
        assert_array_equal(dense(self.read("half", "Cd"), 3), colour.astype(np.float16))

    def test_other_grids_and_instances_pass_through(self):
        instance = self.density.copy()
        instance.name = "again"
        instance.transform = vdb.createLinearTransform(3)
        self.copy(instance)
        assert_array_equal(dense(self.read("float", "vel"), 3), puffs(SHAPE + (3,)))
        assert_array_equal(dense(self.read("half", "again")), puffs(SHAPE))
        self.assertEqual(self.read("half", "again").transform.voxelSize(), (3, 3, 3))

    def test_a_rotated_stretched_transform_is_kept(self):
        matrix = [[0, 0.1, 0, 0], [-0.2, 0, 0, 0], [0, 0, 0.3, 0], [5, 6, 7, 1]]
        self.density.transform = vdb.createLinearTransform(matrix)
        self.copy()
        assert_allclose(self.read("float", "density").transform.indexToWorld((1, 2, 3)), (4.6, 6.1, 7.9))


class Sparse(Case):
    """Puffs along a diagonal whose bounds no memory holds, and one stray voxel."""
    STRAY = (-9000, 11, 20000)

    def trail(self, name, shift, factor, stray):
        grid = vdb.FloatGrid()
        grid.name = name
        for step in range(-3, 12):
            grid.copyFromArray(factor * puffs((21, 30, 25)), ijk=(401 * step, 399 * step, 405 * step))
        grid.getAccessor().setValueOn(self.STRAY, stray)
        grid.transform = vdb.createLinearTransform(0.25)
        grid.transform.translate((0.25 * shift, 0, 0))
        return grid

    def test_blocks_and_strays_come_back_on_the_indices_of_each_frame(self):
        for frame, shift in ((1, 0), (2, 3)):
            grids = [self.trail("density", shift, 1, 0.75), self.trail("temperature", shift, -3, 5)]
            vdb.write(str(self.folder / f"in.{frame}.vdb"), grids)
        self.assertGreater(min(map(int, lnst("sparse", self.folder, self.out).split())), 10)

        for frame, shift in ((1, 0), (2, 3)):
            for expected in (self.trail("density", shift, 2, 0.75), self.trail("temperature", shift, -3, 5)):
                written = vdb.read(str(self.out / f"sparse_{frame:04}.vdb"), expected.name)
                self.assertEqual(written.activeVoxelCount(), expected.activeVoxelCount())
                self.assertEqual(written["file_bbox_max"], expected.evalActiveVoxelBoundingBox()[1])
                assert_allclose(written.transform.indexToWorld((1, 2, 3)), expected.transform.indexToWorld((1, 2, 3)))
                values = written.getConstAccessor()
                for item in expected.citerOnValues():
                    self.assertEqual(values.probeValue(item.min), (item.value, True))


class Npz(Case):
    def test_arrays_keep_their_shape_and_values(self):
        for number, shape in enumerate([(12, 20, 30), (12, 20, 30, 1), (20, 30), (1, 12, 20, 30, 1)]):
            values = np.zeros(shape, np.float32)
            values.flat[200:500] = np.arange(300)
            np.save(self.folder / f"{'abcd'[number]}.npy", values)
            lnst("smoke", self.folder / f"{'abcd'[number]}.npy", self.out)
            assert_array_equal(np.load(self.out / "array_0001.npz")["x"], values, strict=True)
