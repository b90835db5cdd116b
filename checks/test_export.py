"""Other programs read what fvsa export writes."""

import json
import xml.etree.ElementTree as ET

import ezdxf
import meshio
import numpy as np
import pandas as pd
import pytest
import trimesh
from PIL import Image

# A plate or a block with a hole, in tags that are not the ids.
GEOMETRY = """
SetFactory("OpenCASCADE");
If (solid)
  Box(1) = {0, 0, 0, 12, 5, 3};
  Cylinder(2) = {4, 2.5, 0, 0, 0, 3, 1.2};
  BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Else
  Rectangle(1) = {0, 0, 0, 12, 5};
  Disk(2) = {4, 2.5, 0, 1.2};
  BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
EndIf
Mesh.MeshSizeMax = solid ? 1.2 : 0.4;
Mesh.SecondOrderLinear = 1;
Mesh.SecondOrderIncomplete = 1;
Mesh.FirstElementTag = 1000;
Mesh.FirstNodeTag = 500;
"""

FLAT = """
mesh = { %s, thickness = 2.0 }
material = { young = 100.0, poisson = 0.3 }
support = [{ box = [[0, 0], [0, 5]] }]
load = [{ box = [[12, 0], [12, 5]], force = [0, -1] }]
update = { volume = 0.6, evolution_rate = 0.1, max_iterations = 7, keep_loaded = false }
"""

SOLID = """
mesh = { %s }
material = { young = 100.0, poisson = 0.3 }
support = [{ box = [[0, 0, 0], [0, 5, 3]] }]
load = [{ box = [[12, 0, 0], [12, 5, 3]], force = [0, -1, 0] }]
update = { volume = 0.6, evolution_rate = 0.1, max_iterations = 7 }
"""

# By meshio's name for the kind: the problem, and the grid or the options for Gmsh.
KINDS = {
    "quad": (FLAT, "elements = [36, 15], size = [12, 5]"),
    "triangle": (FLAT, ["-2"]),
    "triangle6": (FLAT, ["-2", "-order", 2]),
    "quad8": (FLAT, ["-2", "-order", 2, "-setnumber", "Mesh.RecombineAll", 1]),
    "hexahedron": (SOLID, "elements = [16, 7, 4], size = [12, 5, 3]"),
    "tetra": (SOLID, ["-3"]),
    "tetra10": (SOLID, ["-3", "-order", 2]),
}
FLAT_KINDS = [kind for kind, (problem, _) in KINDS.items() if problem is FLAT]


class Run:
    def __init__(self, fvsa, path, kind):
        self.fvsa, self.path, self.kind = fvsa, path, kind
        self.result = json.loads((path / "result.json").read_text())
        self.elements = self.table("mesh/elements")
        self.solid = self.table("best").solid.to_numpy()
        self.volume = self.elements.volume[self.solid].sum()

    def table(self, name):
        return pd.read_parquet(self.path / f"{name}.parquet")

    def best(self, name):
        return self.table(f"iter/{self.result['best_iteration']:04}/{name}")

    def export(self, name, *flags):
        self.fvsa("export", self.path, "--out", self.path.parent / name, *flags)
        return self.path.parent / name


