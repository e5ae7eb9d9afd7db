"""Volume objects, and the camera and lights that Lnst is told of."""
import math

import bpy
import numpy as np
import pyopenvdb as vdb
from mathutils import Vector
from numpy.testing import assert_allclose

from lnst_blender.source import Timing
from shot import CENTRE, FIRST, LAST, PIXELS, Case, add_material, centroid, pixels, result_of, select


class Volume(Case):
    def add_volume(self, is_sequence=True):
        """Files 7 to 9 of a lopsided cloud with Y up that drifts along X, stood upright and scaled by a half."""
        at = np.stack(np.indices((40, 40, 40)), -1)
        for frame in (7, 8, 9):
            puffs = np.array([(14, 12, 20), (20, 26, 20), (24, 12, 14)]) + (3 * (frame - 8), 0, 0)
            density = vdb.FloatGrid()
            density.copyFromArray(np.max([2 - np.linalg.norm(at - puff, axis=-1) / 4 for puff in puffs], 0)
                                  .clip(0, 1).astype("f"), ijk=(-20, -20, -20))
            density.name, density.transform = "density", vdb.createLinearTransform(0.1)
            vdb.write(str(self.folder / f"cloud.{frame:03}.vdb"), [density])
        bpy.ops.object.volume_add(location=CENTRE, rotation=(math.pi / 2, 0, 0.5))
        thing = bpy.context.object
        thing.scale, thing.lnst.quality = (0.5, 0.5, 0.5), "draft"
        volume = thing.data
        volume.filepath, volume.is_sequence = "//cloud.008.vdb", is_sequence
        volume.frame_start, volume.frame_duration, volume.frame_offset = FIRST + 1, 3, 6
        add_material(thing, Density=3, Color=(0.8, 0.8, 0.8, 1))
        return thing

    def assert_lnst_saw(self, render, file):
        """Lnst's own picture of the input is the left half of its preview."""
        preview = pixels(self.takes()[-1] / f"preview/frame_{file:04}.png")
        side = len(preview)
        seen = preview[:, :side, :3].mean(2)
        seen = np.where(seen > 0.04045, ((seen + 0.055) / 1.055) ** 2.4, seen / 12.92)
        lit = render[..., :3].mean(2)
        places = [(centroid(np.dstack([light] * 4)) + 0.5) / len(light) for light in (seen, lit)]
        assert_allclose(*places, atol=1.5 / PIXELS)
        assert_allclose(seen.mean(), lit.mean(), rtol=0.15)

    def test_a_sequence_with_an_offset_under_a_tracking_camera_and_an_area_light(self):
        thing = self.add_volume()
        scene = bpy.context.scene
        camera, lamp = scene.camera, bpy.data.objects["Sun"]
        camera.data.type, camera.data.lens = "PERSP", 100
        camera.keyframe_insert("location", frame=FIRST + 1)
        camera.location += Vector((7, 3, 3))
        camera.keyframe_insert("location", frame=FIRST + 3)
        lamp.data.type, lamp.location = "AREA", CENTRE + Vector((3, -2, 3))
        lamp.data.energy = 400
        for each in (camera, lamp):
            each.constraints.new("TRACK_TO").target = thing
        bpy.ops.object.light_add(type="SUN")
        bpy.context.object.hide_render, bpy.context.object.data.energy = True, 50
        originals = [self.render(frame) for frame in range(FIRST, LAST)]
        select(thing)
        thing.lnst.strength = 0

        self.stylize()

        results = [self.render(frame) for frame in range(FIRST, LAST)]
        self.assertEqual([result.any() for result in results], [0, 1, 1, 1, 0])
        for step in (1, 2, 3):
            self.assert_alike(originals[step], results[step], error=0.03)
            self.assert_lnst_saw(originals[step], file=6 + step)

    def test_a_still_among_numbered_files_with_its_density_in_world_space_and_under_the_sky(self):
        thing = self.add_volume(is_sequence=False)
        thing.data.render.space = "WORLD"
        bpy.data.objects.remove(bpy.data.objects["Sun"])
        world = bpy.context.scene.world = bpy.data.worlds.new("Sky")
        world.use_nodes = True
        world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.25, 0.25, 0.25, 1)
        world.node_tree.nodes["Background"].inputs["Strength"].default_value = 2
        original = self.render()
        thing.lnst.strength = 0

        self.stylize()

        self.assertEqual((self.parameters("shader")["density"], self.parameters("shader")["sky"]), (1.5, 0.5))
        self.assertEqual(len(list(self.takes()[0].glob("volumes/*"))), 1)
        self.assert_alike(original, self.render(LAST + 50), error=0.03)

    def test_files_imported_from_a_domains_cache_stay_where_the_object_shows_them(self):
        domain = self.baked()
        domain.hide_render = True
        bpy.ops.object.volume_import(filepath=str(self.folder / f"cache_fluid_Domain/data/fluid_data_{LAST}.vdb"),
                                     use_sequence_detection=False, location=CENTRE - Vector((0.8, 1, 0.7)))
        thing = bpy.context.object
        thing.lnst.quality = "draft"
        add_material(thing, Density=6)
        original = self.render()

        self.preview_unchanged(thing)

        self.assert_alike(original, self.render())
        self.assertEqual(result_of(thing).data.velocity_scale, 24)

    def test_every_mode_of_a_sequence_picks_the_file_that_blender_does(self):
        thing = self.add_volume()
        for mode in ("CLIP", "EXTEND", "REPEAT", "PING_PONG"):
            thing.data.sequence_mode = mode
            for frame in range(FIRST - 6, FIRST + 10):
                bpy.context.scene.frame_set(frame)
                shown = thing.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.grids.frame
                self.assertEqual(Timing(FIRST + 1, 3, 6, mode).file_at(frame), shown if shown < 10 else None)
