"""CalculiX confirms the frequencies of decks, and the limits on exported results."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from decks import Block, line, step
from test_decks import LINKS, model
from test_final import printed


def solve(tool, deck):
    log = tool("ccx")(deck.stem, cwd=deck.parent).stdout
    assert "*ERROR" not in log, log
    return deck.with_suffix(".dat").read_text()


def frequencies(output):
    table = output.split("E I G E N V A L U E   O U T P U T")[1].split("P A R T I C I P A T I O N")[0]
    return np.loadtxt(re.findall(r"^ +\d+ .*", table, re.MULTILINE))[:, 3]


def modal(count, body=""):
    return f"*STEP\n*FREQUENCY\n{count}\n{body}*END STEP\n"


@pytest.fixture
def agree(fvsa, tool, tmp_path):
    """Compare the frequencies of a deck, and of its export."""

    def compare(text, count):
        deck, run, exported = tmp_path / "job.inp", tmp_path / "run", tmp_path / "exported.inp"
        deck.write_text(text)
        fvsa("run", deck, "--out", run, "--set=update.max_iterations=1", "--set=update.volume=0.99")
        fvsa("export", run, "--out", exported, "--iter", 0)
        ours = pd.read_parquet(run / "iter/0000/frequencies.parquet")
        assert list(ours["mode"]) == list(range(1, count + 1))
        for source in deck, exported:
            np.testing.assert_allclose(ours["frequency"], frequencies(solve(tool, source)), rtol=1e-4)
        return ours["frequency"]

    return compare


@pytest.mark.parametrize("kind", ["C3D4", "C3D10", "C3D8", "C3D20", "C3D20R", "C3D15"])
def test_frequencies(agree, kind):
    agree(model(Block(kind, seed=3)) + modal(8), 8)


def test_a_square_beam_has_each_bending_frequency_twice(agree):
    found = agree(model(Block("C3D8", seed=0, cells=(12, 2, 2), jitter=0)) + modal(4), 4)
    assert found[0] == pytest.approx(found[1], rel=1e-8)


def test_a_frequency_step_has_supports_of_its_own(agree):
    block = Block("C3D8", seed=4)
    agree(model(block) + step(block.forces(block.nodes(0, True))) + modal(3, "*BOUNDARY\nNTIP, 2, 2\n"), 3)


@pytest.mark.parametrize("remote", [False, True], ids=["on a node", "on a rigid body"])
def test_point_masses(agree, remote):
    block = Block("C3D8", seed=5)
    text, node = "", block.nodes(0, True)[0]
    if remote:
        text, node = "*NODE\n9001, 5., 1.5, 1.\n9002, 0., 0., 0.\n" + LINKS["rigid"], 9001
    text += "*ELEMENT, TYPE=MASS, ELSET=MOTOR\n" + line(9000, node) + "*MASS, ELSET=MOTOR\n30.\n"
    agree(model(block) + text + modal(4), 4)


def test_the_limits_hold_on_the_exported_result(fvsa, tool, tmp_path):
    problem, run, deck = tmp_path / "arm.toml", tmp_path / "run", tmp_path / "arm.inp"
    problem.write_text("""
        mesh.elements = [12, 6, 2]
        material = { young = 1000, density = 1e-3 }
        support = [{ box = [[0, 0, 0], [0, 6, 2]] }]
        load = [{ box = [[12, 2, 0], [12, 4, 2]], force = [0, -10, 0] }]
        objective.kind = "volume"
        limit = [{ kind = "stress", max = 14 }, { kind = "frequency", min = 2 }]
        filter.radius = 1.6
        output.keep = "vectors"
    """)
    fvsa("run", problem, "--out", run, "--strict")
    fvsa("export", run, "--out", deck)
    every = re.findall(r"\*ELEMENT, .*ELSET=(.*)", deck.read_text())[0]
    deck.write_text(deck.read_text().replace("*EL FILE", f"*EL PRINT, ELSET={every}\nS\n*EL FILE"))
    output, result = solve(tool, deck), json.loads((run / "result.json").read_text())
    stresses = printed(output, "stresses")[0].to_numpy()[:, 1:]
    normal, shear = stresses[:, :3], stresses[:, 3:]
    von_mises = np.sqrt(((normal - np.roll(normal, 1, axis=1)) ** 2 / 2 + 3 * shear**2).sum(axis=1))
    stress, frequency = result["limits"]
    assert result["volume"] < 0.7
    assert von_mises.max() == pytest.approx(stress["value"], rel=1e-4)
    assert stress["value"] <= 14
    assert frequencies(output)[0] == pytest.approx(frequency["value"], rel=1e-4)
    assert frequency["value"] >= 2
