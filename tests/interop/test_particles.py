"""meshio and msgpack read the particles that we write, and we read what meshio and Blosc write."""
import ctypes
import json
import struct

import meshio
import msgpack
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from harness import Case, info, lnst

COUNT = 5000
RANDOM = np.random.default_rng(2)
POSITIONS, VELOCITY, COLOUR = RANDOM.random((3, COUNT, 3), np.float32)
IDS = RANDOM.permutation(COUNT)
WIDE = IDS * 3_000_000_001 - 7


class Written(Case):
    def setUp(self):
        super().setUp()
        np.savez(self.folder / "in.npz", p=POSITIONS, v=VELOCITY, id=IDS, wide=WIDE, Cd=COLOUR)
        lnst("particles", self.folder / "in.npz", self.out)

    def assert_points_and_ids(self, mesh):
        data = {name: np.squeeze(values) for name, values in mesh.point_data.items()}
        assert_array_equal(mesh.points, POSITIONS)
        assert_array_equal(data["id"], IDS)
        assert_array_equal(data["wide_high"].astype(np.int64) << 32 | data["wide"].astype(np.uint32), WIDE)

    def test_meshio_reads_vtk(self):
        mesh = meshio.read(self.out / "points.vtk")
        self.assert_points_and_ids(mesh)
        assert_array_equal(mesh.point_data["v"], VELOCITY)
        assert_array_equal(mesh.cells_dict["vertex"].ravel(), np.arange(COUNT))

    def test_meshio_reads_ply(self):
        mesh = meshio.read(self.out / "points.ply")
        self.assert_points_and_ids(mesh)
        assert_array_equal(mesh.point_data["v_y"], VELOCITY[:, 1])
        assert_allclose(mesh.point_data["green"], 255 * COLOUR[:, 1], atol=0.501)

    def test_msgpack_reads_the_cache_as_documented(self):
        magic, version, count, positions, attributes = msgpack.unpackb((self.out / "points.lnstp").read_bytes())
        self.assertEqual((magic, version, count, positions), ("lnstp", 1, COUNT, POSITIONS.tobytes()))
        self.assertIn(["wide", "i64", 1, WIDE.tobytes()], attributes)


class Read(Case):
    def assert_summaries(self, files):
        for summary in info(*files):
            assert_allclose(summary["centroid"], POSITIONS.mean(0, np.float64), 1e-6, err_msg=summary["file"])
            self.assertEqual(summary["attribute_sums"]["id"], [IDS.sum()], summary["file"])

    def test_every_encoding_that_meshio_writes(self):
        data = {"id": IDS.astype(np.int32)}
        mesh = meshio.Mesh(POSITIONS, [("vertex", np.arange(COUNT, dtype=np.int32)[:, None])], data)
        for binary in (False, True):
            for version in ("4.2", "5.1"):
                meshio.vtk.write(self.folder / f"{version}{binary}.vtk", mesh, version, binary=binary)
            meshio.ply.write(self.folder / f"{binary}.ply", meshio.Mesh(POSITIONS, [], data), binary)
            for compression in (None, "zlib"):
                for header in ("UInt32", "UInt64"):
                    path = self.folder / f"{binary}{compression}{header}.vtu"
                    meshio.vtu.write(path, mesh, binary, compression, header)
        self.assert_summaries(self.folder.iterdir())

    def test_every_codec_that_blosc_has_in_a_sc_file(self):
        def attribute(name, storage, values):
            data = ["size", values.shape[1], "storage", storage, "tuples", values.tolist()]
            return [["type", "numeric", "name", name], ["values", data]]

        attributes = [attribute("P", "fpreal32", POSITIONS), attribute("id", "int32", IDS[:, None])]
        text = json.dumps(["pointcount", COUNT, "attributes", ["pointattributes", attributes]]).encode()
        blosc, size = ctypes.CDLL("libblosc.so.1"), ctypes.c_size_t
        for codec in ("blosclz", "lz4", "lz4hc", "zlib", "zstd"):
            for shuffle, width in ((0, 1), (1, 4), (1, 7)):
                chunk = ctypes.create_string_buffer(len(text) + 16)
                length = blosc.blosc_compress_ctx(
                    9, shuffle, size(width), size(len(text)), text, chunk, size(len(chunk)), codec.encode(),
                    size(1 << 16), 1)
                self.assertGreater(length, 0, codec)
                wrapped = b"scf1" + bytes(8) + chunk.raw[:length] + struct.pack(">3q", 1 << 20, len(text), 16) + b"1fcs"
                (self.folder / f"{codec}{width}.geo.sc").write_bytes(wrapped)
        self.assert_summaries(self.folder.iterdir())
