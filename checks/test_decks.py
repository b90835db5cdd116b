"""Seeded decks of every supported kind give CalculiX's answer, and so do the decks exported from them."""

import pandas as pd
import pytest
from decks import Block, line, step
from test_calculix import calculix

EXACT = 1e-4
# CalculiX solves rings as wedges and sheets as bricks, and its hourglass control is not exact when distorted.
APPROXIMATE = 0.02

STEEL = "*ELASTIC\n210000., 0.3\n*DENSITY\n2.5\n*EXPANSION, ZERO=20.\n1.2e-5\n"
SOLIDS = ["C3D4", "C3D10", "C3D6", "C3D15", "C3D8", "C3D8I", "C3D20", "C3D20R"]


def model(block, material=STEEL, section="", held=True):
    kind = {"S": "SHELL", "M": "MEMBRANE"}.get(block.kind[0], "SOLID")
    thickness = "0.1\n" if block.dimension == 2 and "AX" not in block.kind else ""
    wall = f"*BOUNDARY\nNWALL, 1, {block.dimension}\n" if held else ""
    flat = "*BOUNDARY\nNALL, 3, 3\n" if kind != "SOLID" else ""
    return (
        f"{block.mesh()}*MATERIAL, NAME=M\n{material}*{kind} SECTION, ELSET=EALL, MATERIAL=M{section}\n"
        f"{thickness}*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20.\n{wall}{flat}"
    )


@pytest.fixture
def agree(fvsa, tool, tmp_path):
    """Compare every nodal value of every step, for the deck and for its export."""

    def compare(text, tolerance=EXACT):
        deck, run, exported = tmp_path / "job.inp", tmp_path / "run", tmp_path / "exported.inp"
        deck.write_text(text)
        fvsa(
            "run", deck, "--out", run, "--set", "update.max_iterations=1", "--set", "update.keep_loaded=false"
        )
        fvsa("export", run, "--out", exported, "--iter", 0)
        tags = pd.read_parquet(run / "mesh" / "nodes.parquet")["tag"]
        ours = pd.read_parquet(run / "iter" / "0000" / "displacement.parquet").groupby("load_case")["value"]
        for source in deck, exported:
            for (case, values), theirs in zip(ours, calculix(tool, source), strict=True):
                u = values.to_numpy().reshape(len(tags), -1)
                expected = theirs.loc[tags].to_numpy()[:, : u.shape[1]]
                error = abs(u - expected).max() / abs(expected).max()
                assert error < tolerance, f"{source.name}, step {case + 1}"

    return compare


def every_load(block):
    gravity = block.numbers(block.dimension) + [0.0] * (3 - block.dimension)
    axis = block.numbers(6) if block.dimension == 3 else [*block.numbers(2), 0.0, 0.0, 0.0, 1.0]
    if "AX" in block.kind:
        gravity, axis = [0.0, -1.0, 0.0], [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]
    rises = "".join(line(tag, *block.numbers(1, 50, 150)) for tag in block.positions)
    return [
        step(block.forces(block.nodes(0, True)) + "*DSLOAD\nTOP, P, 0.7\n"),
        step("*CLOAD, OP=NEW\n*DLOAD, OP=NEW\n" + line("EALL", "GRAV", 9.81, *gravity)),
        step("*DLOAD, OP=NEW\n" + line("EALL", "CENTRIF", 30.0, *axis)),
        step("*DLOAD, OP=NEW\n*TEMPERATURE\n" + rises),
        step("*TEMPERATURE, OP=NEW\n*BOUNDARY\n" + line("NTIP", 2, 2, 0.01)),
    ]


@pytest.mark.parametrize("kind", [*SOLIDS, "CPE3", "CPE6", "CPE4", "CPE8", "CPE8R"])
def test_elements_under_every_load(agree, kind):
    block = Block(kind, seed=1)
    agree(model(block) + "".join(every_load(block)))


@pytest.mark.parametrize(
    "kind",
    [
        "C3D8R",
        "CPE4R",
        "CPS4R",
        "CPS8R",
        "S4",
        "S4R",
        "S8R",
        "CAX3",
        "CAX6",
        "CAX4",
        "CAX4R",
        "CAX8",
        "CAX8R",
    ],
)
def test_elements_that_calculix_builds_another_way(agree, kind):
    block = Block(kind, seed=2, cells=(6, 4, 3), jitter=0, start=2.0 * ("AX" in kind))
    agree(model(block) + "".join(every_load(block)), APPROXIMATE)


