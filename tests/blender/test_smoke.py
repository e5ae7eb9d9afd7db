"""With no strength, a result must render as its domain does. With some, it must differ."""
import bpy
import numpy as np
import pyopenvdb as vdb
from mathutils import Vector
from numpy.testing import assert_allclose

from shot import (FIRST, LAST, PIXELS, WIDTH, Case, add_domain, add_material, add_node, centroid, difference, result_of,
                  select, settings_of, variance)


class Smoke(Case):
    def assert_preview_is_alike(self, domain):
        original = self.render()
        self.preview_unchanged(domain)
        self.assertTrue(domain.hide_render)
        self.assert_alike(original, self.render())

    def test_a_style_alone_gives_a_sequence_that_a_farm_renders_from_another_folder(self):
        domain = self.baked(cache_frame_end=FIRST + 3)
        domain.property_unset("lnst")
        scene = bpy.context.scene
        scene.frame_start = FIRST + 1
        original = self.render(FIRST + 3)

        self.stylize()

        self.assertEqual(result_of(domain).data.materials[:], domain.data.materials[:])
        self.assertEqual(domain.lnst.style, "//cells ü.png")
        self.assertEqual((self.parameters("shader")["density"], self.parameters("shader")["albedo"]), (6, 0.7))
        styled = self.render()
        self.assertGreater(difference(original[..., :3], styled[..., :3]), 0.15)
        assert_allclose(centroid(styled), centroid(original), atol=1.5)
        grids = result_of(domain).evaluated_get(bpy.context.evaluated_depsgraph_get()).data.grids
        self.assertTrue(grids.load())
        self.assertEqual(grids[grids.active_index].name, "density", "the viewport draws this one")
        scene.frame_start = FIRST
        frames = self.render_on_farm()
        self.assertEqual([frames[frame].any() for frame in range(FIRST, LAST + 1)], [0, 1, 1, 1, 0, 0])
        assert_allclose(frames[FIRST + 3], styled, atol=1e-3)

        bpy.ops.wm.revert_mainfile()
        select(bpy.data.objects["Domain Stylized"])
        bpy.ops.lnst.restore()
        assert_allclose(self.render(FIRST + 3), original, atol=1e-3)

    def test_a_turned_and_scaled_uni_domain_that_was_moved_after_a_modular_bake_with_a_frame_offset(self):
        domain = add_domain(cache_type="MODULAR", cache_data_format="UNI")
        domain.rotation_euler, domain.scale = (0.3, 0.2, 0.7), (1.2, 0.9, 1.1)
        self.bake(bpy.ops.fluid.bake_data)
        domain.location += Vector((0.3, 0, 0.2))
        domain.rotation_euler.y, domain.scale = 0.6, domain.scale * 1.2
        settings_of(domain).cache_frame_offset = 2
        bpy.context.scene.frame_set(FIRST + 4)
        self.assert_preview_is_alike(domain)

    def test_an_adaptive_domain_that_was_moved_after_the_bake(self):
        domain = self.baked(use_adaptive_domain=True)
        domain.location += Vector((0.3, 0, 0.2))
        domain.rotation_euler.y = 0.6
        self.assert_preview_is_alike(domain)

    def test_a_domain_that_moves_while_its_replay_cache_is_played(self):
        domain = add_domain(cache_type="REPLAY")
        domain.keyframe_insert("location", frame=FIRST)
        domain.location += Vector((0.37, -0.21, 0))
        domain.keyframe_insert("location", frame=LAST)
        for frame in range(FIRST, LAST + 1):
            bpy.context.scene.frame_set(frame)
        self.assert_preview_is_alike(domain)

    def test_quick_smokes_fire_with_noise_glows_as_its_domain_does_and_takes_a_style(self):
        domain = self.baked("BOTH", use_noise=True, flame_max_temp=2.5)
        material, shader = add_material(domain, Density=5, Blackbody_Intensity=1)
        self.assert_preview_is_alike(domain)
        self.assertEqual(shader.inputs["Temperature Attribute"].default_value, "temperature")
        plain = self.render()

        domain.lnst.strength = 1
        self.stylize(bpy.ops.lnst.preview)

        self.assertGreater(self.parameters("flames")["flame"], 0.5)
        self.assertGreater(difference(plain[..., :3], self.render()[..., :3]), 0.15)
        self.assertEqual(sorted(each.name for each in bpy.data.materials if "Stylized" in each.name),
                         [f"{material.name} Stylized"])

    def test_a_fire_whose_light_comes_from_volume_info_and_attributes(self):
        domain = self.baked("FIRE", use_noise=True)
        material, shader = add_material(domain, Density=3, Emission_Color=(1, 0.5, 0.25, 1))
        info, heat = add_node(material, "ShaderNodeVolumeInfo"), add_node(material, "ShaderNodeAttribute")
        heat.attribute_name = "temperature"
        product = add_node(material, "ShaderNodeMath", Value=info.outputs["Flame"])
        product.operation = "MULTIPLY"
        material.node_tree.links.new(heat.outputs["Fac"], product.inputs[1])
        material.node_tree.links.new(product.outputs[0], shader.inputs["Emission Strength"])

        self.assert_preview_is_alike(domain)

        flames = self.parameters("flames")
        assert_allclose([flames["red"], flames["green"], flames["blue"]], (1, 0.5, 0.25), rtol=1e-4)
        self.assertTrue(1.5 < flames["flame"] < 3, flames)

    def test_motion_blur_is_as_long_as_the_smoke_moves_while_the_shutter_is_open(self):
        scene = bpy.context.scene
        scene.render.fps, scene.cycles.samples = 30, 16
        domain = self.baked()

        # A faint ball that rises by 12 voxels a frame. The cache's unit of time is 0.4 seconds.
        file = str(self.folder / f"cache_fluid_Domain/data/fluid_data_{LAST}.vdb")
        ball, wind = vdb.read(file, "density"), vdb.read(file, "velocity")
        ball.copyFromArray((np.linalg.norm(np.indices((24, 24, 24)) - 11.5, axis=0) < 3).astype("f") / 20)
        wind.copyFromArray(np.tile(np.float32([0, 0, 12 * 30 * 0.4]), (24, 24, 24, 1)))
        vdb.write(file, [ball, wind])
        self.preview_unchanged(domain)
        scene.render.use_motion_blur, scene.render.motion_blur_shutter = True, 0.75

        # An even streak of length L adds L^2 / 12 to the variance.
        along, across = variance(self.render())
        assert_allclose(np.sqrt(12 * (along - across)), 12 * 0.75 * 2 / 24 * PIXELS / WIDTH, rtol=0.1)

    def test_two_domains_keep_their_own_results(self):
        first = self.baked()
        second = add_domain(name="Other", resolution_max=16)
        second.data.materials.clear()
        self.bake()
        for domain in (first, second):
            self.preview_unchanged(domain)
        self.assertNotEqual(result_of(first).data.filepath, result_of(second).data.filepath)
        self.assertEqual(self.parameters("shader")["density"], 5)

        select(result_of(first))
        bpy.ops.lnst.restore()

        self.assertEqual([each.hide_render for each in (first, result_of(first), second, result_of(second))],
                         [False, True, True, False])
        first.hide_render = True
        self.assertGreater(np.sum(self.render()[..., 3]), 50, "a domain with no material gets Quick Smoke's")
