"""Pillow plays the animations that we write, and agrees on what EXIF orientation means."""
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps, ImageSequence

from harness import Case, lnst


class Animation(Case):
    def test_frames_timing_and_alpha_survive(self):
        frames = np.random.default_rng(3).integers(0, 256, (3, 150, 200, 4), np.uint8)
        frames[0, ..., 3] = 255
        for number, frame in enumerate(frames):
            Image.fromarray(frame).save(self.folder / f"{number}.png")
        lnst("animate", self.out / "a.png", 25, *sorted(self.folder.glob("*.png")))
        with Image.open(self.out / "a.png") as animation:
            self.assertEqual((animation.info["duration"], animation.info["loop"]), (40, 0))
            assert_array_equal([np.array(frame) for frame in ImageSequence.Iterator(animation)], frames)

    def test_all_eight_orientations(self):
        y, x = np.mgrid[:32, :48]
        picture = Image.fromarray(np.stack([5 * x, 7 * y, 0 * x], -1).astype(np.uint8))
        for orientation in range(1, 9):
            exif = Image.Exif()
            exif[0x0112] = orientation
            picture.save(self.folder / "in.jpg", exif=exif, quality=95)
            lnst("animate", self.out / "a.png", 1, self.folder / "in.jpg")
            with Image.open(self.out / "a.png") as ours, Image.open(self.folder / "in.jpg") as theirs:
                assert_allclose(np.array(ours, float)[..., :3], np.array(ImageOps.exif_transpose(theirs)), atol=3)
