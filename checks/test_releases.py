"""Today's fvsa under each release's saved Make rules and filter, on that release's runs.

The other checks against releases need only Go: see pipeline/internal/compat.
"""

import json
import os
import platform
import shutil
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

RELEASES = Path(__file__).resolve().parent.parent / "pipeline/internal/compat/testdata/releases"

# Releases are recorded with the portable kernel, which rounds alike on every amd64 processor.
ROUNDING = 0 if platform.machine() == "x86_64" else 1e-9


@pytest.fixture(params=[folder.name for folder in sorted(RELEASES.iterdir())])
def make(request, tmp_path, monkeypatch, root, tool):
    """Make, in a copy of a release's folder. The finished runs are also under released/."""
    for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("FVSA_KERNEL", "portable")
    with tarfile.open(RELEASES / request.param / "folder.tar.gz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall()
    shutil.copytree("runs", "released")
    Path("Makefile").write_text("include fvsa.mk\n")
    return tool("make")


def interrupt(run, iteration):
    """Leave a run as it was when the iteration had only its design."""
    folder = Path("runs", run)
    for path in [*folder.glob("best.*"), *folder.glob("history.*"), folder / "result.json"]:
        path.unlink()
    for later in sorted(folder.glob("iter/*"))[iteration + 1 :]:
        shutil.rmtree(later)
    for path in folder.glob(f"iter/{iteration:04d}/*"):
        if path.stem != "topology":
            path.unlink()


def assert_as_released(run, tolerance):
    released, made = Path("released", run), Path("runs", run)
    tables = [path for path in released.rglob("*") if path.suffix in (".parquet", ".arrow")]
    assert tables
    for path in tables:
        read = pd.read_parquet if path.suffix == ".parquet" else pd.read_feather
        want, got = read(path), read(made / path.relative_to(released))
        for name, column in want.items():
            where = f"{path}: {name}"
            if column.dtype == float:
                scale = column[np.isfinite(column)].abs().max()
                np.testing.assert_allclose(got[name], column, rtol=0, atol=tolerance * scale, err_msg=where)
            else:
                assert list(got[name]) == list(column), where
    want, got = (json.loads((folder / "result.json").read_text()) for folder in (released, made))
    assert (got["stop"], got["best_iteration"]) == (want["stop"], want["best_iteration"])


@pytest.mark.parametrize("run", ["grid", "gmsh", "deck"])
def test_saved_rules_finish_a_released_run(make, run):
    interrupt(run, 2)
    assert "--iter 1\n" not in make("-j2", f"OUT=runs/{run}").stdout
    assert_as_released(run, ROUNDING)


def test_the_users_problem_file_still_describes_its_run(make):
    Path("grid.toml").touch()  # so Make runs `fvsa mesh --replace` over the run
    echoed = make("CONFIG=grid.toml").stdout
    assert "fvsa mesh" in echoed
    assert "fvsa assemble" not in echoed
    assert Path("runs/grid/final/stress.parquet").exists()
    assert_as_released("grid", ROUNDING)


def test_saved_filter_still_takes_the_place_of_ours(make):
    interrupt("grid", 6)
    echoed = make("OUT=runs/grid", f"FVSA_FILTER={sys.executable} filter.py").stdout
    assert "filter.py runs/grid --iter 6" in echoed
    assert_as_released("grid", max(ROUNDING, 1e-12))  # SciPy adds in another order


def test_saved_rules_and_filter_give_a_sound_design_on_a_default_problem(make):
    Path("new.toml").write_text(
        "mesh.elements = [16, 8]\nsupport = [{ box = [[0, 0], [0, 8]] }]\n"
        "load = [{ at = [16, 4], force = [0, -1] }]\n"
    )
    # Python takes half a second to start, so it stands in on a few iterations of every phase.
    Path("filter.sh").write_text(
        f'if [ $(($3 % 20)) = 5 ]; then exec "{sys.executable}" filter.py "$@"; fi\nexec fvsa filter "$@"\n'
    )
    make("CONFIG=new.toml", "FVSA_FILTER=sh filter.sh")
    assert json.loads(Path("runs/new/result.json").read_text())["verdict"] == "sound"
    phases = pd.read_parquet("runs/new/history.parquet")["phase"]
    assert {"density", "level"} <= set(phases[5::20])
