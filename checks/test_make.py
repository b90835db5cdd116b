"""The Make rules, with the real make."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

BEAM = """
[mesh]
elements = [16, 8]
[material]
young = 1
poisson = 0.3
[[support]]
box = [[0, 0], [0, 8]]
[[load]]
box = [[16, 2], [16, 4]]
force = [0, -1]
[filter]
radius = 2.5
[update]
volume = 0.7
evolution_rate = 0.1
patience = 2
"""

# The same with no tuning, so it takes the default search.
DEFAULT = BEAM.replace("evolution_rate = 0.1\n", "").replace("volume = 0.7", "volume = 0.5")


@pytest.fixture(autouse=True)
def no_outer_make(monkeypatch):
    for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def make(tmp_path, monkeypatch, root, fvsa, tool):
    """Make, in a folder set up as the manual says, with fvsa on PATH."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}")
    Path("beam.toml").write_text(BEAM)
    Path("fvsa.mk").write_text(fvsa("rules").stdout)
    Path("Makefile").write_text("CONFIG = beam.toml\nOUT = made\ninclude fvsa.mk\n")
    return tool("make")


def contents(folder):
    """Every file's bytes, and None for every folder."""
    paths = sorted(Path(folder).rglob("*"))
    return {str(p.relative_to(folder)): p.read_bytes() if p.is_file() else None for p in paths}


def assert_equals_run(fvsa, *settings, config="beam.toml", made="made"):
    reference = Path(made).with_name("reference")
    shutil.rmtree(reference, ignore_errors=True)
    fvsa("run", config, "--out", reference, *(f"--set={s}" for s in settings))
    got, want = contents(made), contents(reference)
    assert list(got) == list(want)
    assert [name for name in want if got[name] != want[name]] == []


def stages(done):
    """The stage commands that Make echoed, as (stage, iteration)."""
    return [(s, int(n)) for s, n in re.findall(r"fvsa (\w+) \S+ --iter (\d+)$", done.stdout, re.MULTILINE)]


def assert_idle(make, *args):
    def stamps():
        return {p: p.stat().st_mtime_ns for p in Path("made").rglob("*")}

    before = stamps()
    assert make(*args).stdout == ""
    make("-q", *args)
    assert stamps() == before


def result():
    return json.loads(Path("made/result.json").read_text())


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def test_the_checkouts_own_target(root, tmp_path, fvsa, tool):
    limit = "update.max_iterations=10"
    arguments = ("-s", "optimize", "CONFIG=configs/cantilever.toml", f"OUT={tmp_path}/c", f"FVSA_SET={limit}")
    tool("make")(*arguments, cwd=root)
    assert_equals_run(fvsa, limit, config=root / "configs/cantilever.toml", made=tmp_path / "c")
    tool("make")("-q", *arguments, cwd=root)


@pytest.mark.parametrize(
    "settings",
    [
        "",
        "output.format=arrow",
        "output.keep=vectors",
        "sensitivity.method=foci",
        "sensitivity.method=cgm update.polish=true output.keep=vectors output.format=arrow",
        "sensitivity.method=foci update.polish=true",
        "mesh.elements=[8,4,2] support.0.box=[[0,0,0],[0,4,2]]"
        " load.0.box=[[8,2,0],[8,2,2]] load.0.force=[0,-1,0]",
    ],
)
def test_parallel_make_equals_run_and_then_does_nothing(make, fvsa, settings):
    done = make("-j4", f"FVSA_SET={settings}")
    assert "warning: jobserver" not in done.stderr
    assert_equals_run(fvsa, *settings.split())
    assert_idle(make, f"FVSA_SET={settings}")


def test_imported_mesh(make, fvsa):
    fvsa("init", "l-bracket", "--out", "bracket.toml")
    make("CONFIG=bracket.toml", "FVSA_SET=update.max_iterations=2")
    assert_equals_run(fvsa, "update.max_iterations=2", config="bracket.toml")
    assert_idle(make, "CONFIG=")


