"""Works out what a shader's input comes to in thick fluid, by following its links."""
import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Colour = NDArray[np.float64]

MATH: dict[str, Callable[[float, float], float]] = {
    "ADD": operator.add,
    "SUBTRACT": operator.sub,
    "MULTIPLY": operator.mul,
    "DIVIDE": lambda a, b: a / b if b else 0,
    "POWER": lambda a, b: math.pow(a, b) if a > 0 else 0,
    "MINIMUM": min,
    "MAXIMUM": max,
    "GREATER_THAN": operator.gt,
    "LESS_THAN": operator.lt,
}

# What is taken for a node that is not understood. It is the mean of Blender's procedural textures.
GUESS = 0.5


def grey(colour: Colour) -> float:
    return float(colour @ (0.2126, 0.7152, 0.0722))


@dataclass(frozen=True)
class Reader:
    """Reads one node tree. `grids` has the attributes' values, and `guessed` collects the nodes not understood."""
    grids: dict[str, float]
    guessed: set[str]
    groups: tuple[Any, ...] = ()

    def number(self, socket: Any) -> float:
        return grey(self.colour(socket))

    def colour(self, socket: Any) -> Colour:
        reader, origin = self._trace(socket)
        value = reader._output(origin) if origin.is_output else getattr(origin, "default_value", 0)
        return np.resize(np.array(value, float), 3)

    def shaders(self, socket: Any, weight: float = 1) -> Iterator[tuple["Reader", Any, float]]:
        """The shader nodes that are mixed or added into a socket, each with its reader and its share."""
        reader, origin = self._trace(socket)
        node = origin.node
        if not origin.is_output:
            return
        if node.type == "MIX_SHADER":
            share = min(max(reader.number(node.inputs[0]), 0), 1)
            yield from reader.shaders(node.inputs[1], weight * (1 - share))
            yield from reader.shaders(node.inputs[2], weight * share)
        elif node.type == "ADD_SHADER":
            for each in node.inputs:
                yield from reader.shaders(each, weight)
        else:
            yield reader, node, weight

    def _trace(self, socket: Any) -> tuple["Reader", Any]:
        """The output that feeds an input through reroutes, groups and muted nodes, or else the last input."""
        link = next((link for link in socket.links if link.is_valid and not link.is_muted), None)
        if link is None:
            return self, socket
        node, output = link.from_node, link.from_socket
        reader, candidates = self, []
        if node.mute:
            candidates = [inner.from_socket for inner in node.internal_links if inner.to_socket == output]
        elif node.type == "REROUTE":
            candidates = node.inputs[:]
        elif node.type == "GROUP" and node.node_tree:
            ends = (end for end in node.node_tree.nodes if end.type == "GROUP_OUTPUT" and end.is_active_output)
            reader = replace(self, groups=(*self.groups, node))
            candidates = [each for end in ends for each in end.inputs if each.identifier == output.identifier]
        elif node.type == "GROUP_INPUT":
            reader = replace(self, groups=self.groups[:-1])
            candidates = [each for each in self.groups[-1].inputs if each.identifier == output.identifier]
        else:
            return self, output
        return reader._trace(candidates[0]) if candidates else (self, socket)

    def _output(self, output: Any) -> Any:
        node = output.node
        if node.type in ("VALUE", "RGB"):
            return output.default_value
        if node.type == "ATTRIBUTE":
            return self.grids.get(node.attribute_name, 1)
        if node.type == "VOLUME_INFO":
            return self.grids.get(output.identifier.lower(), 1)
        if node.type == "MATH" and node.operation in MATH:
            value = MATH[node.operation](self.number(node.inputs[0]), self.number(node.inputs[1]))
            return min(max(value, 0), 1) if node.use_clamp else value
        if node.type == "MAP_RANGE" and node.data_type == "FLOAT":
            value, low, high, start, end = (self.number(each) for each in node.inputs[:5])
            part = (value - low) / (high - low) if high != low else 0
            return start + (end - start) * (min(max(part, 0), 1) if node.clamp else part)
        if node.type == "VALTORGB":
            colour = node.color_ramp.evaluate(self.number(node.inputs[0]))
            return colour[3] if output.identifier == "Alpha" else colour
        self.guessed.add(node.label or node.name)
        return GUESS
