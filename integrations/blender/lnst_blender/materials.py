"""Gives a result the material that makes it look like its source."""
from collections.abc import Iterator
from typing import Any

import bpy

from . import shading, source

# Marks the materials and node groups that were made here, and may be dropped when a later run replaces them.
MADE = "lnst_made"


def equivalent(thing: Any, has_noise: bool) -> Any:
    """The source's own material, or a copy if a domain's material reads grids that the files name otherwise."""
    material = shading.material_of(thing)
    if thing.type == "VOLUME" or source.is_liquid(thing):
        return material
    names = {"temperature": "blackbody", "heat": "temperature"} | ({"flame": "flame_noise"} if has_noise else {})
    if shading.output_of(material, "Volume") is None:
        material = _usual(f"{thing.name} Stylized")
    elif any(_readers(material.node_tree, names)):
        material = material.copy()
        material.name = f"{shading.material_of(thing).name} Stylized"
    else:
        return material
    material[MADE] = True
    _rename(material.node_tree, names)
    return material


def drop_unused() -> None:
    for blocks in (bpy.data.materials, bpy.data.node_groups):
        for block in [block for block in blocks if block.get(MADE) and not block.users]:
            blocks.remove(block)


def _usual(name: str) -> Any:
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    tree = material.node_tree
    tree.nodes.clear()
    shader, output = tree.nodes.new("ShaderNodeVolumePrincipled"), tree.nodes.new("ShaderNodeOutputMaterial")
    shader.inputs["Density"].default_value = shading.USUAL_DENSITY
    shader.inputs["Blackbody Intensity"].default_value = 1
    output.location.x = 400
    tree.links.new(shader.outputs[0], output.inputs["Volume"])
    return material


def _readers(tree: Any, names: dict[str, str]) -> Iterator[Any]:
    """The nodes that read one of these grids, and the groups that hold such a node."""
    for node in tree.nodes:
        if node.type == "ATTRIBUTE" and node.attribute_name in names \
                or node.type == "PRINCIPLED_VOLUME" and any(_named_inputs(node, names)) \
                or node.type == "VOLUME_INFO" and any(_linked_outputs(node, names)) \
                or node.type == "GROUP" and node.node_tree and any(_readers(node.node_tree, names)):
            yield node


def _named_inputs(node: Any, names: dict[str, str]) -> list[Any]:
    glow = node.inputs["Blackbody Intensity"]
    used = ["Density Attribute", "Color Attribute"]
    used += ["Temperature Attribute"] if glow.is_linked or glow.default_value else []
    return [node.inputs[name] for name in used if node.inputs[name].default_value in names]


def _linked_outputs(node: Any, names: dict[str, str]) -> list[Any]:
    return [output for output in node.outputs if output.is_linked and output.identifier.lower() in names]


def _rename(tree: Any, names: dict[str, str]) -> None:
    for node in list(_readers(tree, names)):
        if node.type == "ATTRIBUTE":
            node.attribute_name = names[node.attribute_name]
        elif node.type == "PRINCIPLED_VOLUME":
            for socket in _named_inputs(node, names):
                socket.default_value = names[socket.default_value]
        elif node.type == "VOLUME_INFO":
            for index, output in enumerate(_linked_outputs(node, names), 1):
                attribute = tree.nodes.new("ShaderNodeAttribute")
                attribute.attribute_name = names[output.identifier.lower()]
                attribute.location = node.location.x, node.location.y - 180 * index
                for socket in [link.to_socket for link in output.links]:
                    tree.links.new(attribute.outputs[2], socket)
        else:
            node.node_tree = node.node_tree.copy()
            node.node_tree[MADE] = True
            _rename(node.node_tree, names)
