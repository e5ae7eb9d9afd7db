"""A liquid's meshes must play, and blur, in a Blender that runs no script."""
import bmesh
import bpy
import numpy as np
from mathutils import Vector
from numpy.testing import assert_allclose

from lnst_blender import session
from shot import CENTRE, FIRST, LAST, Case, add_domain, centroid, result_of, variance


class Liquid(Case):
    def test_a_style_alone_gives_lnsts_mesh_in_each_frame_with_the_domains_material(self):
        domain = self.baked("LIQUID", use_mesh=True)
        bpy.context.scene.frame_start = LAST - 1
        original = self.render()

        self.stylize()

        result = result_of(domain)
        self.assertEqual(self.parameters("shader")["albedo"], 0.6)
        assert_allclose(centroid(self.render()), centroid(original), atol=1.5)
        for frame in (LAST - 1, LAST):
            bpy.context.scene.frame_set(frame)
            bpy.ops.import_mesh.ply(filepath=str(self.takes()[0] / f"meshes/liquid_{frame}.ply"))
            played, imported = result.evaluated_get(bpy.context.evaluated_depsgraph_get()), bpy.context.object
            self.assertGreater(len(imported.data.polygons), 100)
            assert_allclose(*([[thing.matrix_world @ thing.data.vertices[at].co for at in face.vertices]
                               for face in thing.data.polygons] for thing in (played, imported)), atol=1e-5)
            self.assertEqual(len(played.data.vertices), len(imported.data.vertices))
            self.assertTrue(all(face.use_smooth for face in played.data.polygons))
            self.assertEqual([each.original for each in played.data.materials], domain.data.materials[:])

    def pool(self, **settings):
        """How far below the domain's centre the result reaches, and the volume that it encloses."""
        domain = add_domain("LIQUID", resolution_max=16, cache_frame_end=FIRST + 1, **settings)
        water = bpy.data.objects["Sphere"]
        water.location, water.scale = CENTRE - Vector((0, 0, 4.6)), (15, 15, 15)
        self.bake()
        bpy.context.scene.frame_set(FIRST + 1)
        self.preview_unchanged(domain)
        self.assertEqual([text for _, text in session.latest.messages if "modifiers" in text], [])
        played = result_of(domain).evaluated_get(bpy.context.evaluated_depsgraph_get())
        depth = CENTRE.z - min((played.matrix_world @ vertex.co).z for vertex in played.data.vertices)
        solid = bmesh.new()
        solid.from_mesh(played.data)
        solid.transform(played.matrix_world)
        return depth, solid.calc_volume()

    def test_a_deep_pool_with_particles_all_through_it_reaches_the_floor(self):
        self.assert_whole(*self.pool(particle_band_width=16))

    def test_a_deep_pool_with_particles_only_near_its_surface_is_filled(self):
        self.assert_whole(*self.pool())

    def test_so_is_one_in_a_uni_cache(self):
        self.assert_whole(*self.pool(cache_data_format="UNI"))

    def assert_whole(self, depth, volume):
        """The figures are those of a bake that has particles all through the liquid."""
        self.assertAlmostEqual(depth, 0.93, delta=0.03)
        self.assertAlmostEqual(volume, 5.21, delta=0.15)

    def test_a_hastened_drop_falls_and_blurs_on_a_farm(self):
        domain = self.baked("LIQUID", time_scale=1.5, cache_data_format="UNI")
        scene = bpy.context.scene
        scene.frame_start, domain.lnst.strength = LAST - 2, 0
        self.stylize()
        scene.cycles.samples = 64
        sharp = [self.render(frame) for frame in range(LAST - 2, LAST + 1)]
        scene.render.use_motion_blur, scene.render.motion_blur_shutter = True, 2
        scene.frame_start, scene.frame_end = LAST - 3, LAST + 1

        frames = self.render_on_farm()

        self.assertEqual([frames[frame].any() for frame in range(LAST - 3, LAST + 2)], [0, 1, 1, 1, 0])
        assert_allclose([centroid(frames[LAST - 2 + at]) for at in range(3)], list(map(centroid, sharp)), atol=0.3)
        # The shutter is open from the frame before to the frame after. A streak of length L adds L^2 / 12.
        fall = centroid(sharp[0])[0] - centroid(sharp[2])[0]
        self.assertGreater(fall, 3)
        assert_allclose(np.sqrt(12 * (variance(frames[LAST - 1]) - variance(sharp[1]))[0]), fall, rtol=0.2)
