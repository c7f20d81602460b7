// The geometry of what is marked in a home, in metres.

const CIRCLE_SIDES = 48;
const LEAST_SLANT = Math.PI / 120; // a map that is squarer than this counts as square

export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function turned([x, y], angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [x * cos - y * sin, x * sin + y * cos];
}

export function outline({ at, angle, box, circle, polygon }) {
  const corners = box && [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => [(x * box[0]) / 2, (y * box[1]) / 2]);
  const round = () => Array.from({ length: CIRCLE_SIDES }, (_, i) => turned([circle / 2, 0], (2 * Math.PI * i) / CIRCLE_SIDES));
  return (corners ?? polygon ?? round()).map((point) => turned(point, angle)).map(([x, y]) => [x + at[0], y + at[1]]);
}

/** The box with these opposite corners that lies along the walls. */
export function boxBetween(start, end, walls) {
  const angle = slantOf(walls);
  const box = turned([end[0] - start[0], end[1] - start[1]], -angle).map(Math.abs);
  return { at: [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2], angle, box };
}

/** Four times a wall's direction is the same for all the walls of a square home. */
function slantOf(walls) {
  let [cos, sin] = [0, 0];
  for (const [a, b] of walls) {
    const [x, y] = turned([apart(a, b), 0], 4 * Math.atan2(b[1] - a[1], b[0] - a[0]));
    [cos, sin] = [cos + x, sin + y];
  }
  const slant = Math.atan2(sin, cos) / 4;
  return Math.abs(slant) < LEAST_SLANT ? 0 : slant;
}

export function isInside(ring, [x, y]) {
  const crossed = ring.filter(([x0, y0], index) => {
    const [x1, y1] = ring.at(index - 1);
    return y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
  });
  return crossed.length % 2 === 1;
}

export function distanceToLine(points, [x, y]) {
  const distances = points.slice(1).map(([x1, y1], index) => {
    const [x0, y0] = points[index];
    const share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
    const along = Math.max(0, Math.min(share, 1));
    return apart([x, y], [x0 + along * (x1 - x0), y0 + along * (y1 - y0)]);
  });
  return Math.min(...distances);
}
