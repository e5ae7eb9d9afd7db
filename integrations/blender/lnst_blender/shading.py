"""Reads the few numbers that Lnst needs from a material and from the world."""
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import source
from .sockets import Colour, Reader, grey

# As Cycles has it: the light of a black body is this times T^4, in a colour of luminance 1, here that of 3000 K.
STEFAN_BOLTZMANN = 5.670373e-14 / math.pi
GLOW = np.array((1.77, 0.84, 0.27))

# A flame may be brightest below its peak, as under a colour ramp, so it is tried at several values.
FLAMES = (0.25, 0.5, 0.75, 1)

# Those of Blender's Quick Smoke, for a domain that has no material.
USUAL_DENSITY, USUAL_ALBEDO = 5.0, 0.5


@dataclass
class Shading:
    """Density and emission are for one unit of length, where the grids are 1. Lnst chooses an albedo of None."""
    density: float = 0
    albedo: float | None = None
    emission: Colour = field(default_factory=lambda: np.zeros(3))
    sky: float = 0
    warnings: list[str] = field(default_factory=list)


def output_of(owner: Any, name: str) -> Any:
    """The linked Surface or Volume input of a material's or a world's output node, or None."""
    tree = owner.node_tree if owner and owner.use_nodes else None
    node = tree and (tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE"))
    return node.inputs[name] if node and node.inputs[name].is_linked else None


def material_of(thing: Any) -> Any:
    return thing.material_slots[0].material if thing.material_slots else None


def read(thing: Any, world: Any) -> Shading:
    guessed: set[str] = set()
    material = material_of(thing)
    if source.is_liquid(thing):
        shading = Shading(albedo=_surface_albedo(output_of(material, "Surface"), Reader({}, guessed)))
    else:
        shading = _volume(output_of(material, "Volume"), source.domain_of(thing), guessed)
    shading.sky = _sky(world, Reader({}, guessed))
    if guessed:
        shading.warnings.append(
            f"The style is made as if these shader nodes gave a plain 0.5: {', '.join(sorted(guessed))}.")
    return shading


def _volume(socket: Any, domain: Any, guessed: set[str]) -> Shading:
    low, high = (domain.flame_ignition, domain.flame_max_temp) if domain else (0, 1)
    if socket is None:
        glow = STEFAN_BOLTZMANN * (1000 * high) ** 4 * GLOW
        return Shading(USUAL_DENSITY, USUAL_ALBEDO, glow) if domain else Shading(1, USUAL_ALBEDO)

    density = scattered = 0.0
    for reader, node, weight in Reader({"flame": 0, "temperature": 0}, guessed).shaders(socket):
        if "Density" in node.inputs and "Color" in node.inputs:
            amount, colour = weight * reader.number(node.inputs["Density"]), reader.number(node.inputs["Color"])
            absorbs = node.type == "VOLUME_ABSORPTION"
            density += amount * (1 - colour if absorbs else colour if node.type == "VOLUME_SCATTER" else 1)
            scattered += 0 if absorbs else amount * colour

    # The line through 0 that fits the emission best.
    readers = [Reader({"flame": flame, "temperature": low + flame * (high - low)}, guessed) for flame in FLAMES]
    emission = np.dot(FLAMES, [_emission(socket, reader) for reader in readers]) / np.dot(FLAMES, FLAMES)
    return Shading(density, scattered / density if density > 0 else None, emission.clip(0))


def _emission(socket: Any, outer: Reader) -> Colour:
    light = np.zeros(3)
    for reader, node, weight in outer.shaders(socket):
        inputs = node.inputs
        if node.type == "EMISSION":
            light += weight * reader.number(inputs["Strength"]) * reader.colour(inputs["Color"])
        elif node.type == "PRINCIPLED_VOLUME":
            light += weight * reader.number(inputs["Emission Strength"]) * reader.colour(inputs["Emission Color"])
            heat = reader.grids.get(inputs["Temperature Attribute"].default_value, 1)
            power = STEFAN_BOLTZMANN * (heat * reader.number(inputs["Temperature"])) ** 4
            tint = reader.colour(inputs["Blackbody Tint"])
            light += weight * reader.number(inputs["Blackbody Intensity"]) * power * tint * GLOW
    return light


def _surface_albedo(socket: Any, outer: Reader) -> float | None:
    shaders = outer.shaders(socket) if socket else ()
    colours = [weight * reader.number(node.inputs[name])
               for reader, node, weight in shaders for name in ("Base Color", "Color") if name in node.inputs]
    return sum(colours) if colours else None


def _sky(world: Any, outer: Reader) -> float:
    if socket := output_of(world, "Surface"):
        return sum(weight * reader.number(node.inputs["Color"]) * reader.number(node.inputs["Strength"])
                   for reader, node, weight in outer.shaders(socket) if node.type in ("BACKGROUND", "EMISSION"))
    return grey(np.array(world.color)) if world and not world.use_nodes else 0
