"""The geometry nodes that turn a frame of `point_cache` back into a mesh with a velocity."""
from typing import Any

import bpy

from .point_cache import COUNT, FIRST_TRIANGLE

NAME = "Lnst Liquid"
PLACES = (1, 256, 256 ** 2)


def node_group() -> Any:
    """Its input must have one face, on its first three vertices. The copies of that face keep its material."""
    group = bpy.data.node_groups.get(NAME)
    if group and group.bl_idname == "GeometryNodeTree":
        return group
    group = bpy.data.node_groups.new(NAME, "GeometryNodeTree")
    if bpy.app.version >= (4, 0):
        for side in ("INPUT", "OUTPUT"):
            group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    else:
        for sockets in (group.inputs, group.outputs):
            sockets.new("NodeSocketGeometry", "Geometry")
    _build(group)
    return group


def _build(group: Any) -> None:
    def node(kind: str, inputs: dict[str | int, Any], **properties: str) -> Any:
        """In Blender 3 a node has a socket of each name for each type, of which one is enabled."""
        made = group.nodes.new(kind)
        made.location = 200 * (len(group.nodes) % 6), -300 * (len(group.nodes) // 6)
        for name, value in properties.items():
            setattr(made, name, value)
        sockets = [socket for socket in made.inputs if socket.enabled]
        for key, value in inputs.items():
            socket = sockets[key] if isinstance(key, int) else next(each for each in sockets if each.name == key)
            if isinstance(value, bpy.types.NodeSocket):
                group.links.new(value, socket)
            else:
                socket.default_value = value
        return next((socket for socket in made.outputs if socket.enabled), None)

    def math(operation: str, *values: Any) -> Any:
        return node("ShaderNodeMath", dict(enumerate(values)), operation=operation)

    def vector(operation: str, *values: Any) -> Any:
        return node("ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)

    def point(at: Any) -> Any:
        return node("GeometryNodeSampleIndex", {0: points, "Value": position, "Index": at}, data_type="FLOAT_VECTOR")

    points = node("NodeGroupInput", {})
    position, index = node("GeometryNodeInputPosition", {}), node("GeometryNodeInputIndex", {})
    triangle = node("GeometryNodeSeparateGeometry", {0: points, "Selection": math("LESS_THAN", index, 3)})
    origins = node("GeometryNodePoints", {"Count": node("ShaderNodeSeparateXYZ", {0: point(COUNT)})})
    copies = node("GeometryNodeInstanceOnPoints", {"Points": origins, "Instance": triangle})
    mesh = node("GeometryNodeRealizeInstances", {0: copies})

    # Each corner is still at a unit vector, which picks its own of the triangle's three indices.
    corners = point(math("ADD", math("FLOOR", math("DIVIDE", index, 3)), FIRST_TRIANGLE))
    vertex = vector("DOT_PRODUCT", corners, position)

    # The corners of one vertex meet at a place made of its index's digits, so that they weld, and no others do.
    digits = vector("MODULO", vector("FLOOR", vector("DIVIDE", vertex, PLACES)), (256, 256, 256))
    mesh = node("GeometryNodeSetPosition", {0: mesh, "Position": digits})
    mesh = node("GeometryNodeMergeByDistance", {0: mesh, "Distance": 0.25})
    vertex = vector("DOT_PRODUCT", vector("FLOOR", vector("ADD", position, (0.5, 0.5, 0.5))), PLACES)

    velocity = point(math("ADD", vertex, 1))
    mesh = node("GeometryNodeStoreNamedAttribute", {0: mesh, "Name": "velocity", "Value": velocity},
                data_type="FLOAT_VECTOR")
    mesh = node("GeometryNodeSetPosition", {0: mesh, "Position": point(vertex)})
    node("NodeGroupOutput", {0: node("GeometryNodeSetShadeSmooth", {0: mesh})})
