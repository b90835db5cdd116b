"""Tab completes a command line in bash and in zsh."""

import os
import pty
import select
import shutil
import subprocess

import pytest

SHELLS = {"bash": ["--norc", "--noprofile", "-i"], "zsh": ["--no-rcs", "-i"]}

# What is typed, and the words that the line then has.
LINES = {
    "fvsa expo\t": "export",
    "fvsa export --smo\t--format=pv\t": "export|--smooth|--format=pvd",
    "fvsa run --set update.vol\t0.3 --qui\t": "run|--set|update.volume=0.3|--quiet",
    "fvsa run my\t--out x": "run|my part.toml|--out|x",
    "fvsa run --set initial.file=sta\t": "run|--set|initial.file=start.png",
    "fvsa compare dir --method foci,wo\t": "compare|dir|--method|foci,woodbury",
    "fvsa init -- sta\t": "init|--|start.png",
}


def read_until(terminal, mark):
    seen = b""
    while mark not in seen:
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 4096)
    return seen


@pytest.mark.parametrize("shell", SHELLS)
def test_tab(root, tmp_path, shell):
    (tmp_path / "my part.toml").touch()
    (tmp_path / "start.png").touch()
    path = shutil.which(shell) or pytest.fail(f"{shell} is missing: install it")
    env = {
        "PATH": f"{root / 'bin'}:{os.environ['PATH']}",
        "HOME": str(tmp_path),
        "TERM": "vt100",
        "PS1": "ready>",
    }
    terminal, far = pty.openpty()
    options = {"stdin": far, "stdout": far, "stderr": far, "env": env, "cwd": tmp_path}
    with subprocess.Popen(["setsid", "--ctty", path, *SHELLS[shell]], **options) as process:
        try:
            read_until(terminal, b"ready>")
            # Ctrl-A then puts this before a completed line, to record its words and not run it.
            setup = 'record() { shift; local IFS="|"; echo "$*" >>lines; echo re"corded"; }'
            os.write(terminal, f'eval "$(fvsa completion {shell})"; set -o emacs; {setup}; record\n'.encode())
            for typed in LINES:
                if b"ready>" not in read_until(terminal, b"recorded").rpartition(b"recorded")[2]:
                    read_until(terminal, b"ready>")
                os.write(terminal, f"{typed}\x01record \n".encode())
            read_until(terminal, b"recorded")
        finally:
            process.kill()
    assert (tmp_path / "lines").read_text().splitlines()[1:] == list(LINES.values())