@pytest.mark.parametrize(
    "tiling",
    ["01224566 02334677", "00124456 02304674", "01236666 03746666 04516666"],
    ids=["wedges", "turned", "pyramids"],
)
def test_collapsed_bricks(agree, tiling):
    block = Block("C3D8", seed=3, jitter=0, tiling=tiling)
    agree(model(block) + "".join(every_load(block)[:3]))


ENGINEERING = (
    "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n125e3, 9500., 8200., .29, .31, .42, 5200., 4700.\n3100.\n"
)
ORTHO = "*ELASTIC, TYPE=ORTHO\n5e5, 1.5e5, 4e5, 1.4e5, 1.3e5, 3e5, 1.2e5, 1.1e5\n1e5\n"
ANISO = (
    "*ELASTIC, TYPE=ANISO\n5e5, 1.5e5, 4e5, 1.4e5, 1.3e5, 3e5, 1e4, 2e4\n"
    "3e4, 1.2e5, -1e4, 5e3, 8e3, 9e3, 1.1e5, 7e3\n-6e3, 4e3, 2e3, 1e3, 1e5\n"
)


@pytest.mark.parametrize(
    ("kind", "moduli", "system"),
    [
        ("C3D8I", ENGINEERING, "RECTANGULAR"),
        ("C3D10", ORTHO, "CYLINDRICAL"),
        ("C3D20R", ANISO, "RECTANGULAR"),
        ("CPE8", ENGINEERING, "RECTANGULAR"),
    ],
    ids=["engineering", "cylindrical", "anisotropic", "plane"],
)
def test_materials_with_directions(agree, kind, moduli, system):
    block = Block(kind, seed=4)
    points = block.numbers(6, -3, -1) if block.dimension == 3 else [2.0, 1.0, 0.0, -1.0, 1.0, 0.0]
    material = moduli + "*DENSITY\n2.\n*EXPANSION, TYPE=ORTHO\n1e-5, 3e-5, 2e-5\n"
    orientation = f"*ORIENTATION, NAME=AXES, SYSTEM={system}\n" + line(*points)
    agree(orientation + model(block, material, ", ORIENTATION=AXES") + "".join(every_load(block)))


@pytest.mark.parametrize("kind", ["C3D8", "C3D10", "CPE4"])
def test_equations_and_local_axes(agree, kind):
    block = Block(kind, seed=5)
    tip, top = block.nodes(0, True), [n for n in block.nodes(1, True) if n not in block.nodes(0, False)]
    a, b, c = [n for n in top if n not in tip][:3]
    points = (
        [*block.numbers(2), 0.0, *block.numbers(2), 0.0] if block.dimension == 2 else block.numbers(6, -3, -1)
    )
    text = f"*TRANSFORM, NSET=NTIP, TYPE={'C' if kind == 'C3D10' else 'R'}\n" + line(*points)
    text += (
        "*EQUATION\n3\n" + line(a, 2, 1.5, b, 1, -0.4, c, 2, 2.0) + "2\n" + line(b, 1, 1.0, tip[0], 1, -3.0)
    )
    steps = step("*BOUNDARY\nNTIP, 2, 2\n" + block.forces([a, c]) + line(tip[1], 1, 2.0))
    steps += step("*BOUNDARY\nNTIP, 2, 2, 1e-4\n")
    agree(model(block) + text + steps)


LINKS = {
    "rigid": "*RIGID BODY, NSET=NTIP, REF NODE=9001, ROT NODE=9002\n",
    "kinematic": "*COUPLING, REF NODE=9001, SURFACE=TIP, CONSTRAINT NAME=C\n*KINEMATIC\n1, 3\n",
    "distributing": "*COUPLING, REF NODE=9001, SURFACE=TIP, CONSTRAINT NAME=C\n*DISTRIBUTING\n1, 6\n",
}


@pytest.mark.parametrize("kind", ["C3D8", "C3D10", "C3D20R"])
@pytest.mark.parametrize("link", LINKS)
def test_links_to_reference_nodes(agree, kind, link):
    block = Block(kind, seed=6)
    text = "*NODE\n" + line(9001, *block.numbers(3, 3, 5)) + line(9002, 0.0, 0.0, 0.0) + LINKS[link]
    turning, first = (9002, 1) if link == "rigid" else (9001, 4)
    steps = step(
        block.forces([9001]) + "".join(line(turning, first + i, *block.numbers(1)) for i in range(3))
    )
    if link != "distributing":  # CalculiX ignores its supports
        steps += step("*BOUNDARY\n" + line(9001, 2, 2, 1e-4) + line(turning, first, first, 2e-5))
    agree(model(block) + text + steps)


