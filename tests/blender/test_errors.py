"""Each mistake gets one message with its remedy, and changes nothing."""
import os
import shutil
from unittest import mock

import bpy

from shot import FIRST, LAST, Case, add_domain, select


class Errors(Case):
    def assert_refused(self, pattern, operator=bpy.ops.lnst.stylize, style=None):
        before = [(each.name, each.hide_render) for each in bpy.data.objects]
        with self.assertRaisesRegex(RuntimeError, pattern) as refusal:
            operator(style=str(self.style) if style is None else style)
        self.assertEqual(len(str(refusal.exception).splitlines()), 1, refusal.exception)
        self.assertEqual([(each.name, each.hide_render) for each in bpy.data.objects], before)
        self.assertEqual(self.takes(), [])

    def choose_program(self, path):
        preferences = bpy.context.preferences.addons["lnst_blender"].preferences
        preferences.program = str(path)
        self.addCleanup(setattr, preferences, "program", "")

    def test_no_fluid_is_selected(self):
        self.assert_refused("Select a fluid domain or a volume object")

    def test_an_unsaved_file(self):
        bpy.ops.wm.read_homefile(use_empty=True)
        add_domain(cache_directory=str(self.folder / "cache"))
        self.assert_refused("not been saved.*File > Save")

    def test_an_unbaked_domain(self):
        for kind in ("ALL", "MODULAR", "REPLAY"):
            add_domain(name=kind, cache_type=kind)
            bpy.context.scene.frame_set(FIRST)
            self.assert_refused(f"'{kind}' is not baked.*Bake All")

    def test_a_cache_that_cannot_be_read(self):
        self.baked()
        cache = self.folder / "cache_fluid_Domain"
        for file in list(cache.glob("data/*")):
            file.rename(file.with_suffix(".raw"))
        self.assert_refused(r"cannot read the \.raw files.*OpenVDB and bake again")
        for file in list(cache.glob("data/*")):
            file.rename(file.with_suffix(".vdb"))
        shutil.rmtree(cache / "config")
        self.assert_refused("lost its folder.*config.*bake again")

    def test_a_volume_without_a_readable_file(self):
        bpy.ops.object.volume_add()
        self.assert_refused("has no OpenVDB file")
        bpy.context.object.data.filepath = "//cloud.vdb"
        self.assert_refused(r"is missing: .*cloud\.vdb.*Find Missing Files")
        (self.folder / "cloud.vdb").write_bytes(b"NanoVDB0" + bytes(100))
        self.assert_refused(r"cloud\.vdb.*NanoVDB.*[Cc]onvert")

    def test_a_missing_or_old_lnst(self):
        self.baked()
        with mock.patch.dict(os.environ, PATH=str(self.folder)):
            self.assert_refused("not on the PATH. Install Lnst, and choose .* Preferences")
        program = self.folder / "lnst"
        self.choose_program(program)
        self.assert_refused("lnst is not a program. Install Lnst")
        program.write_text("#!/bin/sh\necho 0.1.0+0c03476\n")
        program.chmod(0o755)
        self.assert_refused(r"is Lnst 0\.1\.0, which is too old. Install 0\.2\.0 or later")
        self.choose_program(program.rename(self.folder / "lnst.cmd"))
        self.assert_refused("is a batch file")

    def test_the_style_the_frames_and_the_camera(self):
        domain = self.baked()
        scene = bpy.context.scene
        self.assert_refused("no style yet", style="")
        self.assert_refused(r"no picture .*absent\.png", style="//absent.png")
        self.assert_refused(r"shot\.blend", style="//shot.blend")
        scene.frame_set(LAST + 1)
        self.assert_refused("has only frames 1001 to 1006. Go to one", bpy.ops.lnst.preview)
        scene.camera.rotation_euler.z = 3
        self.assert_refused("The camera misses the fluid")
        bpy.data.objects.remove(scene.camera)
        select(domain)
        self.assert_refused("no camera.*Add > Camera")
