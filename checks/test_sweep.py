"""Sweeps on a real Slurm give what they give locally, and a large one can be queried."""

import json
import re
import signal
import subprocess
import sys

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
import slurm

# All of this is text to fvsa. A shell would make the file "pwned" of it.
HOSTILE = "a b;$(touch pwned)`touch pwned`'\"%j"

# The slow cases remove one element an iteration, so there is time to stop them midway.
SWEEP = f"""
problem = "base.toml"
set.output.keep = "vectors"
slurm.options = ["--time=10", {json.dumps("--comment=" + HOSTILE)}]

[[case]]
name = "slow, to cancel"
update = {{ evolution_rate = 1e-6, max_iterations = 500 }}

[[case]]
name = "slow, to requeue"
update = {{ evolution_rate = 1e-6, max_iterations = 500, volume = 0.4 }}

[[case]]
name = {json.dumps(HOSTILE)}
load.0.case = {json.dumps(HOSTILE)}
update.max_iterations = 5

[[case]]
name = "refused"
update.volume = 50

[[case]]
sensitivity.method = "foci"
update.max_iterations = 5
"""


@pytest.fixture(scope="module")
def cluster():
    with slurm.start() as started:
        yield started


@pytest.fixture
def folder(root, tmp_path):
    folder = tmp_path / HOSTILE
    folder.mkdir()
    (folder / "base.toml").write_text((root / "configs/paper/problems/dataset-cantilever.toml").read_text())
    (folder / "sweep.toml").write_text(SWEEP)
    return folder


@pytest.fixture
def launch(root, cluster, folder):
    """Start the sweep on Slurm without waiting for it."""
    command = [root / "bin/fvsa", "sweep", "sweep.toml", "--out", "slurm", "--executor", "slurm"]
    started = []

    def launch():
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(subprocess.Popen(command, cwd=folder, env=cluster.env, **options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.communicate()
    cluster.drain()


def wait_until_midway(cluster, folder, case):
    """Return the id of the task that runs a case of the first array."""
    slurm.wait_for("an iteration", (folder / f"slurm/cases/000/{case:06d}/iter/0003").exists)
    return min(task for task in cluster.tasks("running") if task.endswith(f"_{case}"))


def tables(out):
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*.parquet")}


def test_cancelled_and_requeued_tasks_end_as_the_local_sweep(fvsa, cluster, folder, launch):
    sweep = launch()
    cluster.run("scancel", wait_until_midway(cluster, folder, 0))
    requeued = wait_until_midway(cluster, folder, 1)
    cluster.run("scontrol", "requeue", requeued)
    first_file = folder / "slurm/cases/000/000001/mesh/nodes.parquet"
    written = first_file.stat().st_mtime_ns
    assert not (folder / "slurm/cases/000/000001/result.json").exists()

    printed, _ = sweep.communicate(timeout=300)
    assert sweep.returncode == 1, printed
    assert re.findall(r"an array of (\d+)", printed) == [str(slurm.MAX_ARRAY_SIZE), "2"]
    cases = pd.read_parquet(folder / "slurm/cases.parquet")
    assert list(cases["status"]) == ["pending", "done", "done", "failed", "done"]
    assert "Restarts=1" in cluster.run("scontrol", "show", "job", requeued)
    assert first_file.stat().st_mtime_ns == written, "the requeued task began again"

    printed, _ = launch().communicate(timeout=300)
    assert re.findall(r"an array of (\d+)", printed) == ["2"]
    assert "4 done, 1 failed, 0 pending" in printed
    assert "waiting for the file system" not in printed
    fvsa("sweep", "sweep.toml", "--out", "local", cwd=folder, status=1)
    ours, theirs = tables(folder / "local"), tables(folder / "slurm")
    assert len(ours) > 5000
    assert ours.keys() == theirs.keys()
    assert [path for path in ours if ours[path] != theirs[path]] == []

    load_cases = pd.read_parquet(folder / "slurm" / cases["dir"][2] / "mesh/load_cases.parquet")
    assert cases["name"][2] == load_cases["name"][0] == HOSTILE
    assert not list(folder.parent.rglob("pwned"))


def test_a_new_command_adopts_the_tasks_of_a_killed_one_and_ctrl_c_cancels_them(cluster, folder, launch):
    cluster.run("scontrol", "update", "PartitionName=main", "State=DOWN")  # jobs queue but do not start
    try:
        killed = launch()
        slurm.wait_for("both arrays", lambda: len(cluster.tasks()) == 5)
        killed.kill()
        killed.wait()
        sweep = launch()
        assert any("waiting for 5 tasks" in line for line in sweep.stdout)
        assert any("Slurm's reason is PartitionDown" in line for line in sweep.stdout)
        assert len(cluster.tasks()) == 5
        sweep.send_signal(signal.SIGINT)
        assert sweep.wait(60) == 1
        assert cluster.tasks() == []
    finally:
        cluster.run("scontrol", "update", "PartitionName=main", "State=UP")


def test_a_refusal_by_sbatch_is_passed_on(folder, launch):
    (folder / "sweep.toml").write_text(SWEEP.replace("--time=10", "--partition=nowhere"))
    assert "invalid partition" in launch().communicate(timeout=60)[0]


def test_150_000_cases_are_planned_and_queried(fvsa, folder):
    grid = {"update.volume": 50, "filter.radius": 50, "filter.momentum": 60}
    lines = [f"grid.{key} = {[(i + 1) / 100 for i in range(count)]}" for key, count in grid.items()]
    (folder / "sweep.toml").write_text("\n".join(['problem = "base.toml"', *lines]))
    assert "150000 pending" in fvsa("sweep", "sweep.toml", "--out", "big", "--plan", cwd=folder).stdout
    query = """SELECT count(DISTINCT ("filter.radius", "filter.momentum"))
               FROM read_parquet(?) WHERE "update.volume" = 0.3"""
    assert duckdb.execute(query, [str(folder / "big/cases.parquet")]).fetchall() == [(3000,)]
    cases = pl.read_parquet(folder / "big/cases.parquet")
    assert cases["iterations"].null_count() == 150_000
    assert cases.equals(pl.from_arrow(pq.read_table(folder / "big/cases.parquet")))
    assert cases.equals(duckdb.read_parquet(str(folder / "big/cases.parquet")).pl())


def test_the_example_and_the_query_of_the_manual(fvsa, tool, root, tmp_path):
    fvsa("sweep", root / "configs/sweeps/methods.toml", "--out", "runs/methods", cwd=tmp_path)
    (snippet,) = re.findall(r"```python\n(.*?)```", (root / "docs/sweeps.md").read_text(), re.DOTALL)
    assert "CGM-2J" in tool(sys.executable)("-c", snippet, cwd=tmp_path).stdout
