"""Seeded decks of a distorted block, in any element type, for comparison with CalculiX."""

import itertools
import re
from collections.abc import Callable

import numpy as np

CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]

# By dimension and corners: the elements that fill a cell, and their edges and sides in a deck's order.
SHAPES = {
    (2, 3): ("012 023", "01 12 20", "01 12 20"),
    (2, 4): ("0123", "01 12 23 30", "01 12 23 30"),
    (3, 4): ("0126 0236 0376 0746 0456 0516", "01 12 20 03 13 23", "012 031 132 230"),
    (3, 6): ("012456 023467", "01 12 20 34 45 53 03 14 25", "012 345 0143 1254 2035"),
    (3, 8): ("01234567", "01 12 23 30 45 56 67 74 04 15 26 37", "0123 4765 0451 1562 2673 3740"),
}
CORNERS = {2: {3: 3, 6: 3, 4: 4, 8: 4}, 3: {4: 4, 10: 4, 6: 6, 15: 6, 8: 8, 20: 8}}

Place = tuple[float, ...]


def digits(words: str) -> list[list[int]]:
    return [[int(digit) for digit in word] for word in words.split()]


def line(*values: object) -> str:
    return ", ".join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in values) + "\n"


class Block:
    """Cells of about unit size. Its faces stay flat, and `jitter` moves the corners within them."""

    def __init__(
        self,
        kind: str,
        seed: int,
        cells: Place = (4, 2, 2),
        jitter: float = 0.15,
        size: Place = (),
        start: float = 0.0,
        first: int = 1,
        tiling: str = "",
    ) -> None:
        self.kind, self.random = kind, np.random.default_rng(seed)
        self.dimension = 3 if kind.startswith("C3D") else 2
        count = int(re.findall(r"\d+", kind)[-1])
        corners = CORNERS[self.dimension][count]
        pieces, edges, self.sides = map(digits, SHAPES[self.dimension, corners])
        self.cells = np.array(cells[: self.dimension])
        self.scale = np.array(size or cells)[: self.dimension] / self.cells
        self.jitter, self.start, self.first = jitter, start, first
        self.tags: dict[Place, int] = {}
        self.positions: dict[int, np.ndarray] = {}
        self.elements: dict[int, list[Place]] = {}
        for cell in itertools.product(*map(range, self.cells)):
            for piece in digits(tiling) if tiling else pieces:
                places = [tuple(np.add(cell, CUBE[c][: self.dimension]).astype(float)) for c in piece]
                for place in places:
                    self.add_corner(place)
                for a, b in edges if count > corners else []:
                    places.append(self.add_middle(places[a], places[b]))
                self.elements[first + len(self.elements)] = places

    def add_corner(self, place: Place) -> None:
        inside = (np.array(place) > 0) & (np.array(place) < self.cells)
        position = (place + self.jitter * inside * self.random.uniform(-1, 1, self.dimension)) * self.scale
        position[0] += self.start
        self.positions.setdefault(self.tags.setdefault(place, self.first + len(self.tags)), position)

    def add_middle(self, a: Place, b: Place) -> Place:
        place = tuple(np.add(a, b) / 2)
        position = (self.positions[self.tags[a]] + self.positions[self.tags[b]]) / 2
        self.positions.setdefault(self.tags.setdefault(place, self.first + len(self.tags)), position)
        return place

    def on(self, axis: int, far: bool) -> Callable[[Place], bool]:
        return lambda place: place[axis] == far * self.cells[axis]

    def nodes(self, axis: int, far: bool) -> list[int]:
        return [tag for place, tag in self.tags.items() if self.on(axis, far)(place)]

    def faces(self, axis: int, far: bool) -> list[tuple[int, int]]:
        """The elements and side numbers on one face of the block."""
        return [
            (tag, number + 1)
            for tag, places in self.elements.items()
            for number, side in enumerate(self.sides)
            if all(self.on(axis, far)(places[c]) for c in side)
            and len({places[c] for c in side}) >= self.dimension
        ]

    def mesh(self, name: str = "") -> str:
        """The nodes and elements, with a node set and a surface for the faces WALL, TIP, BASE and TOP."""
        text = "*NODE, NSET=NALL\n" + "".join(line(tag, *map(float, x)) for tag, x in self.positions.items())
        text += f"*ELEMENT, TYPE={self.kind}, ELSET=EALL\n"
        for tag, places in self.elements.items():
            entries = [tag, *(self.tags[place] for place in places)]
            text += (
                line(*entries[:16]) if len(entries) <= 16 else line(*entries[:16], "") + line(*entries[16:])
            )
        shift = 2 if self.kind.startswith("S") else 0
        for face, where in {
            "WALL": (0, False),
            "TIP": (0, True),
            "BASE": (1, False),
            "TOP": (1, True),
        }.items():
            text += f"*NSET, NSET=N{face}{name}\n" + "".join(map(line, self.nodes(*where)))
            text += f"*SURFACE, NAME={face}{name}\n" + "".join(
                line(e, f"S{n + shift}") for e, n in self.faces(*where)
            )
        return text

    def numbers(self, count: int, low: float = -1, high: float = 1) -> list[float]:
        return [float(x) for x in self.random.uniform(low, high, count)]

    def forces(self, nodes: list[int], options: str = "") -> str:
        axes = range(1, self.dimension + 1)
        return f"*CLOAD{options}\n" + "".join(line(n, a, *self.numbers(1)) for n in nodes for a in axes)


def step(body: str, options: str = "", heat: bool = False) -> str:
    procedure, result = ("*HEAT TRANSFER, STEADY STATE", "NT") if heat else ("*STATIC", "U")
    return f"*STEP{options}\n{procedure}\n{body}*NODE PRINT, NSET=NALL, GLOBAL=YES\n{result}\n*END STEP\n"
