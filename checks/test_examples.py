"""The examples of docs/analysis.md run, and give the right answers."""

import io
import re
import shutil
import sys

import matplotlib.image
import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def run(fvsa, root, tmp_path_factory):
    out = tmp_path_factory.mktemp("examples") / "run"
    fvsa("run", root / "configs/dataset-cantilever.toml", "--out", out, "--set=mesh.elements=[32,16]")
    return out


@pytest.fixture
def example(tool, root):
    return lambda name, *args, **options: tool(sys.executable)(
        root / "docs/examples" / name, *args, **options
    )


def test_scipy_confirms_equilibrium(example, run):
    printed = example("equilibrium.py", run, 40).stdout
    history = pd.read_parquet(run / "history.parquet")
    assert float(printed.split()[-1]) == pytest.approx(history["compliance"][40], rel=1e-10)


def test_scipy_confirms_equilibrium_on_every_path(example, fvsa, root, tmp_path):
    settings = ["mesh.elements=[18,8,8]", "filter.radius=20", "update.volume=0.5", "solver.method=lean"]
    settings += ["update.max_iterations=4", "output.keep=all"]
    flags = [word for setting in settings for word in ("--set", setting)]
    fvsa("run", root / "configs/cantilever-3d.toml", "--out", tmp_path / "run", *flags)
    history = pd.read_parquet(tmp_path / "run/history.parquet")
    assert list(history["solver"][2:]) == ["multigrid", "active"]
    for iteration in (2, 3):
        printed = example("equilibrium.py", tmp_path / "run", iteration).stdout
        assert float(printed.split()[-1]) == pytest.approx(history["compliance"][iteration], rel=1e-10)


def test_scipy_notices_a_wrong_displacement(example, run, tmp_path):
    for part in ("mesh", "iter/0040"):
        shutil.copytree(run / part, tmp_path / part)
    shutil.copy(run / "iter/0020/displacement.parquet", tmp_path / "iter/0040")
    assert "K u differs" in example("equilibrium.py", tmp_path, 40, status=1).stderr


def test_sensitivity_map(example, run, tmp_path):
    best = pd.read_parquet(run / "best.parquet")["iteration"][0]
    example("sensitivity_map.py", run, best, tmp_path / "map.png")
    pixels = matplotlib.image.imread(tmp_path / "map.png")[:, :600, :3]  # without the colour bar
    coloured = pixels[np.ptp(pixels, axis=2) > 0.1]
    assert len(coloured) > 50_000
    assert len(np.unique(coloured, axis=0)) > 100


def test_duckdb_finds_the_most_flipped(example, run):
    printed = pd.read_csv(io.StringIO(example("most_flipped.py", run).stdout), sep=r"\s+")
    designs = [pd.read_parquet(path)["solid"] for path in sorted(run.glob("iter/*/topology.parquet"))]
    flips = np.diff(designs, axis=0).sum(axis=0)
    most = np.argsort(-flips, kind="stable")[:10]
    assert flips.max() > 1
    assert list(printed["element"]) == list(most)
    assert list(printed["flips"]) == list(flips[most])


def test_the_snippets_of_the_manual_run(tool, root, run):
    snippets = re.findall(r"```python\n(.*?)```", (root / "docs/analysis.md").read_text(), re.DOTALL)
    assert snippets
    for snippet in snippets:
        tool(sys.executable)("-c", snippet.replace("runs/c", "run"), cwd=run.parent)
