"""The stresses and reactions under final/ are CalculiX's, and the result gives their peaks."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from decks import Block, line, step
from test_decks import LINKS, every_load, model

COMPONENTS = ["xx", "yy", "zz", "xy", "xz", "yz"]


def printed(text, heading):
    """One table for each step, by node or element, with the mean over an element's points."""
    blocks = re.findall(rf"^ *{heading}.*\n\n((?: +\d+ .*\n)+)", text, re.MULTILINE)
    rows = [np.loadtxt(block.splitlines(), ndmin=2) for block in blocks]
    return [pd.DataFrame(table[:, 1:]).groupby(table[:, 0].astype(int)).mean() for table in rows]


class Both:
    """A deck as fvsa and CalculiX analyse it."""

    def __init__(self, fvsa, tool, folder, text, heat=False):
        nodal, elemental = ("RFL", "HFL") if heat else ("RF", "S")
        prints = f"*NODE PRINT, NSET=NALL, GLOBAL=YES\n{nodal}\n*EL PRINT, ELSET=EALL\n{elemental}\n*END STEP"
        (folder / "job.inp").write_text(text.replace("*END STEP", prints))
        tool("ccx")("job", cwd=folder)
        self.theirs, self.run = (folder / "job.dat").read_text(), folder / "run"
        flags = ["--set=update.max_iterations=1", "--set=update.keep_loaded=false"]
        fvsa("run", "job.inp", "--out", "run", *flags, cwd=folder)
        self.result = json.loads((self.run / "result.json").read_text())
        self.nodes, self.elements = self.table("mesh/nodes"), self.table("mesh/elements")

    def table(self, name):
        return pd.read_parquet(self.run / f"{name}.parquet")

    def compare_elements(self, heading, columns):
        cases = self.table("final/stress").groupby("load_case")
        for (_, ours), theirs in zip(cases, printed(self.theirs, heading), strict=True):
            expected = theirs.loc[self.elements["tag"][ours["element"]]].to_numpy()[:, 1:]
            np.testing.assert_allclose(ours[columns], expected, atol=1e-4 * abs(expected).max())

    def compare_reactions(self, heading, cases, width):
        """CalculiX adds the loads on a node to its reaction, so these cases have none on supports."""
        for case in cases:
            ours = self.table("final/reaction").query(
                f"load_case == {case} and dof < {width * len(self.nodes)}"
            )
            theirs = printed(self.theirs, heading)[case].loc[self.nodes["tag"]].to_numpy()[:, :width].ravel()
            assert abs(ours["value"]).max() > 0
            np.testing.assert_allclose(
                ours["value"], theirs[ours["dof"]], atol=1e-4 * abs(ours["value"]).max()
            )

    def total_reaction(self, case):
        ours = self.table("final/reaction").query(f"load_case == {case}")
        return ours.groupby(ours["dof"] % 3)["value"].sum().to_numpy()


# The mean over the points is the value at the centre if edges are straight, or bricks undistorted.
@pytest.mark.parametrize(("kind", "jitter"), [("C3D4", 0.15), ("C3D10", 0.15), ("C3D8", 0), ("C3D8I", 0)])
def test_every_load(fvsa, tool, tmp_path, kind, jitter):
    block = Block(kind, seed=11, jitter=jitter)
    steps = every_load(block)
    steps[0] = step("*DSLOAD\nTOP, P, 0.7\n")
    steps[1] = step("*DLOAD, OP=NEW\nEALL, GRAV, 9.81, 0., 0., -1.\n")
    both = Both(fvsa, tool, tmp_path, model(block) + "".join(steps))
    both.compare_elements("stresses", COMPONENTS)
    both.compare_reactions("forces", [3, 4], 3)
    assert both.total_reaction(0) == pytest.approx([0, 0.7 * 4 * 2, 0], abs=1e-8)
    assert both.total_reaction(1) == pytest.approx([0, 0, 9.81 * 2.5 * 16], abs=1e-8)

    s = np.vstack([case.to_numpy()[:, 1:] for case in printed(both.theirs, "stresses")])
    von_mises = np.sqrt(((s[:, :3] - s[:, [1, 2, 0]]) ** 2).sum(1) / 2 + 3 * (s[:, 3:] ** 2).sum(1))
    u = np.vstack(printed(both.theirs, "displacements"))
    assert both.result["max_von_mises"] == pytest.approx(von_mises.max(), rel=1e-4)
    assert both.result["max_displacement"] == pytest.approx(np.linalg.norm(u, axis=1).max(), rel=1e-4)
    assert both.result["mass"] == pytest.approx(2.5 * 16)


def test_a_held_reference_node(fvsa, tool, tmp_path):
    block = Block("C3D8", seed=12, jitter=0)
    text = "*NODE\n9001, 5., 1., 1.\n9002, 0., 0., 0.\n" + LINKS["rigid"]
    both = Both(fvsa, tool, tmp_path, model(block) + text + step("*BOUNDARY\n" + line(9001, 2, 2, 1e-3)))
    both.compare_elements("stresses", COMPONENTS)
    both.compare_reactions("forces", [0], 3)
    reactions = both.table("final/reaction").set_index("dof")["value"]
    (pull,) = reactions[reactions.index >= 3 * len(both.nodes)]
    assert pull == pytest.approx(-reactions[reactions.index < 3 * len(both.nodes)].sum())
    assert pull > 0
    assert both.result["mass"] == pytest.approx(2.5 * 16)  # though no load depends on it


def test_heat(fvsa, tool, tmp_path):
    block = Block("C3D10", seed=13)
    steps = step("*BOUNDARY\nNWALL, 11, 11, 80.\nNTIP, 11, 11, 15.\n", heat=True)
    steps += step("*DFLUX\nEALL, BF, 3.\n", heat=True)
    material = "*CONDUCTIVITY\n45.\n*DENSITY\n2.\n"
    both = Both(fvsa, tool, tmp_path, model(block, material, held=False) + steps, heat=True)
    both.compare_elements("heat flux", ["flux_x", "flux_y", "flux_z"])
    both.compare_reactions("heat generation", [0], 1)
    assert both.total_reaction(1).sum() == pytest.approx(-3 * 16)
    assert both.result["max_temperature"] == pytest.approx(80)
    assert both.result["mass"] == pytest.approx(2 * 16)