@pytest.fixture(scope="module")
def run(request, fvsa, tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    problem, mesh = KINDS[request.param]
    if isinstance(mesh, list):
        (folder / "part.geo").write_text(GEOMETRY)
        tool("gmsh")(*mesh, "-setnumber", "solid", int(problem is SOLID), "part.geo", cwd=folder)
        mesh = 'file = "part.msh"'
    (folder / "part.toml").write_text(problem % mesh)
    fvsa("run", "part.toml", "--out", "run", cwd=folder)
    return Run(fvsa, folder / "run", request.param)


@pytest.mark.parametrize("run", KINDS, indirect=True)
def test_meshio_reads_the_vtu(run):
    vtu = meshio.read(run.export("best.vtu"))
    cells = {name: np.concatenate(blocks) for name, blocks in vtu.cell_data.items()}
    nodes = run.table("mesh/nodes")
    assert run.kind in vtu.cells_dict
    assert np.array_equal(vtu.points, nodes[["x", "y", "z"]])
    assert np.array_equal(vtu.point_data["node_tag"], nodes.tag)
    assert np.array_equal(cells["element_tag"], run.elements.tag)
    assert np.array_equal(cells["solid"], run.solid)
    assert np.array_equal(cells["alpha"], run.best("sensitivity").alpha)
    assert np.array_equal(cells["von_mises"] > 0, run.solid)

    dimension = 2 if run.kind in FLAT_KINDS else 3
    u = vtu.point_data["displacement"][:, :dimension].ravel()
    loads = run.table("mesh/loads")
    assert loads.value @ u[loads.dof] / 2 == pytest.approx(run.result["compliance"], rel=1e-9)


@pytest.mark.parametrize("run", ["tetra10"], indirect=True)
def test_nodes_are_in_the_order_of_gmshs_own_vtk_file(run, tool):
    tool("gmsh")("part.msh", "-save", "-o", "part.vtk", cwd=run.path.parent)
    ours, theirs = meshio.read(run.export("best.vtu")), meshio.read(run.path.parent / "part.vtk")
    np.testing.assert_allclose(
        ours.points[ours.cells_dict["tetra10"]],
        theirs.points[theirs.cells_dict["tetra10"]],
        atol=1e-12,
    )


@pytest.mark.parametrize("flags", [[], ["--smooth"]])
@pytest.mark.parametrize("run", KINDS, indirect=True)
def test_the_stl_is_a_solid_of_the_designs_volume(run, flags):
    stl = meshio.read(run.export("best.stl", *flags))
    body = trimesh.Trimesh(stl.points, stl.cells_dict["triangle"])
    assert body.is_volume  # watertight, consistently wound and facing outwards
    assert body.volume == pytest.approx(run.volume, rel=1e-4)


@pytest.mark.parametrize("flags", [[], ["--smooth"]])
@pytest.mark.parametrize("run", FLAT_KINDS, indirect=True)
def test_ezdxf_reads_the_outline(run, flags):
    drawing = ezdxf.readfile(run.export("best.dxf", *flags))
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes
    area = 0
    for polyline in drawing.modelspace():
        assert polyline.is_closed
        x, y, _ = np.array(list(polyline.points())).T
        area += (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    assert 2 * area == pytest.approx(run.volume, rel=1e-8)


@pytest.mark.parametrize("run", ["quad"], indirect=True)
def test_the_svg_and_the_png_show_the_design_with_y_up(run, browser, tmp_path):
    page = browser.new_page(viewport={"width": 360, "height": 150})
    page.goto(run.export("best.svg", "--iter", 3).as_uri())
    page.screenshot(path=tmp_path / "svg.png")
    solid = run.table("iter/0003/topology").solid.to_numpy()
    for path in tmp_path / "svg.png", run.export("best.png", "--iter", 3, "--width", 360):
        dark = np.array(Image.open(path).convert("L")) < 128
        assert np.array_equal(dark[-5::-10, 5::10].T.ravel(), solid)


@pytest.mark.parametrize("run", ["quad", "tetra"], indirect=True)
def test_series_follow_the_history(run):
    history = run.table("history")
    steps = ET.parse(run.export("series.pvd")).findall("Collection/DataSet")
    assert [int(step.get("timestep")) for step in steps] == list(history.iteration)
    for step, volume in zip(steps, history.volume, strict=True):
        solid = meshio.read(run.path.parent / step.get("file")).cell_data["solid"][0]
        assert np.average(solid, weights=run.elements.volume) == pytest.approx(volume)

    animation = Image.open(run.export("run.gif", "--iter", 5, "--every", 2))
    assert animation.n_frames == 4  # 0, 2, 4 and 5
    animation.seek(3)
    still = Image.open(run.export("last.png", "--iter", 5, "--width", animation.width))
    assert np.array_equal(animation.convert("RGB"), still.convert("RGB"))


def test_a_pulled_bar_has_the_stress_of_force_over_area(fvsa, tmp_path):
    (tmp_path / "bar.toml").write_text("""
        mesh = { elements = [6, 2], size = [6, 2], thickness = 3 }
        material = { young = 100, poisson = 0 }
        support = [{ box = [[0, 0], [0, 2]] }]
        load = [
          { box = [[6, 0], [6, 2]], force = [12, 0], case = "pull" },
          { box = [[6, 0], [6, 2]], force = [-30, 0], case = "<push & \\"shove\\">" },
        ]
        update = { volume = 0.9, max_iterations = 1 }
    """)
    fvsa("run", "bar.toml", "--out", "run", cwd=tmp_path)
    fvsa("export", "run", "--out", "bar.vtu", cwd=tmp_path)
    vtu = meshio.read(tmp_path / "bar.vtu")
    np.testing.assert_allclose(vtu.cell_data["von_mises_pull"][0], 2)
    np.testing.assert_allclose(vtu.cell_data['von_mises_<push & "shove">'][0], 5)
    stretch = vtu.point_data["displacement_pull"][:, 0]
    np.testing.assert_allclose(stretch, 0.02 * vtu.points[:, 0], atol=1e-12)


def test_nodes_that_the_solver_left_out_do_not_widen_the_vtus_range(fvsa, tmp_path):
    (tmp_path / "fin.toml").write_text(
        'mesh.elements = [10, 6]\nmodel.physics = "heat"\nsolver.method = "active"\n'
        "support = [{ box = [[0, 0], [0, 6]], temperature = 293 }]\nload = [{ at = [10, 0], heat = 1 }]\n"
        'initial.void = [{ box = [[0, 3], [10, 6]] }]\nupdate = { rule = "level", volume = 0.4 }\n'
    )
    fvsa("run", "fin.toml", "--out", "run", cwd=tmp_path)
    fvsa("export", "run", "--out", "fin.vtu", cwd=tmp_path)
    solved = pd.read_parquet(tmp_path / "run/final/displacement.parquet")["value"]
    shown = meshio.read(tmp_path / "fin.vtu").point_data["temperature"]
    assert (solved.min(), shown.min(), shown.max()) == (0, 293, solved.max())
