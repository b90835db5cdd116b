"""Gmsh fills every surface that fvsa exports, and fvsa fills what Gmsh exports."""

import json
import os
import re

import meshio
import numpy as np
import pandas as pd
import pytest
import trimesh

BLOCK = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 20, 10, 6};
Cylinder(2) = {7, 5, 0, 0, 0, 6, 2};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Mesh.MeshSizeMax = 1.8;
"""

# The paper's rule at a high rate leaves a ragged design, full of hinges.
RAGGED = """
support = [{ box = [[0, 0, 0], [0, 10, 6]] }]
load = [{ box = [[20, 0, 0], [20, 10, 6]], force = [0, -1, 0] }]
filter.radius = 1.5
update = { volume = 0.55, evolution_rate = 0.1, max_iterations = 7, polish = false }
"""


def filled_volume(tool, stl):
    """Have Gmsh fill a surface, and sum the volumes of its tetrahedra."""
    stl.with_name("fill.geo").write_text(
        f'Merge "{stl.name}";\nSurface Loop(1) = {{1}};\nVolume(1) = {{1}};\n'
    )
    options = ["-setnumber", "Mesh.Optimize", 0, "-setnumber", "Mesh.MeshSizeExtendFromBoundary", 0]
    tool("gmsh")("-3", "fill.geo", *options, "-o", "fill.vtk", cwd=stl.parent)
    mesh = meshio.read(stl.with_name("fill.vtk"))
    corners = mesh.points[mesh.cells_dict["tetra"]]
    return abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 6


@pytest.mark.parametrize("mesh", ['file = "block.msh"', 'file = "block.step", cell = 1'])
def test_gmsh_fills_a_ragged_design(fvsa, tool, tmp_path, mesh):
    (tmp_path / "block.geo").write_text(BLOCK + 'Save "block.step";\n')
    tool("gmsh")("-3", "block.geo", cwd=tmp_path)
    (tmp_path / "block.toml").write_text(f"mesh = {{ {mesh} }}" + RAGGED)
    fvsa("run", "block.toml", "--out", "run", cwd=tmp_path)
    volumes = pd.read_parquet(tmp_path / "run/mesh/elements.parquet").volume
    assert volumes.sum() == pytest.approx(6 * (200 - 4 * np.pi), rel=0.02)
    share = json.loads((tmp_path / "run/result.json").read_text())["volume"]
    for flags in [], ["--smooth"]:
        assert "triangles" not in fvsa("export", "run", "--out", "design.stl", *flags, cwd=tmp_path).stderr
        body = trimesh.load(tmp_path / "design.stl")
        fitted = flags and "step" in mesh
        assert body.volume == pytest.approx(share * volumes.sum(), rel=0.02 if fitted else 1e-3)
        assert np.all(body.bounds[0] > -1e-5)
        assert np.all(body.bounds[1] < np.array([20, 10, 6]) + 1e-5)
        outer = sum(max(shell.volume, 0) for shell in body.split(repair=False))  # it fills cavities too
        assert filled_volume(tool, tmp_path / "design.stl") == pytest.approx(outer, rel=1e-5)


def test_gmsh_fills_a_plate_from_far_away(fvsa, tool, tmp_path):
    (tmp_path / "far.geo").write_text("""
        SetFactory("OpenCASCADE");
        Rectangle(1) = {400000, 5600000, 0, 1.2, 0.4};
        Mesh.MeshSizeMax = 0.1;
    """)
    tool("gmsh")("-2", "far.geo", cwd=tmp_path)
    (tmp_path / "far.toml").write_text("""
        mesh = { file = "far.msh", thickness = 0.1 }
        support = [{ box = [[400000, 5600000], [400000, 5600001]] }]
        load = [{ at = [400001.2, 5600000], force = [0, -1] }]
        update.max_iterations = 1
    """)
    fvsa("run", "far.toml", "--out", "run", cwd=tmp_path)
    said = fvsa("export", "run", "--out", "far.stl", cwd=tmp_path).stderr
    shift = json.loads(re.findall(r"moved by (\[.*?\])", said)[0])
    corner = trimesh.load(tmp_path / "far.stl").bounds[0].astype(float) - shift
    assert corner == pytest.approx([400000, 5600000, -0.05], rel=0, abs=1e-6)
    assert filled_volume(tool, tmp_path / "far.stl") == pytest.approx(0.048, rel=1e-5)


def test_a_step_file_needs_gmsh_and_a_body(fvsa, tmp_path):
    (tmp_path / "part.step").write_text("ISO-10303-21;\nHEADER;\n")
    without = fvsa("init", "part.step", status=2, cwd=tmp_path, env=os.environ | {"PATH": ""})
    assert "apt install gmsh" in without.stderr
    assert "Gmsh cannot read part.step" in fvsa("init", "part.step", status=2, cwd=tmp_path).stderr