@pytest.mark.parametrize("kind", ["rigidbody", "gravity"])
def test_deck_with_optional_tables(make, fvsa, root, kind):
    shutil.copy(root / f"pipeline/testdata/decks/{kind}-a.inp", "part.inp")
    make("CONFIG=part.inp", "FVSA_SET=update.max_iterations=3")
    assert_equals_run(fvsa, "update.max_iterations=3", config="part.inp")
    assert_idle(make, "CONFIG=")


def test_run_and_prune_leave_make_nothing_to_do(make, fvsa):
    fvsa("run", "beam.toml", "--out", "made")
    assert_idle(make)
    fvsa("prune", "made")
    assert_idle(make)


@pytest.mark.parametrize(
    ("deleted", "first"),
    [
        ("iter/0003/stiffness.parquet", ("assemble", 3)),
        ("iter/0002/filtered.parquet", ("filter", 2)),
        ("iter/0003/step.parquet", ("update", 3)),
        ("iter/0003/topology.parquet", ("update", 2)),
        ("iter/0003", ("update", 2)),
        ("iter/0000/topology.parquet", ("assemble", 0)),
        ("mesh/loads.parquet", ("assemble", 0)),
        ("best.png", ("update", -1)),
        ("history.parquet", ("update", -1)),
        ("result.json", ("update", -1)),
    ],
)
def test_rebuilds_from_a_deleted_file_onwards(make, fvsa, deleted, first):
    if first[1] >= 0:  # two more iterations show as much as ten
        edit("beam.toml", "patience = 2", f"max_iterations = {first[1] + 3}")
    fvsa("run", "beam.toml", "--out", "made")
    count = result()["iterations"]
    path = Path("made", deleted)
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    built = stages(make())
    assert (built[0], built[-1]) == ((first[0], first[1] % count), ("update", count - 1))
    assert_equals_run(fvsa)
    assert_idle(make)


def test_replaced_design_leads_on_and_removes_what_is_no_longer_reached(make, fvsa):
    make("FVSA_SET=update.evolution_rate=0.02")
    before = result()
    best = pd.read_parquet("made/best.parquet")[["element", "solid"]]
    best.to_parquet("made/iter/0001/topology.parquet")
    assert stages(make("CONFIG="))[0] == ("assemble", 1)
    history = pd.read_parquet("made/history.parquet")
    assert history["compliance"][1] == before["compliance"]
    assert (
        len(list(Path("made/iter").iterdir()))
        == len(history)
        == result()["iterations"]
        < before["iterations"]
    )
    fvsa("verify", "made")
    assert_idle(make, "CONFIG=")


def test_edited_problem_rebuilds_only_what_it_changes(make, fvsa):
    edit("beam.toml", "patience = 2", "patience = 2\nmax_iterations = 3")
    make()
    edit("beam.toml", "max_iterations = 3", "polish = true")
    assert stages(make())[0] == ("update", 2)
    assert_equals_run(fvsa)

    search = (~pd.read_parquet("made/history.parquet")["polish"]).sum()
    edit("beam.toml", "patience = 2", "patience = 3")
    assert stages(make())[0] == ("update", search - 1)
    assert_equals_run(fvsa)

    edit("beam.toml", "polish = true", "max_iterations = 2")
    assert stages(make()) == [("update", 1)]
    assert_equals_run(fvsa)

    edit("beam.toml", "elements = [16, 8]", "elements = [32, 16]\nsize = [16, 8]")
    assert stages(make())[0] == ("assemble", 0)
    assert_equals_run(fvsa)
    assert_idle(make)


def test_edit_inside_the_run_needs_config_left_out(make, fvsa):
    make()
    edit("made/problem.toml", "momentum = 0.5", "momentum = 0.25")
    before = contents("made")
    assert "filter.momentum" in make(status=2).stderr
    assert contents("made") == before
    make("CONFIG=")
    assert_equals_run(fvsa, "filter.momentum=0.25")


