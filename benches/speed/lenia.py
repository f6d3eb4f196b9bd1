"""Lenia with NumPy's real FFT, in single precision. Prints its steps a second."""

import time

import numpy as np
from numpy.typing import NDArray

SIDE: int = 512
RADIUS: int = 18
STEPS: int = 200


def kernel_spectrum() -> NDArray[np.float32]:
    offsets = np.fft.fftfreq(SIDE, 1 / SIDE)
    r = np.hypot(offsets[:, None], offsets[None, :]) / RADIUS
    kernel = (r < 1) * (4 * r * (1 - r)) ** 4
    return np.fft.rfft2(kernel / kernel.sum()).real.astype(np.float32)


def step(cells: NDArray[np.float32], spectrum: NDArray[np.float32]) -> NDArray[np.float32]:
    means = np.fft.irfft2(np.fft.rfft2(cells) * spectrum)
    arch = np.maximum(0, 1 - np.square(means - 0.15) / (9 * 0.015**2))
    return np.clip(cells + 0.1 * (2 * np.square(np.square(arch)) - 1), 0, 1)


def main() -> None:
    spectrum = kernel_spectrum()
    cells = np.random.default_rng(1).random((SIDE, SIDE), dtype=np.float32) * 0.3
    began = time.perf_counter()
    for _ in range(STEPS):
        cells = step(cells, spectrum)
    print(STEPS / (time.perf_counter() - began))


main()
