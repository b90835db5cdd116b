"""A filter stage for fvsa: python filter.py DIR --iter N

It does what fvsa's own filter does on a grid, in every phase. Change `weight` to try another kernel.
"""

import argparse
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree


def weight(distance: NDArray[np.float64], radius: float) -> NDArray[np.float64]:
    return radius - distance


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("dir", type=Path)
parser.add_argument("--iter", type=int, required=True)
args = parser.parse_args()

problem = tomllib.loads((args.dir / "problem.toml").read_text(encoding="utf-8"))
radius, momentum = problem["filter"]["radius"], problem["filter"]["momentum"]
here = args.dir / "iter" / f"{args.iter:04d}"
elements = pd.read_parquet(args.dir / "mesh/elements.parquet")
topology = pd.read_parquet(here / "topology.parquet")
sensitivity = pd.read_parquet(here / "sensitivity.parquet")

# Elements that cannot switch do not feed the filter.
held = (elements["frozen"] != "no") | sensitivity["connective"]
if problem["update"]["keep_loaded"]:
    dofs_per_node = 1 if problem.get("model", {}).get("physics") == "heat" else len(problem["mesh"]["size"])
    loaded = pd.read_parquet(args.dir / "mesh/loads.parquet")["dof"] // dofs_per_node
    held |= topology["solid"] & elements.filter(like="node_").isin(set(loaded)).any(axis=1)

share = 1.0 - held.to_numpy()
raw = sensitivity["alpha"].to_numpy()
tree = KDTree(elements[["x", "y", "z"]].to_numpy())
pairs = tree.sparse_distance_matrix(tree, radius, output_type="ndarray")


def mean(values: NDArray[np.float64], share: NDArray[np.float64]) -> NDArray[np.float64]:
    weights = weight(pairs["v"], radius) * share[pairs["j"]]
    total, summed = np.bincount(pairs["i"], weights), np.bincount(pairs["i"], weights * values[pairs["j"]])
    return np.divide(summed, total, out=values.copy(), where=total > 0)


if "density" in topology:  # the greyer an element, the more it counts
    density = topology["density"].to_numpy()
    filtered = mean(raw, share * (density * (1 - density) + 1e-9))
elif "level" in topology:  # roots keep the huge values of a thin member from swamping the rest
    root = mean(np.sign(raw) * np.sqrt(np.abs(raw)), share)
    filtered = root * np.abs(root)
else:
    filtered = mean(raw, share)

alpha = filtered
if args.iter > 0:
    previous = pd.read_parquet(here.with_name(f"{args.iter - 1:04d}") / "filtered.parquet")
    alpha = (1 - momentum) * filtered + momentum * previous["alpha"].to_numpy()

# Renaming makes the file appear whole or not at all.
table = pd.DataFrame(
    {"iteration": args.iter, "element": elements["element"], "filtered": filtered, "alpha": alpha}
)
table.to_parquet(here / "filtered.partial")
(here / "filtered.partial").replace(here / "filtered.parquet")
