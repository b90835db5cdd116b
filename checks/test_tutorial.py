"""The tutorial works as it is written, and CalculiX confirms what it reports.

FVSA_FOLDER names the folder of another fvsa to try, such as an unpacked archive of make dist.
"""

import json
import os
import re

import numpy as np
import pytest
import trimesh


@pytest.fixture(scope="module")
def page(root):
    return (root / "docs/tutorial.md").read_text()


@pytest.fixture(scope="module")
def folder(page, root, tool, tmp_path_factory):
    """An empty folder after the tutorial's steps, with all that they printed in typescript."""
    folder = tmp_path_factory.mktemp("tutorial")
    programs = os.environ.get("FVSA_FOLDER", root / "bin")
    environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for language, text in re.findall(r"^```(sh|toml)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "toml":
            assert "[0, 0, -36] to [120, 80, 36]" in (folder / "wall-bracket.toml").read_text()
            (folder / "wall-bracket.toml").write_text(text)
        else:
            done = tool("sh")("-ec", text, cwd=folder, env=environment)
            assert "warning" not in done.stdout + done.stderr
            printed += done.stdout
    (folder / "typescript").write_text(printed)
    return folder


@pytest.fixture(scope="module")
def result(folder):
    return json.loads((folder / "draft/result.json").read_text())


def test_the_summary_is_much_as_the_page_shows(page, folder):
    number = r"\d+\.\d+"
    printed = (folder / "typescript").read_text()
    for shown in re.findall(r"```text\n(.*?)```", page, re.DOTALL)[0].splitlines():
        line = re.findall(rf"^{shown.split()[0]} .*", printed, re.MULTILINE)[-1]
        assert re.sub(number, "", line) == re.sub(number, "", shown)
        # Another processor may end at a slightly different design.
        figures = [[float(x) for x in re.findall(number, text)] for text in (line, shown)]
        assert figures[0] == pytest.approx(figures[1], rel=0.15)


def test_calculix_confirms_the_deflection(folder, result):
    last = (folder / "typescript").read_text().split()[-1]
    assert float(last) == pytest.approx(result["max_displacement"], rel=1e-4)


def test_calculix_confirms_the_peak_stress(folder, result, tool):
    deck = (folder / "bracket.inp").read_text()
    elements = re.findall(r"^\*ELEMENT,.*ELSET=(\w+)", deck, re.MULTILINE)[0]
    (folder / "stress.inp").write_text(
        deck.replace("*END STEP", f"*EL PRINT, ELSET={elements}\nS\n*END STEP")
    )
    tool("ccx")("stress", cwd=folder)
    points = np.loadtxt((folder / "stress.dat").read_text().split("stresses")[1].splitlines()[1:])
    means = points[:, 2:8].reshape(-1, 8, 6).mean(axis=1)
    normal, shear = means[:, :3], means[:, 3:]
    von_mises = np.sqrt(((normal - np.roll(normal, 1, axis=1)) ** 2 / 2 + 3 * shear**2).sum(axis=1))
    assert von_mises.max() == pytest.approx(result["max_von_mises"], rel=1e-4)


def test_the_last_stl_is_one_closed_body_with_round_holes(folder, result):
    body = trimesh.load(folder / "bracket.stl")
    assert body.is_volume
    assert body.body_count == 1
    assert 2.7e-9 * body.volume == pytest.approx(result["mass"], rel=0.03)
    x, y, z = np.array(body.vertices).T
    from_pin = np.hypot(x - 104, y - 60)[abs(z) < 11]  # clear of the arm's two faces
    assert from_pin[from_pin < 9.5] == pytest.approx(8, abs=0.6)  # the cells' corners lie from 5.7 to 8.9
