"""The multigrid peer of `make bench`: pyMOTO's density method on the cantilever of block.toml.

Usage: simp.py NX NY NZ VOLUME DESIGN.csv

It prints the number of iterations, and writes the densest elements, at the given
volume, as a design that fvsa can analyse.
"""

import sys
from pathlib import Path

import numpy as np
import pymoto as pym
from numpy.typing import NDArray

COARSEST_SIDE = 8
RADIUS = 2.0  # in elements; fvsa's default of 3 would leave more grey, and a softer design
TOLERANCE = 1e-5  # of the residual; fvsa goes to 1e-8


def multigrid(domain: pym.VoxelDomain) -> pym.solvers.CG:
    finest = level = pym.solvers.GeometricMultigrid(domain)
    while min(level.sub_domain.size) >= COARSEST_SIDE and not np.any(level.sub_domain.size % 2):
        level.inner_level = pym.solvers.GeometricMultigrid(level.sub_domain)
        level = level.inner_level
    return pym.solvers.CG(preconditioner=finest, tol=TOLERANCE)


def edge_load(domain: pym.VoxelDomain) -> NDArray[np.float64]:
    shares = np.ones(domain.nelz + 1)
    shares[[0, -1]] = 0.5
    force = np.zeros(3 * domain.nnodes)
    force[3 * domain.nodes[-1, 0, :] + 1] = -shares / shares.sum()
    return force


def optimise(domain: pym.VoxelDomain, volume: float) -> tuple[NDArray[np.float64], int]:
    clamped = (3 * domain.nodes[0].reshape(-1, 1) + np.arange(3)).ravel()
    force, design = edge_load(domain), pym.Signal("x", np.full(domain.nel, volume))
    with pym.Network() as network:
        density = pym.FilterConv(domain, radius=RADIUS)(design)
        modulus = pym.MathExpression("1e-9 + (1 - 1e-9) * inp0^3")(density)
        stiffness = pym.AssembleStiffness(domain, bc=clamped, poisson_ratio=0.3)(modulus)
        solve = pym.LinSolve(symmetric=True, positive_definite=True, solver=multigrid(domain))
        compliance = pym.EinSum("i,i->")(solve(stiffness, force), force)
        # The bisection of the update wants derivatives of about 1.
        objective = pym.Scaling(scaling=float(domain.nel))(compliance)
    update = pym.OC(design, objective, network, verbosity=0)
    update.optimize()
    return density.state, update.iter


def main(arguments: list[str]) -> None:
    domain, volume = pym.VoxelDomain(*map(int, arguments[:3])), float(arguments[3])
    density, iterations = optimise(domain, volume)
    solid = np.zeros(domain.nel, dtype=bool)
    solid[np.argsort(-density[domain.elements].ravel(), kind="stable")[: round(volume * domain.nel)]] = True
    rows = (f"{element},{str(state).lower()}\n" for element, state in enumerate(solid))
    Path(arguments[4]).write_text("element,solid\n" + "".join(rows))
    print(iterations)


if __name__ == "__main__":
    main(sys.argv[1:])
