"""Finds the camera and the lights that a render uses, and where they are at each frame."""
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy
from mathutils import Matrix

from .refusal import Refusal


@dataclass(frozen=True)
class Lens:
    """Half the picture's height: one unit ahead of a perspective camera, or anywhere for an orthographic one."""
    is_orthographic: bool
    half_height: float
    aspect: float


@dataclass(frozen=True)
class Lamp:
    kind: str
    colour: tuple[float, ...]
    energy: float
    spot_size: float
    spot_blend: float


@dataclass(frozen=True)
class Moment:
    """One frame. The matrices are those of the camera, of each lamp and of the fluid's object."""
    lens: Lens
    lamps: list[Lamp]
    poses: list[Matrix]
    fluid: Matrix


def sample(scene: Any, view_layer: Any, fluid: Any, frames: list[int]) -> list[Moment]:
    """Plays a scene that holds only these objects, so that the artist's frame stays and no cache is loaded."""
    cameras = [_camera_at(scene, frame) for frame in frames]
    lamps = sorted(set(_lamps_in(view_layer.layer_collection)), key=lambda lamp: str(lamp.name))
    stage, stand_ins = bpy.data.scenes.new("Lnst"), {}
    try:
        stage.render.fps, stage.render.fps_base = scene.render.fps, scene.render.fps_base
        for thing in {*cameras, *lamps, fluid}:
            stand_ins[thing] = _stand_in(thing)
            stage.collection.objects.link(stand_ins[thing])
        moments = []
        for frame, camera in zip(frames, cameras):
            stage.frame_set(frame)
            graph = stage.view_layers[0].depsgraph
            eye, body, *lights = (stand_ins[thing].evaluated_get(graph) for thing in (camera, fluid, *lamps))
            poses = [thing.matrix_world.copy() for thing in (eye, *lights)]
            lens = _lens(eye.data, scene)
            moments.append(Moment(lens, [_lamp(light.data) for light in lights], poses, body.matrix_world.copy()))
        return moments
    finally:
        bpy.data.batch_remove([stage, *stand_ins.values()])


def warnings(scene: Any, moments: list[Moment]) -> Iterator[str]:
    if any(moment.lens != moments[0].lens for moment in moments):
        yield "The lens changes, but the style is made for that of the first frame."
    if any(moment.lamps != moments[0].lamps for moment in moments):
        yield "A light's power, colour or cone changes, but the style is made for that of the first frame."
    if scene.camera and (scene.camera.data.shift_x or scene.camera.data.shift_y):
        yield "The style is made as if the camera had no shift."


def _stand_in(thing: Any) -> Any:
    """A copy that moves alike, even if the object is disabled in viewports, and that simulates nothing."""
    copy = thing.copy()
    copy.hide_viewport = False
    for modifier in copy.modifiers:
        modifier.show_viewport = False
    return copy


def _camera_at(scene: Any, frame: int) -> Any:
    cuts = sorted((marker for marker in scene.timeline_markers if marker.camera), key=lambda cut: int(cut.frame))
    passed = [cut for cut in cuts if cut.frame <= frame] or cuts[:1]
    camera = passed[-1].camera if passed else scene.camera
    if not camera or camera.type != "CAMERA":
        raise Refusal("The scene has no camera, and a style is made for a view. Add one with Add > Camera.")
    if camera.data.type not in ("PERSP", "ORTHO"):
        raise Refusal(f"'{camera.name}' is panoramic. Set its Type to Perspective while you stylize.")
    return camera


def _lamps_in(layer: Any) -> Iterator[Any]:
    if layer.exclude or layer.collection.hide_render:
        return
    yield from (thing for thing in layer.collection.objects if thing.type == "LIGHT" and not thing.hide_render)
    for child in layer.children:
        yield from _lamps_in(child)


def _lens(camera: Any, scene: Any) -> Lens:
    corners = camera.view_frame(scene=scene)
    width, height = (max(each[axis] for each in corners) - min(each[axis] for each in corners) for axis in (0, 1))
    is_orthographic = camera.type == "ORTHO"
    return Lens(is_orthographic, height / 2 / (1 if is_orthographic else -corners[0].z), width / height)


def _lamp(light: Any) -> Lamp:
    cone = (light.spot_size, light.spot_blend) if light.type == "SPOT" else (0, 0)
    return Lamp(light.type, tuple(light.color), max(light.energy, 0), *cone)
