#!/usr/bin/env python3
"""Times f(A)b to 1e-8, set-up included, beside hypre and SciPy. Needs SciPy, and for `hypre` petsc4py with hypre.

    operators.py hypre     A^-1/2 b beside CG with a BoomerAMG for each pole, on one core and on all
    operators.py heat      exp(-tA)b beside expm_multiply, then many times and many vectors, on one core
    operators.py solvers   the automatic choice beside each solver, many vectors and many powers
    operators.py sizes     time and memory from 100,000 to 4,000,000 unknowns, on one core
"""
from __future__ import annotations

import glob
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import expm_multiply

Vector = NDArray[np.float64]
ROOT = Path(__file__).resolve().parent.parent
ALL_CORES = os.sched_getaffinity(0)


@dataclass
class Problem:
    stiffness: sp.csr_matrix
    mass: sp.csr_matrix | None
    spectrum: tuple[float, float]

    @property
    def b(self) -> Vector:
        return np.random.default_rng(0).standard_normal(self.stiffness.shape[0])


def box(side: int, weights: list[float], elements: bool = False, shift: float = 0) -> Problem:
    """The Laplacian with zero boundary values and a weight for each axis, by differences or multilinear elements."""
    bend = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side), format="csr")
    blend = sp.identity(side, format="csr") - bend / 6 if elements else sp.identity(side, format="csr")
    stiffness, mass = weights[0] * bend, blend
    for weight in weights[1:]:
        stiffness, mass = sp.kron(stiffness, blend, "csr") + weight * sp.kron(mass, bend, "csr"), sp.kron(
            mass, blend, "csr"
        )
    stiffness = sp.csr_matrix(stiffness + shift * mass)
    stiffness.eliminate_zeros()
    least = 4 * np.sin(np.pi / (2 * side + 2)) ** 2
    return Problem(
        stiffness,
        mass if elements else None,
        (sum(weights) * least + shift, sum(weights) * (12 if elements else 4) + shift),
    )


def built(project: str) -> str:
    command = ["dotnet", "build", str(ROOT / project), "-c", "Release", "-t:Build", "--getProperty:TargetPath"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()[-1]


def save(problem: Problem, folder: Path) -> Path:
    folder.mkdir()
    problem.b.tofile(folder / "b")
    for name, matrix in {"A": problem.stiffness, "M": problem.mass}.items():
        if matrix is not None:
            matrix.indptr.astype(np.int32).tofile(folder / f"{name}.starts")
            matrix.indices.astype(np.int32).tofile(folder / f"{name}.columns")
            matrix.data.tofile(folder / f"{name}.values")
    return folder


@dataclass
class Run:
    seconds: float
    gigabytes: float
    route: str
    result: Vector


def ours(problem: Problem, job: str, solver: str = "auto", vectors: int = 1, cores: int = 1, repeats: int = 2) -> Run:
    """The best of a few runs in one process, of which the first also warms it up."""
    os.sched_setaffinity(0, sorted(ALL_CORES)[:cores])
    with tempfile.TemporaryDirectory() as scratch:
        folder = save(problem, Path(scratch, "job"))
        jobs = f"{folder} {solver} {vectors} {job}\n" * repeats
        printed = subprocess.run(
            ["dotnet", BENCHMARKS, "operators"], input=jobs, check=True, capture_output=True, text=True
        )
        lines = [line.split(maxsplit=3) for line in printed.stdout.splitlines()]
        assert all(line[2] == "Converged" for line in lines), lines
        return Run(min(float(line[0]) for line in lines), float(lines[0][1]), lines[0][3], np.fromfile(folder / "x"))


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def by_hypre(problem: Problem, settings: dict[str, Any]) -> tuple[Vector, float]:
    """Only its solves are timed: it is given the exact spectrum, and our poles."""
    sys.path += glob.glob("/usr/lib/petscdir/*/*-real/lib/python3/dist-packages")
    from petsc4py import PETSc

    interval = [str(end) for end in problem.spectrum]
    command = ["dotnet", built("src/Cli"), "fit", "z^-0.5", "--on", *interval, "--relative", "--tol", "5e-9", "--json"]
    fit = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    mass = sp.identity(len(problem.b), format="csr") if problem.mass is None else problem.mass
    load, total, seconds = PETSc.Vec().createWithArray(mass @ problem.b), fit["constant"] * problem.b, 0.0
    prefix = f"n{len(problem.b)}_{len(settings)}_"
    for name, value in settings.items():
        PETSc.Options(prefix)[f"pc_hypre_boomeramg_{name}"] = value
    for pole, residue in zip(fit["poles"], fit["residues"]):
        shifted = sp.csr_matrix(problem.stiffness - pole * mass)
        matrix = PETSc.Mat().createAIJWithArrays(shifted.shape, (shifted.indptr, shifted.indices, shifted.data))
        solver, term = PETSc.KSP().create(), load.duplicate()
        solver.setOptionsPrefix(prefix)
        solver.setOperators(matrix)
        solver.setType("cg")
        solver.pc.setType("hypre")
        solver.setTolerances(rtol=1e-8)
        solver.setFromOptions()
        seconds += timed(lambda: solver.solve(load, term))[1]
        total += residue * term.array
        solver.destroy()
    return total, seconds


def distance(x: Vector, y: Vector) -> float:
    return float(np.linalg.norm(x - y) / np.linalg.norm(y))


def hypre() -> None:
    in_3d = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "agg_nl": 1}
    print("| Problem | hypre | Ours | Ratio | All cores | Difference |\n|---|---|---|---|---|---|")
    for name, problem, settings in [
        ("1000², differences", box(1000, [1, 1]), {}),
        ("100³, differences", box(100, [1, 1, 1]), in_3d),
        ("700², elements with mass", box(700, [1, 1], elements=True), {}),
        ("700², anisotropy 1e-3", box(700, [1, 1e-3]), {}),
    ]:
        every, one = ours(problem, "power -0.5", cores=len(ALL_CORES)), ours(problem, "power -0.5")
        theirs, seconds = by_hypre(problem, settings)
        times = f"{seconds:.1f} s | {one.seconds:.2f} s | {seconds / one.seconds:.1f}× | {every.seconds:.2f} s"
        print(f"| {name} | {times} | {distance(one.result, theirs):.0e} |", flush=True)