def test_goal_inside_an_iteration_stops_there(make):
    assert stages(make("-j2", "made/iter/0002/sensitivity.parquet", "made/iter/0001/step.parquet"))[-1] == (
        "update",
        2,
    )
    assert stages(make("-n"))[0] == ("assemble", 3)
    make("-q", status=1)
    assert not Path("made/iter/0003/stiffness.parquet").exists()
    assert "the run has no" in make("made/iter/0400/step.parquet", status=2).stderr


def test_a_rule_of_the_users_follows_the_result(make):
    with Path("Makefile").open("a") as makefile:
        makefile.write("copy.json: made/result.json\n\tcp $< $@\n")
    make("copy.json")
    assert "cp " not in make("copy.json").stdout
    Path("made/iter/0002/filtered.parquet").unlink()
    assert "cp " in make("copy.json").stdout


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("settings", ["", "output.keep=vectors"])
def test_interrupted_make_goes_on(make, fvsa, sent, settings):
    edit("beam.toml", "patience = 2", "max_iterations = 7")
    for file in ("iter/0000/stiffness", "iter/0001/displacement", "iter/0003/topology", "iter/0003/filtered"):
        with subprocess.Popen(
            ["make", "-s", "-j2", f"FVSA_SET={settings}"], start_new_session=True
        ) as process:
            while not Path(f"made/{file}.parquet").exists() and process.poll() is None:
                time.sleep(0.001)
            os.killpg(process.pid, sent)
        assert process.returncode != 0
    make(f"FVSA_SET={settings}")
    assert_equals_run(fvsa, *settings.split())


def test_other_writers_are_refused_while_make_works(make, fvsa):
    Path("rivals.sh").write_text(
        "unset FVSA_LOCK_HELD FVSA_ITER MAKEFLAGS\n"
        "fvsa resume made; fvsa run beam.toml --out made; fvsa assemble made --iter 0\n"
        "make; fvsa status made\n"
    )
    Path("filter.sh").write_text('sh rivals.sh > rivals.log 2>&1\nexec fvsa filter "$@"\n')
    make("FVSA_FILTER=sh filter.sh", "made/iter/0000/step.parquet")
    log = Path("rivals.log").read_text()
    assert log.count("made is in use") == 4
    assert re.search("state +running", log)


def test_the_manuals_python_filter_takes_the_place_of_ours(make, fvsa, root):
    shutil.copy(root / "docs/examples/filter.py", "filter.py")
    swap = f"FVSA_FILTER={sys.executable} filter.py"
    assert "filter" not in dict(stages(make(swap)))
    fvsa("run", "beam.toml", "--out", "ours")
    assert Path("made/result.json").read_text() == Path("ours/result.json").read_text()
    for theirs in Path("made").glob("iter/*/filtered.parquet"):
        ours = pd.read_parquet(Path("ours", *theirs.parts[1:]))
        np.testing.assert_allclose(pd.read_parquet(theirs)["alpha"], ours["alpha"], rtol=1e-10, atol=1e-12)
    assert "did not write" in fvsa("verify", "made").stdout
    assert_idle(make, swap)

    before = contents("made")
    fvsa("resume", "made")
    assert contents("made") == before

    edit("filter.py", "return radius - distance", "return np.ones_like(distance)")
    first = "iter/0000/filtered.parquet"
    assert stages(make(swap, f"made/{first}")) == [("update", 0)]
    assert contents("made")[first] != before[first]


