"""The fluid to stylize: its files, the frames at which the scene shows them, and their place in the world."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

from . import bake, paths, vdb
from .refusal import Refusal


@dataclass(frozen=True)
class Timing:
    """As for Blender's volume sequences: the scene's frame `start` shows the file `offset` + 1."""
    start: int
    duration: int
    offset: int
    mode: str = "CLIP"

    def file_at(self, frame: int) -> int | None:
        step = frame - self.start
        if self.duration < 1 or self.mode == "CLIP" and not 0 <= step < self.duration:
            return None
        if self.mode == "REPEAT":
            step %= self.duration
        elif self.mode == "PING_PONG":
            period = max(2 * self.duration - 2, 1)
            step = min(step % period, -step % period)
        return self.offset + 1 + min(max(step, 0), self.duration - 1)

    def frame_of(self, file: int) -> int:
        return self.start + file - self.offset - 1


@dataclass(frozen=True)
class Source:
    """Lnst works in the space of the files. `placement` leads from there to the object if `follows`, else to the world.

    A still has no timing. `from_bake` says that Lnst reads the files as a Blender cache, and rewrites their velocity.
    """
    input: Path
    timing: Timing | None
    placement: Matrix
    follows: bool = True
    from_bake: bool = False
    has_noise: bool = False
    warnings: tuple[str, ...] = ()


def domain_of(thing: Any) -> Any:
    """The object's domain settings, or None."""
    fluids = (each for each in thing.modifiers if each.type == "FLUID" and each.fluid_type == "DOMAIN")
    return next((fluid.domain_settings for fluid in fluids), None)


def is_liquid(thing: Any) -> bool:
    return getattr(domain_of(thing), "domain_type", None) == "LIQUID"


def made_from(thing: Any) -> Any:
    """A result's source, or None. Merely reading the property would add it to every object that is asked."""
    return thing.lnst_source if thing.is_property_set("lnst_source") else None


def selected(context: Any) -> Any:
    """The active domain or volume, or the one that the active result was made from. None if there is neither."""
    thing = context.view_layer.objects.active
    if thing and (original := made_from(thing)) and original in context.scene.objects.values():
        thing = original
    return thing if thing and (thing.type == "VOLUME" or domain_of(thing)) else None


def read(thing: Any) -> Source:
    if thing.library:
        raise Refusal(f"'{thing.name}' is linked from another file. Stylize it there, or make it local.")
    return _of_volume(thing) if thing.type == "VOLUME" else _of_domain(thing)


def _of_domain(thing: Any) -> Source:
    domain = domain_of(thing)
    cache = paths.absolute(domain.cache_directory)
    frames = _baked_frames(thing.name, domain, cache)
    warnings = []
    if frames[-1] < domain.cache_frame_end:
        warnings.append(f"'{thing.name}' is baked only up to frame {frames[-1]} of {domain.cache_frame_end}.")
    wants_noise = domain.domain_type == "GAS" and domain.use_noise
    has_noise = wants_noise and set(frames) <= set(paths.numbered(cache / "noise"))
    if wants_noise and not has_noise:
        warnings.append(f"The noise of '{thing.name}' is not baked for every frame, so it is left out.")

    delay = 0 if domain.cache_type == "REPLAY" else domain.cache_frame_offset
    timing = Timing(frames[0] + delay, frames[-1] - frames[0] + 1, frames[0] - 1)
    placement, follows = _placement(thing, bake.places(cache))
    folder = cache / ("noise" if has_noise else "data")
    return Source(folder, timing, placement, follows, True, has_noise, tuple(warnings))


def _baked_frames(name: str, domain: Any, cache: Path) -> list[int]:
    if domain.is_cache_baking_any:
        raise Refusal(f"'{name}' is still baking. Wait for the bake to end.")
    files = paths.numbered(cache / "data")
    wanted = range(domain.cache_frame_start, domain.cache_frame_end + 1)
    frames = [frame for frame in files if frame in wanted]

    # A Replay cache gets its first frame merely by being looked at.
    if not frames or domain.cache_type == "REPLAY" and len(frames) == 1 < len(wanted):
        raise Refusal(f"'{name}' is not baked. Under Physics > Fluid > Cache, set Type to All and press Bake All.")
    if files[frames[0]].suffix not in (".vdb", ".uni"):
        raise Refusal(f"Lnst cannot read the {files[frames[0]].suffix} files of '{name}'. "
                      "Under Physics > Fluid > Cache, set the volumes' format to OpenVDB and bake again.")
    if not paths.numbered(cache / "config"):
        raise Refusal(f"The cache of '{name}' has lost its folder {cache / 'config'}. Put it back, or bake again.")
    return frames


def _placement(thing: Any, places: list[bake.Place]) -> tuple[Matrix, bool]:
    """Where Blender draws the fluid, if the domain has been moved since the bake."""
    domain, baked = domain_of(thing), places[0].of_object
    if any(place.of_object != baked for place in places):
        return Matrix(), False
    if domain.domain_type == "GAS" and domain.use_adaptive_domain:
        # Adaptive smoke turns and grows with its domain, but does not travel with it.
        # An object that is hidden in viewports has an outdated matrix_world.
        now = (thing.matrix_world if thing.parent or thing.constraints else thing.matrix_basis).copy()
        now.translation = baked.translation
        return now @ baked.inverted_safe(), False
    return baked.inverted_safe(), True


def _of_volume(thing: Any) -> Source:
    volume = thing.data
    if not volume.filepath or volume.packed_file:
        raise Refusal(f"'{thing.name}' has no OpenVDB file on disk. Give it one in its Data properties, or unpack it.")
    file = paths.absolute(bpy.path.abspath(volume.filepath, library=volume.library))
    if not file.is_file():
        raise Refusal(f"The file of '{thing.name}' is missing: {file}. Use File > External Data > Find Missing Files.")
    placement = _placement_in_cache(thing, file)
    pattern, timing = file, None
    if volume.is_sequence and (parts := paths.NUMBERED.fullmatch(file.name)):
        pattern = file.with_name(parts[1] + "#" * len(parts[2]) + parts[3])
        timing = Timing(volume.frame_start, volume.frame_duration, volume.frame_offset, volume.sequence_mode)
    return Source(pattern, timing, placement or Matrix(), from_bake=placement is not None)


def _placement_in_cache(thing: Any, file: Path) -> Matrix | None:
    """Lnst puts the files of a domain's cache where the domain was, while a volume object shows them at its origin."""
    places = bake.places(file.parents[1]) if file.parent.name.lower() in ("data", "noise") else []
    if not places:
        return None
    if file.parent.name.lower() == "noise" or any(place != places[0] for place in places):
        raise Refusal(f"'{thing.name}' shows the cache of a noisy, adaptive or moving domain. "
                      "Select the domain itself, or copy the files out of the cache's folder.")
    return vdb.voxels_to_object(file) @ places[0].of_voxels.inverted_safe()
