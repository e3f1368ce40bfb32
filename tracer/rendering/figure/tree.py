"""A branch-and-bound tree. A large one gets smaller boxes, and then loses its lowest levels, so that it stays legible."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from tracer.methods.integer.tree.nodes import Explored, Fate, Node
from tracer.problem.model import Constraint
from tracer.rendering.figure.labels import extent
from tracer.rendering.figure.scene import Label, Point, Scene, Shape

# In centimetres. The page shrinks the widest figure by a tenth.
_WIDTH, _HEIGHT = 16.0, 17.0
_LINE, _EDGE, _GAP = 0.44, 0.95, 0.25
_FILLS = {Fate.WHOLE: "cone", Fate.BRANCHED: "region"}


@dataclass
class _Box:
    """`shift` is from its parent. `outline` has the left and right ends of each level from here down."""

    lines: Sequence[Markup]
    edge: Markup
    fill: str | None
    children: list["_Box"] = field(default_factory=list)
    shift: float = 0
    outline: list[tuple[float, float]] = field(default_factory=list)

    @property
    def half(self) -> float:
        return 1.15 * max(_half_width(line) for line in self.lines) + 0.08  # Browsers have wider fonts.

    def arranged(self) -> "_Box":
        """The two subtrees come as close as their outlines allow."""
        reach = max(self.half, _half_width(self.edge))
        self.outline = [(-reach, reach)]
        if self.children:
            left, right = self.children
            apart = max(a[1] - b[0] for a, b in zip(left.outline, right.outline, strict=False)) + _GAP
            apart = max(apart, 1.4 * (_half_width(left.edge) + _half_width(right.edge)))
            left.shift, right.shift = -apart / 2, apart / 2
            for k in range(max(len(left.outline), len(right.outline))):
                ends = [
                    end + box.shift
                    for box in self.children
                    for level in box.outline[k : k + 1]
                    for end in level
                ]
                self.outline.append((min(ends), max(ends)))
        return self


@dataclass(frozen=True)
class TreeFigure:
    """With `is_full`, a box has its point and its fate too. `levels` is set if lower ones are left out."""

    scene: Scene
    is_full: bool
    levels: int | None


def _half_width(latex: str) -> float:
    return extent(latex.replace(r"\text", ""))[0]


def tree_figure(
    tree: Explored, lines: Mapping[int, Sequence[Markup]], edge: Callable[[Constraint], Markup], waits: Markup
) -> TreeFigure:
    """`lines` has the name, point, value and fate of each node, by number. A short box keeps the name and value."""
    below: dict[Node, dict[object, Node]] = {}
    for node in tree.nodes:
        if node.parent:
            below.setdefault(node.parent, {})[node.path[-1]] = node
    depth = 1 + max([len(each.path) for each in tree.nodes] + [len(each.path) for each in tree.waiting])

    def box(node: Node, is_full: bool, levels: int) -> _Box:
        name, point, value, fate = lines[node.number]
        texts = [each for each in ((name, point, value, fate) if is_full else (name, value or fate)) if each]
        fill = "new simplex" if node is tree.best else _FILLS.get(tree.fate(node))
        made = _Box(texts, edge(node.path[-1]).strip() if node.path else Markup(), fill)
        if tree.fate(node) is Fate.BRANCHED and levels == 1:
            made.lines = [*texts, Markup(r"\cdots")]
        elif tree.fate(node) is Fate.BRANCHED:
            for branch in sorted(node.branches, key=lambda each: each.right):
                child = below.get(node, {}).get(branch)
                unsolved = _Box([waits], edge(branch).strip(), None).arranged()
                made.children.append(box(child, is_full, levels - 1) if child else unsolved)
        return made.arranged()

    def fitting(is_full: bool, levels: int) -> Scene | None:
        if levels * (_EDGE + _LINE * (2 + is_full)) - _EDGE > _HEIGHT:
            return None
        scene = _drawn(box(tree.nodes[0], is_full, levels))
        is_smallest = levels == 1 and not is_full
        return scene if is_smallest or (scene.width <= _WIDTH and scene.height <= _HEIGHT) else None

    if scene := fitting(True, depth):
        return TreeFigure(scene, True, None)
    levels, scene = next((k, scene) for k in range(depth, 0, -1) if (scene := fitting(False, k)))
    return TreeFigure(scene, False, levels if levels < depth else None)


def _drawn(root: _Box) -> Scene:
    levels = [[root]]
    while children := [child for box in levels[-1] for child in box.children]:
        levels.append(children)
    heights = [_LINE * max(len(box.lines) for box in level) + 0.12 for level in levels]
    left, right = min(ends[0] for ends in root.outline), max(ends[1] for ends in root.outline)
    height = sum(heights) + _EDGE * (len(levels) - 1)
    scene = Scene(round(right - left, 3), round(height, 3), ([], []), (Markup("{}"), Markup("{}")))

    def draw(box: _Box, x: float, top: float, level: int) -> None:
        bottom = top - _LINE * len(box.lines) - 0.12
        west, east = x - box.half, x + box.half
        corners = _points((west, top), (east, top), (east, bottom), (west, bottom))
        scene.areas += [Shape(box.fill, corners)] if box.fill else []
        scene.lines.append(Shape("simplex", (*corners, corners[0])))
        for k, line in enumerate(box.lines):
            scene.labels.append(Label("point", line, *_points((x, top - 0.06 - _LINE * (k + 0.5)))))
        lower = top - heights[level] - _EDGE
        for child in box.children:
            middle = x + child.shift
            scene.lines.append(
                Shape("simplex", _points((x, bottom), (middle, lower + 0.62), (middle, lower)))
            )
            scene.labels.append(Label("level", child.edge, *_points((middle, lower + 0.32))))
            draw(child, middle, lower, level + 1)

    draw(root, -left, height, 0)
    return scene


def _points(*points: Point) -> tuple[Point, ...]:
    return tuple((round(x, 3), round(y, 3)) for x, y in points)
