"""Gathers from the scene all that a run needs, as plain values that another thread may use."""
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import gltf, paths, settings, shading, source, stage, takes
from .refusal import Refusal

# Lnst would take a density of 0 as a request to choose one.
LEAST_DENSITY = 1e-6


@dataclass(frozen=True)
class Request:
    """`looks` has the settings for each look that suits the material, the best first."""
    input: Path
    style: Path
    folder: Path
    scene: str
    options: list[str]
    looks: dict[str, dict[str, object]]
    warnings: list[str]


def gather(context: Any, thing: Any, style: str, only_this_frame: bool) -> Request:
    scene = context.scene
    folder, fluid, picture = takes.folder_of(thing), source.read(thing), _picture(style)
    shown = _frames(scene, thing, fluid.timing, only_this_frame)
    moments = stage.sample(scene, context.view_layer, thing, list(shown.values()))
    spaces = [moment.fluid @ fluid.placement if fluid.follows else fluid.placement for moment in moments]
    rate = scene.render.fps / scene.render.fps_base
    shade = shading.read(thing, scene.world)

    options = ["--quality", thing.lnst.quality, "--threads", str(getattr(settings.preferences(), "threads", 0))]
    options += ["--frames", f"{min(shown)}-{max(shown)}"] if fluid.timing else []
    common = {
        "scale": thing.lnst.size,
        "strength": thing.lnst.strength,
        "spread": min(math.degrees(thing.lnst.spread), 180),
        "sky": min(max(shade.sky, 0), 1000),
        "scene.up": gltf.up_axis(spaces[0]),
        "scene.frameRate": rate,
        "scene.firstFrame": min(shown),
    }
    common |= {} if shade.albedo is None else {"albedo": min(max(shade.albedo, 0), 1)}
    common |= {} if fluid.from_bake else {"up": gltf.up_axis(spaces[0])}
    looks = {"surface": {}} if source.is_liquid(thing) else _volume_looks(thing, fluid, shade, spaces[0].median_scale)

    warnings = [*fluid.warnings, *shade.warnings, *stage.warnings(scene, moments)]
    scales = [abs(scale) for scale in spaces[0].to_scale()]
    if max(scales) > 1.1 * min(scales):
        warnings.append(f"'{thing.name}' is stretched, and the pattern will be stretched with it.")
    if others := [each.name for each in thing.modifiers if each.show_render and not _is_the_fluid(each)]:
        warnings.append(f"The result does not get these modifiers: {', '.join(others)}.")
    return Request(fluid.input, picture, folder, gltf.text(moments, spaces, rate), options,
                   {look: common | own for look, own in looks.items()}, warnings)


def _is_the_fluid(modifier: Any) -> bool:
    """Blender gives every liquid domain a particle system that shows its FLIP particles."""
    kind = modifier.particle_system.settings.type if modifier.type == "PARTICLE_SYSTEM" else modifier.type
    return kind in ("FLUID", "FLIP")


def _picture(style: str) -> Path:
    if not style:
        raise Refusal("There is no style yet. Choose a picture under Style.")
    picture = paths.absolute(style)
    if not picture.is_file():
        raise Refusal(f"There is no picture {picture}. Choose another under Style.")
    return picture


def _frames(scene: Any, thing: Any, timing: source.Timing | None, only_this_frame: bool) -> dict[int, int]:
    """For each of a run of files, the scene's frame whose camera it is styled for."""
    if timing is None:
        return {0: scene.frame_current}
    wanted = [scene.frame_current] if only_this_frame else range(scene.frame_start, scene.frame_end + 1)
    shown: dict[int, int] = {}

    # A held or looped file belongs to the frame at which it is played first.
    for frame in [frame for frame in wanted if frame >= timing.start] + list(wanted):
        if (file := timing.file_at(frame)) is not None:
            shown.setdefault(file, frame)
    if not shown:
        remedy = "Go to one of them" if only_this_frame else "Include them in the scene's frame range"
        end = timing.start + timing.duration - 1
        raise Refusal(f"'{thing.name}' has only frames {timing.start} to {end}. {remedy}.")
    return {file: shown.get(file, timing.frame_of(file)) for file in range(min(shown), max(shown) + 1)}


def _volume_looks(thing: Any, fluid: source.Source, shade: shading.Shading, unit: float) -> dict[str, dict[str, Any]]:
    """`unit` is the length in the world of one unit of the files."""
    if thing.type == "VOLUME" and thing.data.render.space == "OBJECT":
        unit = fluid.placement.median_scale
    lit = {"density": max(shade.density * unit, LEAST_DENSITY), "upscale": thing.lnst.upscale}
    lit |= {} if fluid.timing else {"load.single": "true"}
    if domain := source.domain_of(thing):
        lit |= {"export.ignition": domain.flame_ignition, "export.maxTemperature": domain.flame_max_temp}
    if not (flame := float(shade.emission.max())):
        return {"lit": lit}
    colour = {f"flames.{name}": float(part) / flame for name, part in zip(("red", "green", "blue"), shade.emission)}
    return {"fire": lit | colour | {"flame": flame * unit}, "lit": lit}
