"""An unscented Kalman filter for a wheeled robot.

Motion goes through the unscented transform (Julier and Uhlmann, 1997). Measurements come as rows
that are linear in the state, and for those the unscented update is the plain Kalman one.

The first SIZE parts of the state are the robot's. Any after those are landmarks, which stand still.
"""

import math

import numpy as np

from trundle.core.kernels import Array, kernel, tick_kernel

X, Y, HEADING = range(3)  # indices into the state: metres and radians, in the map frame
SPEED, TURN_RATE, BIAS = range(3, 6)  # of the wheels' rims; of the body; of the gyro
LOSS, SKID = range(6, 8)  # shares of the wheels' travel that are lost: steadily, and just now
ROLLED, TURNED = range(8, 10)  # what the encoders should have counted since they last spoke
SIZE = 10

SKID_SECONDS = 0.6  # for a skid to fade


def reads(*parts: int) -> Array:
    """The measurement row of a sensor that reads the sum of these parts of the state."""
    return np.isin(np.arange(SIZE), parts).astype(float)


class Estimate:
    """The filter's state and covariance. `variances` is a view of the covariance's diagonal."""

    def __init__(self, landmarks: int = 0) -> None:
        size = SIZE + landmarks
        self.state, self.covariance = np.zeros(size), np.zeros((size, size))
        self.variances = self.covariance.reshape(-1)[:: size + 1]

    def reset(self, part: int, value: float, spread: float = 0.0) -> None:
        """Set a part's value and standard deviation, and clear its covariance with the others."""
        self.state[part] = value
        self.covariance[part] = self.covariance[:, part] = 0.0
        self.variances[part] = spread**2

    def derive(self, part: int, value: float, row: Array, noise: float) -> None:
        """Set a part to a value that was computed from the state, with the Jacobian `row`."""
        self.reset(part, value)
        self.covariance[part] = self.covariance[:, part] = ties = self.covariance @ row
        self.variances[part] = row @ ties + noise**2

    def add_process_noise(self, *variances: float) -> None:
        """Add these variances to the first parts of the state, in order."""
        _add_process_noise(self.covariance, variances)

    def predict(self, dt: float, held_back: bool = False) -> None:
        """Advance by `dt` seconds. With `held_back`, wheels that turn forward move nothing."""
        _predict(self.state, self.covariance, dt, held_back)

    def correct(self, row: Array, measured: float, noise: float, spare_place: bool = False) -> None:
        """Take in a measurement of `row . state`, whose standard deviation is `noise`.

        With `spare_place`, x, y and the landmarks are left as they are, as in Schmidt's filter.
        Otherwise a heading correction would swing the whole track so far, and make the robot jump.
        """
        correct(self.state, self.covariance, row, measured, noise, HEADING if spare_place else 0)


@tick_kernel
def _add_process_noise(covariance: Array, variances: tuple[float, ...]) -> None:
    for part, variance in enumerate(variances):
        covariance[part, part] += variance


@tick_kernel
def _predict(state: Array, covariance: Array, dt: float, held_back: bool) -> None:
    """The unscented prediction, with the covariance taken about the central sigma point.

    That point stays the estimate. The points' mean would fall further and further short of the
    distance driven as the heading's variance grew.
    """
    spread, before = _square_root(covariance), state.copy()
    _move(state, dt, held_back)
    point = np.empty(SIZE)
    covariance[:, :SIZE] = 0.0
    for index in range(2 * SIZE):
        scale = math.sqrt(SIZE) * (1 if index < SIZE else -1)
        for part in range(SIZE):
            point[part] = before[part] + scale * spread[part, index % SIZE]
        _move(point, dt, held_back)
        for i in range(SIZE):
            for j in range(i + 1):
                covariance[i, j] += (point[i] - state[i]) * (point[j] - state[j]) / (2 * SIZE)
        for i in range(SIZE, len(state)):
            for j in range(SIZE):
                moved = point[j] - state[j]
                covariance[i, j] += scale * spread[i, index % SIZE] * moved / (2 * SIZE)
    for i in range(len(state)):
        for j in range(min(i, SIZE)):
            covariance[j, i] = covariance[i, j]


@kernel
def _move(point: Array, dt: float, held_back: bool) -> None:
    rolled, turned = point[SPEED] * dt, point[TURN_RATE] * dt
    distance = (min(rolled, 0.0) if held_back else rolled) * (1 - point[LOSS] - point[SKID])
    point[X] += distance * math.cos(point[HEADING] + turned / 2)
    point[Y] += distance * math.sin(point[HEADING] + turned / 2)
    point[HEADING] += turned
    point[SKID] /= 1 + dt / SKID_SECONDS
    point[ROLLED] += rolled
    point[TURNED] += turned


@kernel
def _square_root(covariance: Array) -> Array:
    """The robot's columns of the Cholesky factor, allowing for parts with zero variance."""
    root = np.zeros((len(covariance), SIZE))
    for column in range(SIZE):
        for row in range(column, len(covariance)):
            rest = covariance[row, column]
            for earlier in range(column):
                rest -= root[row, earlier] * root[column, earlier]
            if row == column and rest <= 1e-12 * covariance[row, row] + 1e-20:
                break
            root[row, column] = math.sqrt(rest) if row == column else rest / root[column, column]
    return root


@tick_kernel
def correct(
    state: Array, covariance: Array, row: Array, measured: float, noise: float, spared: int
) -> None:
    """The Kalman update for one scalar measurement, in place.

    `row` may stop short of the landmarks. If `spared` is not 0, the parts before that index and the
    landmarks are left as they are.
    """
    size = len(state)
    shared = np.zeros(size)
    innovation, variance = measured, noise * noise
    for i in range(size):
        for j in range(len(row)):
            shared[i] += covariance[i, j] * row[j]
        if i < len(row):
            innovation -= row[i] * state[i]
            variance += row[i] * shared[i]
    for i in range(size):
        is_moved = not spared or spared <= i < SIZE
        if is_moved:
            state[i] += shared[i] * innovation / variance
        for j in range(0 if is_moved else spared, size if is_moved else SIZE):
            covariance[i, j] -= shared[i] * shared[j] / variance