def test_mean_motion_and_partial_coupling(agree):
    block = Block("C3D8", seed=7)
    text = "*NODE\n9001, 4., 3., 1.\n9002, 0., 0., 0.\n*ELEMENT, TYPE=DCOUP3D, ELSET=D\n9001, 9002\n"
    text += "*SOLID SECTION, ELSET=D, MATERIAL=M\n*DISTRIBUTING COUPLING, ELSET=D\n" + "".join(
        line(n, *block.numbers(1, 1, 2)) for n in block.nodes(1, True) if n not in block.nodes(0, True)
    )
    text += "*COUPLING, REF NODE=9001, SURFACE=TIP, CONSTRAINT NAME=C\n*KINEMATIC\n2, 3\n"
    text += "*BOUNDARY\n9001, 1, 1\n9001, 5, 6\n"  # these move no node, which CalculiX cannot solve
    agree(model(block) + text + step(block.forces([9002]) + "9001, 3, 1.\n9001, 4, 2.\n"))


@pytest.mark.parametrize(
    ("first", "second", "gap"), [("C3D8", "C3D8", 0.0), ("C3D10", "C3D20R", 0.0), ("C3D20", "C3D4", 0.004)]
)
def test_ties(agree, first, second, gap):
    near = Block(first, seed=8, cells=(2, 2, 2))
    far = Block(second, seed=9, cells=(2, 3, 3), size=(2, 2, 2), start=2 + gap, first=1001)
    tie = "*TIE, NAME=JOINT, POSITION TOLERANCE=0.01\nWALLFAR, TIP\n"
    agree(far.mesh("FAR") + model(near) + tie + step(far.forces(far.nodes(0, True))))


@pytest.mark.parametrize("kind", [*SOLIDS, "CPS4", "CPS8", "CAX4", "CAX8"])
def test_films_and_held_temperatures(agree, kind):
    block = Block(kind, seed=10, start=1.0)
    films = "*FILM\n" + "".join(line(e, f"F{n}", *block.numbers(2, 5, 30)) for e, n in block.faces(1, True))
    steps = step(films + "*DFLUX\nEALL, BF, 3.\nTIP, S, 40.\n", heat=True)
    steps += step("*BOUNDARY\nNWALL, 11, 11, 80.\n", heat=True)
    steps += step("*FILM, OP=NEW\n*BOUNDARY\nNTIP, 11, 11, 15.\n", heat=True)
    agree(
        model(block, "*CONDUCTIVITY\n45.\n", held=False) + steps,
        EXACT if block.dimension == 3 else APPROXIMATE,
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_sequences_of_steps(agree, seed):
    """Loads are tiny, so that a perturbation step is not stiffened by those before it."""
    block = Block("C3D8", seed, cells=(3, 1, 1))
    random, tip = block.random, block.nodes(0, True)
    text = "*NSET, NSET=TWICE\n" + line(*tip, tip[0]) + "*ELSET, ELSET=SOME\n2, 3, 3\n"
    cards = [
        ("*CLOAD", "TWICE, 2, {}"),
        ("*CLOAD", f"{tip[0]}, 2, {{}}"),
        ("*DLOAD", "SOME, P5, {}"),
        ("*DSLOAD", "TOP, P, {}"),
        ("*DLOAD", "TOP, P, {}"),
        ("*DLOAD", "SOME, GRAV, {}, 0., 1., 0."),
        ("*DLOAD", "EALL, GRAV, {}, 0., 0., 1."),
        ("*TEMPERATURE", "NTIP, 20.0{:.0f}"),
    ]
    for _ in range(5):
        body = ""
        for i in random.integers(len(cards), size=3):
            keyword, data = cards[i]
            value = (
                random.uniform(1, 9) if keyword == "*TEMPERATURE" else round(random.uniform(1e-4, 1e-3), 7)
            )
            body += f"{keyword}{', OP=NEW' * (random.random() < 0.4)}\n{data.format(value)}\n"
        text += step(body, ", PERTURBATION" * (random.random() < 0.25))
    agree(model(block) + text)
