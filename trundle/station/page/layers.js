// What is drawn over the floor. The context is in metres; `pixel` is one pixel's length.

import { now, store } from "./store.js";

const INK = "#1d2633";

function line(context, points, width) {
  context.lineWidth = width;
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
}

function disc(context, [x, y], radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function at(context, [x, y, heading], draw) {
  context.save();
  context.translate(x, y);
  context.rotate(heading);
  draw(store.run.robot.body.radius);
  context.restore();
}

function drawTrack(context, pixel) {
  const past = store.history.samples.filter(({ time }) => time <= now());
  context.globalAlpha = 0.55;
  line(context, [...past.map(({ x, y }) => [x, y]), store.state.blackboard.pose], pixel);
}

function drawScan(context, pixel) {
  const [hits, size] = [store.scan ?? [], 2.5 * pixel];
  for (let i = 0; i < hits.length; i += 2) context.fillRect(hits[i] - size / 2, hits[i + 1] - size / 2, size, size);
}

function drawWalls(context, pixel) {
  const walls = store.structure?.walls ?? [];
  for (const wall of walls) line(context, wall, 2 * pixel);
  for (const end of walls.flat()) {
    disc(context, end, 2.5 * pixel);
    context.fill();
  }
}

function drawObstacles(context) {
  if (!store.structure) return;
  const { grid: [x, y, side], shape: [, columns], runs } = store.structure;
  let cell = 0;
  context.beginPath();
  for (const run of runs) {
    const [length, left, bottom] = [Math.floor(run / 256), x + (cell % columns) * side, y + Math.floor(cell / columns) * side];
    if (run % 256) context.roundRect(left - side / 4, bottom - side / 4, (length + 0.5) * side, 1.5 * side, 0.75 * side);
    cell += length;
  }
  context.globalAlpha = 0.4;
  context.fill();
}

function drawPlan(context, pixel) {
  context.setLineDash([5 * pixel, 3 * pixel]);
  line(context, store.route ?? [], 1.8 * pixel);
}

function drawHazards(context, pixel) {
  for (const point of [...(store.marks?.drops ?? []), ...(store.marks?.bumps ?? [])]) {
    disc(context, point, Math.max(0.025, 2.5 * pixel));
    context.fill();
  }
}

function drawVetoes(context, pixel) {
  for (const { time, at: [x, y] } of store.history.vetoes) {
    if (time > now() + 0.001) break;
    const arm = 3.5 * pixel;
    for (const side of [arm, -arm]) line(context, [[x - arm, y - side], [x + arm, y + side]], 1.6 * pixel);
  }
}

function drawTruth(context, pixel) {
  if (!store.world) return;
  context.lineWidth = 1.2 * pixel;
  context.beginPath();
  for (const [x0, y0, x1, y1] of store.world.edges) {
    context.moveTo(x0, y0);
    context.lineTo(x1, y1);
  }
  context.stroke();
  for (const [x, y, radius] of [...store.truth.legs, [...store.truth.pose.slice(0, 2), store.run.robot.body.radius]]) {
    disc(context, [x, y], radius);
    context.stroke();
  }
  context.globalAlpha = 0.18;
  for (const drop of store.world.drops) {
    line(context, drop, pixel);
    context.fill();
  }
}

export function drawDock(context) {
  if (!store.marks?.dock) return;
  context.fillStyle = "#1a9850";
  at(context, store.marks.dock, (radius) => context.fillRect(0.8 * radius, -radius, 0.6 * radius, 2 * radius));
}

export function drawRobot(context, pixel) {
  Object.assign(context, { fillStyle: "#f0a23c", strokeStyle: INK, lineWidth: 1.5 * pixel });
  at(context, store.state.blackboard.pose, (radius) => {
    disc(context, [0, 0], radius);
    context.fill();
    context.stroke();
    line(context, [[0.1 * radius, 0.45 * radius], [0.6 * radius, 0], [0.1 * radius, -0.45 * radius]], 2 * pixel);
  });
  const goal = store.status.waypoint?.map((millimetres) => millimetres / 1000);
  if (!goal || store.isInPast) return;
  Object.assign(context, { fillStyle: "#1f6fd0", strokeStyle: "#1f6fd0", lineWidth: 2 * pixel });
  disc(context, goal, 10 * pixel);
  context.stroke();
  disc(context, goal, 4 * pixel);
  context.fill();
}

/** Those with no `draw` are part of the floor's bitmap. */
export const LAYERS = {
  rooms: { colour: "#78c880", isOn: true },
  cleaned: { colour: "#70b0e8", isOn: true },
  walls: { colour: "#00c4f5", isOn: false, draw: drawWalls },
  obstacles: { colour: "#e6339b", isOn: true, draw: drawObstacles },
  track: { colour: "#35679a", isOn: true, draw: drawTrack },
  plan: { colour: "#e07b00", isOn: true, draw: drawPlan },
  scan: { colour: "#f0443a", isOn: true, draw: drawScan },
  hazards: { colour: "#a23bc9", isOn: true, draw: drawHazards },
  vetoes: { colour: "#7a4a12", isOn: true, draw: drawVetoes },
  truth: { colour: "#00a396", isOn: false, draw: drawTruth },
};
