"""The memory guard under ulimit -v, where running out would end in a stack dump."""

import resource

import pytest

LIMIT = 2_500_000_000


@pytest.fixture
def limited(fvsa):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (LIMIT, LIMIT))

    return lambda *args, **options: fvsa(*args, preexec_fn=limit, **options)


def test_a_small_problem_runs_and_a_large_one_is_refused(limited, root, tmp_path):
    beam = ("run", root / "configs/mbb.toml", "--set", "update.max_iterations=2")
    limited(*beam, "--out", tmp_path / "small")
    finer = (*beam, "--set", "mesh.elements=[1500,500]")
    message = limited(*finer, "--out", tmp_path / "large", status=2).stderr
    assert "of memory" in message
    assert "ulimit -v" in message
    assert not (tmp_path / "large").exists()


@pytest.mark.parametrize("command", [("check", "huge.inp"), ("check", "huge.toml"), ("show", "huge.parquet")])
def test_an_oversized_file_is_refused_unread(limited, tmp_path, command):
    with (tmp_path / command[1]).open("wb") as sparse:
        sparse.truncate(2 * LIMIT)
    assert "is 5.0 GB, so reading it needs" in limited(*command, status=2, cwd=tmp_path).stderr
