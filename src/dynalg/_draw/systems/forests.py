"""Pictures of forests."""

from dynalg._algebra.forest import Forest, roots_of
from dynalg._draw.render.scene import LARGE, Scene, words
from dynalg._draw.systems import components, folding, graph, sketch
from dynalg._draw.systems.sketch import Node
from dynalg._trees.order import ascending
from dynalg._trees.tree import ENDLESS, Tree

_NODES = 25  # For each folded tree.
_ENDLESS = [Node(None), Node(0), Node(1, ("∞",), hidden=1)]


def picture(forest: Forest) -> Scene:
    """Draw each distinct tree once. In a large forest, fold those that hold the most nodes."""
    if not forest:
        return words("0 (no trees)", LARGE)
    copies, small = roots_of(forest), _is_small(_finite(forest))
    trees, others = ascending(_finite(forest)), []
    if not small:
        trees.sort(key=lambda node: -node.size * copies[node])
        trees, others = trees[: components.MOST_FOLDED], trees[components.MOST_FOLDED :]
    scenes = []
    for node in trees:
        plain = small or node.size <= components.NEVER_FOLDED
        nodes = sketch.whole([node]) if plain else folding.fold_tree(node, _NODES)
        scenes.append(components.repeated(graph.tree(nodes), copies[node]))
    if ENDLESS in copies:
        scenes.append(components.repeated(graph.tree(_ENDLESS), copies[ENDLESS]))
    if others:
        size = sum([node.size * copies[node] for node in others])
        scenes.append(components.left_out(sum([copies[t] for t in others]), "tree", size, "node"))
    return components.gallery(scenes, align=0)


def _is_small(trees: list[Tree]) -> bool:
    return (
        len(trees) <= components.MOST_COMPONENTS
        and sum([node.size for node in trees]) <= components.MOST_STATES
        and all(node.height <= components.MOST_DEPTH for node in trees)
    )


def _finite(forest: Forest) -> list[Tree]:
    return [node for node in roots_of(forest) if node is not ENDLESS]
