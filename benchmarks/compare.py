#!/usr/bin/env python3
"""Times the refined method beside baryrat's BRASIL and AAA. Needs NumPy, SciPy and baryrat on the Python path."""
from __future__ import annotations

import contextlib
import io
import statistics
import subprocess
import time
from pathlib import Path
from typing import Callable

import baryrat
import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Function = Callable[[Vector], Vector]

CASES: dict[str, tuple[Function, float, float]] = {
    "example-1": (lambda z: z**-0.5, 1e-6, 1),
    "example-2": (lambda z: 1 / (0.1 * z**0.5 + z**-0.5), 1e-6, 1),
    "interface": (lambda z: 1 / (z**-0.5 + 100 * z**0.5), 1e-6, 1),
    "exp": (lambda z: np.exp(-z), 0, 100),
}


def log_spaced(a: float, b: float, count: int) -> Vector:
    return np.geomspace(a, b, count) if a > 0 else np.append(0, np.geomspace(1e-6 * b, b, count - 1))


def describe(fit: Callable[[], baryrat.BarycentricRational], f: Function, a: float, b: float) -> str:
    """The error on 200,000 points, the poles that are not negative, and the median of seven runs."""
    times = []
    for _ in range(7):
        with contextlib.redirect_stdout(io.StringIO()):
            start = time.perf_counter()
            rational = fit()
            times.append(time.perf_counter() - start)
    z, poles = log_spaced(a, b, 200_000), rational.poles()
    real = np.abs(poles.imag) <= 1e-8 * np.abs(poles)
    signs = [
        f"{count} {kind}"
        for count, kind in [(np.sum(real & (poles.real >= 0)), "positive"), (np.sum(~real), "complex")]
        if count
    ]
    return f"{np.max(np.abs(f(z) - rational(z))):.2e} | {', '.join(signs) or 'none'} | {1000 * statistics.median(times):.1f} ms"


def main() -> None:
    command = ["dotnet", "run", "-c", "Release", "--project", str(Path(__file__).parent), "--", "comparison"]
    print("| Case | Method | Error | Poles not negative | Time |\n|---|---|---|---|---|")
    for line in subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines():
        name, poles, error, milliseconds = line.split()
        (f, a, b), degree = CASES[name], int(poles)
        samples = log_spaced(a, b, 2000)
        print(f"| {name}, {degree} poles | refined | {float(error):.2e} | none | {float(milliseconds):.1f} ms |")
        print(f"| | BRASIL | {describe(lambda: baryrat.brasil(f, (a, b), degree), f, a, b)} |")
        print(f"| | AAA | {describe(lambda: baryrat.aaa(samples, f, tol=0, mmax=degree + 1), f, a, b)} |")


if __name__ == "__main__":
    main()