def heat() -> None:
    problem = box(500, [1, 1])
    print("| t | expm_multiply | Ours | Ratio | Difference |\n|---|---|---|---|---|")
    for t in [1, 100, 1000]:
        run, matrix, b = ours(problem, f"heat {t}", repeats=3), -t * problem.stiffness, problem.b
        theirs, seconds = timed(lambda: expm_multiply(matrix, b))
        print(
            f"| {t} | {seconds:.2f} s | {run.seconds:.3f} s | {seconds / run.seconds:.0f}× | {distance(run.result, theirs):.0e} |"
        )
    for t in [1, 100, 1000]:
        one = ours(problem, f"heat {t}", repeats=3).seconds
        times = ours(problem, "heat " + " ".join(str(t * k / 10) for k in range(1, 11)), repeats=3).seconds
        block = ours(problem, f"heat {t}", vectors=16).seconds
        print(f"t = {t}: ten times up to it cost {times / one:.1f}× it, and 16 vectors {block / one:.1f}× one")


def solvers() -> None:
    print("| Problem | auto picks | auto | cg | multigrid | cholesky |\n|---|---|---|---|---|---|")
    for name, problem, slow in [
        ("line of 3,000", box(3000, [1]), ""),
        ("line of 300,000", box(300_000, [1]), "cg"),
        ("100²", box(100, [1, 1]), ""),
        ("316²", box(316, [1, 1]), ""),
        ("500² + 0.1", box(500, [1, 1], shift=0.1), "cholesky"),
        ("500² + 0.02", box(500, [1, 1], shift=0.02), "cholesky"),
        ("30³", box(30, [1, 1, 1]), "cholesky"),
        ("60³", box(60, [1, 1, 1]), "cholesky"),
        ("40³, elements with mass", box(40, [1, 1, 1], elements=True), "cholesky"),
    ]:
        runs = {
            kind: ours(problem, "power -0.5", kind, cores=len(ALL_CORES), repeats=3)
            for kind in ["auto", "cg", "multigrid", "cholesky"]
            if kind != slow
        }
        cells = [
            f"{runs[kind].seconds:.2f} s" if kind in runs else "" for kind in ["auto", "cg", "multigrid", "cholesky"]
        ]
        print(f"| {name} | {runs['auto'].route.split(' by ')[-1]} | {' | '.join(cells)} |", flush=True)
    problem = box(500, [1, 1])
    one, block = (ours(problem, "power -0.5", vectors=count).seconds for count in (1, 8))
    powers = ours(problem, "power " + " ".join(str(-k / 10) for k in range(1, 10))).seconds
    print(f"500²: 8 vectors cost {block / one:.1f}× one, and nine powers {powers / one:.1f}× one")


def sizes() -> None:
    print("| Unknowns | Time | For each unknown | Peak memory |\n|---|---|---|---|")
    for side in [316, 1000, 2000]:
        run = ours(box(side, [1, 1]), "power -0.5")
        print(
            f"| {side**2:,} | {run.seconds:.2f} s | {run.seconds / side**2 * 1e6:.1f} µs | {run.gigabytes:.2f} GB |",
            flush=True,
        )


if __name__ == "__main__":
    tables = {table.__name__: table for table in (hypre, heat, solvers, sizes)}
    if len(sys.argv) != 2 or sys.argv[1] not in tables:
        sys.exit(__doc__)
    BENCHMARKS = built("benchmarks")
    tables[sys.argv[1]]()
