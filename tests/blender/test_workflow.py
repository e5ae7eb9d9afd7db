"""Running again, going back, stopping, and what must be left alone."""
import json
import os
import subprocess
import threading
import time
import tomllib
import zipfile
from pathlib import Path

import bpy
from numpy.testing import assert_allclose

import lnst_blender
from lnst_blender import session, shading
from shot import FIRST, LAST, Case, add_domain, add_material, add_node, difference, result_of, select


def state():
    scene = bpy.context.scene
    return (scene.frame_current, scene.frame_start, scene.frame_end, scene.camera.name, scene.render.use_motion_blur,
            scene.render.use_lock_interface, bpy.context.mode, bpy.context.object.name, len(bpy.data.scenes),
            sorted(each.name for each in bpy.context.selected_objects), bpy.data.cameras[0].users,
            list(scene.camera.keys()),
            sorted((file.name, file.stat().st_mtime_ns) for file in Path(bpy.path.abspath("//")).glob("cache*/*/*")))


class Workflow(Case):
    def test_a_second_run_updates_the_result_and_undo_and_load_take_bring_the_first_back(self):
        domain = self.baked()
        original = self.render()
        bpy.data.objects["Sun"].select_set(True)
        domain.lnst.strength, before, count = 0, state(), len(bpy.data.objects)
        bpy.ops.ed.undo_push()
        self.assertEqual(bpy.ops.lnst.preview("EXEC_DEFAULT", True, style=str(self.style)), {"FINISHED"})
        self.assertEqual(state(), before)
        plain, first = self.render(), result_of(domain).data.filepath
        kept = Path(bpy.path.abspath(first)).stat()

        select(result_of(domain))
        domain.lnst.strength, domain.lnst.size, domain.lnst.spread, domain.lnst.upscale = 1, 0.8, 0.5, 2
        bpy.ops.lnst.preview("EXEC_DEFAULT", True)

        self.assertEqual((len(bpy.data.objects), bpy.context.object), (count + 1, result_of(domain)))
        self.assertEqual(result_of(domain).lnst.summary, f"take_002, only frame {LAST}")
        asked = (("style", "scale"), ("views", "spread"), ("finer", "factor"))
        assert_allclose([self.parameters(f"stylize/{node}")[name] for node, name in asked], (0.8, 28.648, 2), 1e-4)
        self.assertEqual(Path(bpy.path.abspath(first)).stat().st_mtime_ns, kept.st_mtime_ns)
        styled = self.render()
        self.assertGreater(difference(plain, styled), 0.1)

        for step, expected in ((bpy.ops.ed.undo, plain), (bpy.ops.ed.undo, original), (bpy.ops.ed.redo, plain)):
            step()
            assert_allclose(self.render(), expected, atol=1e-3)
        bpy.ops.lnst.load(directory=str(self.takes()[1]))
        assert_allclose(self.render(), styled, atol=1e-3)
        bpy.ops.lnst.restore()
        assert_allclose(self.render(), original, atol=1e-3)
        bpy.ops.lnst.show_result()
        assert_allclose(self.render(), styled, atol=1e-3)

    def test_cancel_ends_lnst_and_leaves_no_trace(self):
        domain = self.baked()
        domain.lnst.quality, domain.lnst.upscale = "final", 4
        count, pressed = len(bpy.data.objects), []

        def press():
            while not (session.is_busy() and "%" in session.latest.job.status):
                time.sleep(0.05)
            pressed.append(session.latest.job.status)
            bpy.types.LNST_OT_cancel.execute(None, None)

        threading.Thread(target=press, daemon=True).start()
        self.stylize()

        self.assertRegex(pressed[0], r"^\d+%, 0 of 6 frames")
        self.assertIn("Cancelled", session.latest.messages[0][1])
        self.assertEqual((self.takes(), len(bpy.data.objects), domain.hide_render), ([], count, False))
        self.assertEqual(Path(f"/proc/self/task/{os.getpid()}/children").read_text(), "")

    def test_the_editor_gets_the_panels_settings_and_its_result_can_be_loaded(self):
        domain = self.baked()
        domain.lnst.size, bpy.context.scene.frame_start = 2, LAST
        with self.assertRaisesRegex(RuntimeError, "The editor cannot open a window: DISPLAY is not set"):
            self.stylize(bpy.ops.lnst.edit)

        [take] = self.takes()
        subprocess.run(["lnst", "run", take / "graph.lnst", "--threads", "1"], check=True, capture_output=True)
        bpy.ops.lnst.load(directory=str(take))

        self.assertEqual((self.parameters("stylize/style")["scale"], self.parameters("shader")["density"]), (2, 6))
        self.assertEqual(json.loads((take / "run.json").read_text())["setup"]["quality"], "draft")
        self.assertEqual([self.render(frame).any() for frame in (FIRST, LAST)], [False, True])

    def test_lnst_accepts_both_ends_of_each_slider(self):
        domain = self.baked("BOTH")
        add_material(domain, Blackbody_Intensity=1)
        for extreme in (-1000, 1000):
            for name in ("size", "strength", "spread", "upscale"):
                setattr(domain.lnst, name, extreme)
            with self.assertRaisesRegex(RuntimeError, "DISPLAY is not set"):
                self.stylize(bpy.ops.lnst.edit)

    def test_a_density_is_followed_through_links_and_groups_and_a_guess_is_named(self):
        domain = add_domain()
        material, shader = add_material(domain)
        group = bpy.data.node_groups.new("Gain", "ShaderNodeTree")
        group.inputs.new("NodeSocketFloat", "Grid")
        group.outputs.new("NodeSocketFloat", "Density")
        start, gain, end = map(group.nodes.new, ("NodeGroupInput", "ShaderNodeMath", "NodeGroupOutput"))
        gain.operation, gain.inputs[1].default_value = "MULTIPLY", 14
        group.links.new(start.outputs[0], gain.inputs[0])
        group.links.new(gain.outputs[0], end.inputs[0])
        node, links = add_node(material, "ShaderNodeGroup"), material.node_tree.links
        node.node_tree = group
        links.new(node.outputs[0], shader.inputs["Density"])

        links.new(add_node(material, "ShaderNodeVolumeInfo").outputs["Density"], node.inputs[0])
        read = shading.read(domain, None)
        self.assertEqual((round(read.density, 4), read.warnings), (14, []))

        links.new(add_node(material, "ShaderNodeTexNoise").outputs["Fac"], node.inputs[0])
        read = shading.read(domain, None)
        self.assertAlmostEqual(read.density, 7)
        self.assertIn("Noise Texture", read.warnings[0])

    def test_the_zip_is_an_extension_too_and_has_lnsts_version(self):
        with zipfile.ZipFile("addon.zip") as archive:
            manifest = tomllib.loads(archive.read("lnst_blender/blender_manifest.toml").decode())
        version = subprocess.run(["lnst", "--version"], capture_output=True, text=True).stdout.split("+")[0].strip()
        self.assertEqual((manifest["version"], ".".join(map(str, lnst_blender.bl_info["version"]))), (version, version))
        for text in (manifest["tagline"], *manifest["permissions"].values()):
            self.assertRegex(text, r"^.{1,63}\w$", "Blender allows 64 letters, and no full stop")

    def test_it_can_be_disabled_and_enabled_again(self):
        lnst_blender.unregister()
        self.assertFalse(hasattr(bpy.types.Object, "lnst") or session._abandon in bpy.app.handlers.load_pre)
        lnst_blender.register()
        self.assertEqual(add_domain().lnst.strength, 1)
