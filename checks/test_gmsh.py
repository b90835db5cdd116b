"""Meshes made by the real Gmsh give the right compliance in every encoding."""

import json
import shutil

import pyarrow.parquet as pq
import pytest

# A 4 x 2 plate in two halves, each of which may be recombined on its own.
PLATE = """
Point(1) = {0, 0, 0, 0.7}; Point(2) = {1.7, 0, 0, 0.4}; Point(3) = {4, 0, 0, 0.7};
Point(4) = {4, 2, 0, 0.5}; Point(5) = {2.3, 2, 0, 0.7}; Point(6) = {0, 2, 0, 0.7};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {7, -4, -3, -2}; // clockwise
Plane Surface(1) = {1};
Plane Surface(2) = {2};
"""
FLAT = """
Physical Curve("x0") = {6};
Physical Curve("y0") = {1, 2};
Physical Curve("end") = {3};
Physical Surface("body") = {1, 2};
Physical Surface("half") = {2};
"""
SOLID = """
e = 0.01;
Physical Surface("x0") = Surface In BoundingBox{-e, -e, -e, e, 3, 2};
Physical Surface("y0") = Surface In BoundingBox{-e, -e, -e, 5, e, 2};
Physical Surface("z0") = {1, 2};
Physical Surface("end") = Surface In BoundingBox{4 - e, -e, -e, 5, 3, 2};
Physical Volume("body") = {1, 2};
Physical Volume("half") = {2};
"""
QUADS = "Recombine Surface{1, 2}; Mesh.RecombinationAlgorithm = 3;"
SECOND = "Mesh.ElementOrder = 2;"
TETS = "Extrude {0, 0, 1} { Surface{1, 2}; }"
BRICKS = "Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }"

MESHES = {
    "tri3": FLAT,
    "tri6": FLAT + SECOND,
    "quad4": FLAT + QUADS,
    "quad8": FLAT + QUADS + SECOND + "Mesh.SecondOrderIncomplete = 1;",
    "quad4 tri3": FLAT + "Recombine Surface{1};",
    "quad8 tri6": FLAT + SECOND + "Recombine Surface{1};",  # with 9-node quadrilaterals
    "tet4": TETS + SOLID,
    "tet10": TETS + SOLID + SECOND,
    "hex8": QUADS + BRICKS + SOLID,
    "wedge6": BRICKS + SOLID,
    "hex20 wedge15": "Recombine Surface{1};" + BRICKS + SOLID + SECOND + "Mesh.SecondOrderIncomplete = 1;",
    "pyramid5 tet4": "Recombine Surface{1};" + TETS + SOLID,
    "pyramid13 tet10": "Recombine Surface{1};" + TETS + SOLID + SECOND,  # with 14-node pyramids
}

ENCODINGS = {
    "22.msh": "-format msh22",
    "22-binary.msh": "-format msh22 -bin",
    "41.msh": "-format msh41",
    "41-binary.msh": "-format msh41 -bin",
    "22-parametric.msh": "-format msh22 -save_parametric",
    "41-parametric.msh": "-format msh41 -bin -save_parametric",
    "22-partitioned.msh": "-format msh22 -bin -part 3",
    "41-partitioned.msh": "-format msh41 -bin -part 3 -part_ghosts",
    "41-everything.msh": "-format msh41 -save_all",
    "deck.inp": "-format inp",
}


def analyse(fvsa, mesh, dimension, force):
    """Solve the solid body on rollers, and return its compliance and element kinds."""
    out = mesh.with_name(f"{mesh.name}-{force[1]}")
    rollers = ", ".join(f'{{ group = "{a}0", fix = ["{a}"] }}' for a in "xyz"[:dimension])
    problem = mesh.with_suffix(".toml")
    problem.write_text(f"""
        support = [{rollers}]
        load = [{{ group = "end", force = {force[:dimension]} }}]
        mesh.file = "{mesh.name}"
        material.young = 100
        update.max_iterations = 1
    """)
    fvsa("run", problem, "--out", out)
    kinds = pq.read_table(out / "mesh" / "elements.parquet")["kind"].to_pylist()
    return json.loads((out / "result.json").read_text())["compliance"], set(kinds)


def encodings_for(kinds):
    """The simpler kinds cover the encodings; wedges and pyramids add only their node orders."""
    if "pyramid" in kinds:  # Gmsh leaves them out of a deck
        return ["41.msh"]
    return ["41.msh", "deck.inp"] if "wedge" in kinds else ENCODINGS


@pytest.mark.parametrize("kinds", MESHES)
def test_every_encoding_gives_the_same_compliance(fvsa, tool, tmp_path, kinds):
    dimension = 3 if SOLID in MESHES[kinds] else 2
    (tmp_path / "body.geo").write_text(PLATE + MESHES[kinds] + "\n")
    sheared = {}
    for name in encodings_for(kinds):
        tool("gmsh")(f"-{dimension}", "body.geo", *ENCODINGS[name].split(), "-o", name, cwd=tmp_path)
        sheared[name], found = analyse(fvsa, tmp_path / name, dimension, [0, -3, 0])
        assert found == set(kinds.split()), name
    assert sheared == pytest.approx(dict.fromkeys(sheared, sheared["41.msh"]), rel=1e-9)

    # Any mesh is exact in plain tension, where C = F²L / 2EA.
    pulled, _ = analyse(fvsa, tmp_path / "41.msh", dimension, [3, 0, 0])
    assert pulled == pytest.approx(3**2 * 4 / (2 * 100 * 2), rel=1e-9)


def test_the_3d_bracket_meshes_and_optimises(fvsa, tool, root, tmp_path):
    for name in ("bracket-3d.geo", "bracket-3d.toml"):
        shutil.copy(root / "data" / "meshes" / name, tmp_path)
    tool("gmsh")("-3", "bracket-3d.geo", cwd=tmp_path)
    settings = ["--set=update.max_iterations=2", "--set=update.evolution_rate=0.02"]
    fvsa("run", "bracket-3d.toml", "--out", "run", *settings, cwd=tmp_path)
    assert 45_000 < pq.read_metadata(tmp_path / "run" / "mesh" / "elements.parquet").num_rows < 55_000
    before, after = pq.read_table(tmp_path / "run" / "history.parquet")["compliance"].to_pylist()
    assert before < after < 1.01 * before  # the least useful 2% go first