def test_make_equals_run_in_every_phase_and_the_manuals_filter_agrees(make, fvsa, root, tool):
    Path("beam.toml").write_text(DEFAULT)
    make("-j2", "FVSA_STRICT=1", "FVSA_SET=output.keep=vectors")
    assert_equals_run(fvsa, "output.keep=vectors")
    assert_idle(make, "FVSA_STRICT=1", "FVSA_SET=output.keep=vectors")

    phases = pd.read_parquet("made/history.parquet").groupby("phase")["iteration"].median()
    assert {"start", "density", "cut", "level", "finish"} <= set(phases.index)
    for n in phases[["density", "level", "finish"]].astype(int):
        tool(sys.executable)(root / "docs/examples/filter.py", "made", "--iter", n)
        theirs, ours = (pd.read_parquet(f"{d}/iter/{n:04}/filtered.parquet") for d in ("made", "reference"))
        for column in "filtered", "alpha":
            np.testing.assert_allclose(theirs[column], ours[column], rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize("rule", ["density", "level"])
def test_a_swapped_filter_changes_the_result(make, fvsa, rule):
    Path("beam.toml").write_text(f"{DEFAULT}rule = '{rule}'\npolish = false\nmax_iterations = 30\n")
    Path("filter.sh").write_text(
        'exec fvsa filter "$@" --set filter.radius=5 --out "$1/iter/$(printf %04d "$3")/filtered.parquet"\n'
    )
    make("FVSA_FILTER=sh filter.sh")
    fvsa("run", "beam.toml", "--out", "ours")
    theirs, ours = (pd.read_parquet(f"{run}/best.parquet")["solid"] for run in ("made", "ours"))
    assert (theirs != ours).any()


def test_a_swapped_sensitivity_stage_finds_the_inverse_in_every_phase(make):
    Path("mine.sh").write_text(
        'test -e "$(printf "%s/iter/%04d/inverse.parquet" "$1" "$3")" && exec fvsa sensitivity "$@"\n'
    )
    Path("beam.toml").write_text(DEFAULT)
    arguments = ("FVSA_SENSITIVITY=sh mine.sh", "FVSA_SET=update.max_iterations=4")
    make(*arguments)
    assert "density" in set(pd.read_parquet("made/history.parquet")["phase"])
    assert_idle(make, *arguments)


COPYING_STAGE = """
import os, subprocess, sys
import pyarrow.parquet as pq

stage, table, out, _, n = sys.argv[1:]
subprocess.run(["fvsa", stage, out, "--iter", n], check=True)
path = f"{out}/iter/{int(n):04}/{table}.parquet"
pq.write_table(pq.read_table(path), path)
"""


@pytest.mark.parametrize(("stage", "table"), [("filter", "filtered"), ("assemble", "stiffness")])
def test_a_run_that_loses_its_swapped_stage_says_so(make, fvsa, stage, table):
    Path("mine.py").write_text(COPYING_STAGE)
    edit("beam.toml", "patience = 2", "max_iterations = 3")
    variable = f"FVSA_{stage.upper()}"
    swap = f"{variable}={sys.executable} mine.py {stage} {table}"
    make(swap, "FVSA_SET=output.keep=vectors", "made/iter/0000/step.parquet")
    status = fvsa("status", "made").stdout
    assert f"run make again with the same {variable}" in status
    assert "resume" not in status

    shutil.copytree("made", "resumed")
    assert f"stood in for the {stage} stage at iteration 0" in fvsa("resume", "resumed").stdout
    make("FVSA_SET=output.keep=vectors")
    assert f"the {stage} stage" in result()["warnings"][-1]
    assert contents("made") == contents("resumed")
    fvsa("verify", "made")


def test_a_swapped_matrix_stage_gets_the_direct_solver_unless_another_is_stated(make):
    def method(out="made"):
        return tomllib.loads(Path(out, "problem.toml").read_text())["solver"]["method"]

    Path("beam.toml").write_text(DEFAULT)
    Path("mine.sh").write_text('exec fvsa sensitivity "$@"\n')
    block = "mesh.elements=[24,12,12] support.0.box=[[0,0,0],[0,12,12]] output.keep=vectors"
    block += " load.0.box=[[24,6,0],[24,6,12]] load.0.force=[0,-1,0] sensitivity.method=foci"
    swap, first = "FVSA_SENSITIVITY=sh mine.sh", "iter/0000/step.parquet"
    done = make(swap, f"FVSA_SET={block}", f"made/{first}")
    assert re.search('using "(active|mixed)"', done.stderr)
    assert method() == "direct"
    Path("beam.toml").touch()
    assert stages(make(swap, f"FVSA_SET={block}", f"made/{first}")) == []
    assert method() == "direct"

    done = make(swap, "OUT=stated", "FVSA_SET=solver.method=active", f"stated/{first}")
    assert 'Unless FVSA_SENSITIVITY allows for that, start a run with solver.method = "direct"' in done.stderr
    assert method("stated") == "active"


def test_a_make_that_sees_whole_seconds_misses_no_change(make, fvsa):
    # This special target makes today's Make round times as 3.81 does.
    Path("coarse.mk").write_text(".LOW_RESOLUTION_TIME: made/problem.toml $(wildcard made/iter/*/*)\n")
    Path("Makefile").write_text(Path("Makefile").read_text() + "include coarse.mk\n")
    Path("old").write_text(
        '#!/bin/sh\n[ "$1" = --version ] && echo GNU Make 3.81 || exec make "$@" -f coarse.mk\n'
    )
    Path("old").chmod(0o755)
    Path("filter.sh").write_text('exec fvsa filter "$@"\n')
    edit("beam.toml", "patience = 2", "max_iterations = 2")
    arguments = ("MAKE=./old", "FVSA_FILTER=sh filter.sh")
    fvsa("run", "beam.toml", "--out", "made")

    def build_after_changing(changed):
        """All files get the same time, early in this second, and that one a moment later."""
        second = time.time_ns() // 10**9 * 10**9
        for path in Path().rglob("*"):
            os.utime(path, ns=(second, second + 1000 * (path == Path(changed))))
        return stages(make(*arguments))

    assert build_after_changing("nothing") == []
    rebuilt = build_after_changing("made/iter/0000/displacement.parquet")
    assert rebuilt[:3] == [("sensitivity", 0), ("update", 0), ("assemble", 1)]
    assert build_after_changing("filter.sh")[0] == ("update", 0)
    edit("beam.toml", "max_iterations = 2", "max_iterations = 3")
    assert build_after_changing("beam.toml")[-1] == ("update", 2)
    assert_equals_run(fvsa)


def test_strict_make_fails_on_a_poor_result_even_when_it_is_up_to_date(make):
    edit("beam.toml", "patience = 2", "max_iterations = 2")
    for _ in range(2):
        complaint = make("FVSA_STRICT=1", status=2).stderr
        assert "its verdict is off_volume" in complaint
        assert "Error 3" in complaint
    assert_idle(make)


def test_a_users_update_stops_the_run_by_giving_no_design(make, fvsa):
    Path("update.sh").write_text(
        'if [ "$3" -lt 2 ]; then exec fvsa update "$@"; fi\n'
        'exec fvsa update "$@" --out-step "$1/iter/0002/step.parquet"\n'
    )
    make("FVSA_UPDATE=sh update.sh")
    assert (result()["stop"], result()["iterations"]) == ("stopped_by_program", 3)
    fvsa("verify", "made")
    assert_idle(make, "FVSA_UPDATE=sh update.sh")


def test_a_failing_stage_leaves_no_table(make):
    Path("fail.sh").write_text('echo half > "$1/iter/0000/filtered.parquet"; exit 1\n')
    assert "iteration 0" in make("FVSA_FILTER=sh fail.sh", status=2).stderr
    assert not Path("made/iter/0000/filtered.parquet").exists()


@pytest.mark.parametrize("out", ["a b", "a=b", "a;b", "a`b`", "a>b"])
def test_paths_that_make_cannot_handle_are_refused(make, out):
    before = contents(".")
    assert "Make cannot handle" in make(f"OUT={out}", status=2).stderr
    assert contents(".") == before
