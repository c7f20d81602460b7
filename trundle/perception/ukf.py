"""An unscented Kalman filter for a wheeled robot's pose, velocity and gyro bias.

Motion goes through the unscented transform (Julier and Uhlmann, 1997). Every measurement is
linear in the state, and for those the unscented update is the plain Kalman one.
"""

import math

import numpy as np

from trundle.kernels import Array, kernel

X, Y, HEADING, SPEED, TURN_RATE, BIAS = range(6)
SIZE = 6


def reads(*parts: int) -> Array:
    """The measurement row of a sensor that reads the sum of these parts of the state."""
    return np.isin(np.arange(SIZE), parts).astype(float)


@kernel
def predict(state: Array, covariance: Array, dt: float) -> None:
    """Carry the pose forward at the estimated velocity, through 2n equally weighted points."""
    spread = np.linalg.cholesky(covariance)
    points = np.empty((2 * SIZE, SIZE))
    for index in range(2 * SIZE):
        point, scale = points[index], math.sqrt(SIZE) * (1 if index < SIZE else -1)
        for part in range(SIZE):
            point[part] = state[part] + scale * spread[part, index % SIZE]
        heading = point[HEADING] + point[TURN_RATE] * dt / 2
        point[X] += point[SPEED] * dt * math.cos(heading)
        point[Y] += point[SPEED] * dt * math.sin(heading)
        point[HEADING] += point[TURN_RATE] * dt
    for part in range(SIZE):
        state[part] = points[:, part].sum() / len(points)
    for i in range(SIZE):
        for j in range(SIZE):
            total = 0.0
            for point in points:
                total += (point[i] - state[i]) * (point[j] - state[j])
            covariance[i, j] = total / len(points)


@kernel
def correct(state: Array, covariance: Array, row: Array, measured: float, noise: float) -> None:
    """Take in one measurement of `row . state`, whose standard deviation is `noise`."""
    shared = np.zeros(SIZE)
    surprise, variance = measured, noise * noise
    for i in range(SIZE):
        for j in range(SIZE):
            shared[i] += covariance[i, j] * row[j]
        surprise -= row[i] * state[i]
        variance += row[i] * shared[i]
    for i in range(SIZE):
        state[i] += shared[i] * surprise / variance
        for j in range(SIZE):
            covariance[i, j] -= shared[i] * shared[j] / variance
