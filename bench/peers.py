"""Maronna's scatter in NumPy: the peers that bfkit is timed against.

Each takes a capture (snapshots, sensors), stops when no weight changes by more
than TOL of itself, and returns the scatter, the weights and the iterations.
"""

import numpy as np
from scipy.linalg import blas, lapack

ALPHA = 0.2
TOL = 1e-8
MOST_STEPS = 5000
DEPTH = 5


def plain(x):
    """The fixed point as it is usually written."""
    n, sensors = x.shape
    u = np.ones(n)
    for step in range(1, MOST_STEPS):
        z = (x.T * u) @ x.conj() / n
        d = np.einsum("ji,ji->j", x.conj(), x @ np.linalg.inv(z).T).real / sensors
        u, old = (1 + ALPHA) / (ALPHA + d), u
        if np.abs(u / old - 1).max() < TOL:
            return (x.T * u) @ x.conj() / n, u, step
    raise RuntimeError("the plain peer did not converge")


def tuned(x, invert=False, leave_out=False):
    """Whitening, rescaling and Anderson mixing, on zherk and ztrsm, in place.

    With invert, ztrtri and ztrmm stand in for ztrsm, which is faster on some
    processors. With leave_out, the weights come from the leave-one-out form,
    as bfkit's do.
    """
    n, sensors = x.shape
    c = sensors / n if leave_out else 0.0
    y = x.T.copy(order="F")
    log_u = -np.log(powers(y))
    log_u -= log_u.mean()
    scaled_by = np.ones(n)
    mixer = Anderson()
    for step in range(1, MOST_STEPS):
        u = np.exp(log_u)
        # y holds the whitened snapshots times √(u/n), so its columns' powers are the leverages.
        y.T.view(float)[...] *= np.sqrt(u / n / scaled_by)[:, None]
        scaled_by = u / n
        y = whiten(y, invert)
        leverage = powers(y)
        q = leverage * n / (sensors * u)
        if leave_out:
            q /= 1 - leverage
        u = balanced_weights(q, c)
        change = np.log(u) - log_u
        if np.abs(change).max() < TOL:
            z = blas.zherk(1 / n, (x * np.sqrt(u)[:, None]).T, lower=1)
            return z + np.tril(z, -1).conj().T, u, step
        log_u = mixer.next(log_u + change, change)
    raise RuntimeError("the tuned peer did not converge")


def powers(y):
    parts = y.T.view(float)
    return np.einsum("ji,ji->j", parts, parts)


def whiten(y, invert):
    factor, _ = lapack.zpotrf(blas.zherk(1.0, y, lower=1), lower=1, overwrite_a=1, clean=0)
    if invert:
        inverse, _ = lapack.ztrtri(factor, lower=1, overwrite_c=1)
        return blas.ztrmm(1.0, inverse, y, lower=1, overwrite_b=1)
    return blas.ztrsm(1.0, factor, y, lower=1, overwrite_b=1)


def weights(q, c):
    """Solve u = (1+α)/(α+d), where d = q/(1 + c·u·q)."""
    if c == 0:
        return (1 + ALPHA) / (ALPHA + q)
    b = ALPHA + q * (1 - (1 + ALPHA) * c)
    return 2 * (1 + ALPHA) / (b + np.sqrt(b * b + 4 * ALPHA * (1 + ALPHA) * c * q))


def balanced_weights(q, c):
    """Return the weights of q, rescaled by Newton's method so that mean(u·d) = 1."""
    while True:
        u = weights(q, c)
        inflation = 1 + c * u * q
        psi = u * q / inflation
        slope = psi * u * (ALPHA / (1 + ALPHA))
        step = (len(q) - psi.sum()) / (slope / (1 + c * slope * inflation)).sum()
        q = q * np.exp(min(2, max(-2, step)))
        if abs(step) < 1e-3:
            return weights(q, c)


class Anderson:
    """Anderson mixing, with a plain step when far away or after the residual grew."""

    def __init__(self):
        self.images, self.residuals, self.size = [], [], np.inf

    def next(self, image, residual):
        size, before = np.abs(residual).max(), self.size
        keep = 0 if size > 1 or size > before else DEPTH
        self.size = size
        self.images = [image] + self.images[:keep]
        self.residuals = [residual] + self.residuals[:keep]
        if len(self.images) == 1:
            return image
        df = np.diff(self.residuals, axis=0)
        normal = df @ df.T
        normal.flat[:: len(df) + 1] *= 1 + 1e-10
        return image - np.linalg.solve(normal, df @ residual) @ np.diff(self.images, axis=0)
