// What is marked in the home: how it is drawn, and what lies under a tap.

import { apart, distanceToLine, isInside, outline } from "./shapes.js";
import { store } from "./store.js";

const [FENCE, ZONE, INK, CHOSEN] = ["#b3261e", "#0b6e75", "#1d2633", "#ffc93c"];
const HATCH_PIXELS = 8;

/** By their keys in home.yaml, from the bottom layer up. */
export const KINDS = {
  zones: { noun: "zone", colour: ZONE, isArea: true, dash: [6, 3], width: 1.8 },
  keep_out: { noun: "keep-out zone", colour: FENCE, isArea: true, isHatched: true, width: 2 },
  splits: { noun: "split", colour: INK, dash: [2, 3], width: 1.5 },
  virtual_walls: { noun: "virtual wall", colour: FENCE, width: 3.5 },
};

const pointsOf = ({ key, item }) => (KINDS[key].isArea ? outline(item) : item);

/** Splits show as the rooms' colours, so their lines are only for marking. */
export function markings() {
  const keys = Object.keys(KINDS).filter((key) => key !== "splits" || store.isMarking);
  return keys.flatMap((key) => (store.home?.[key] ?? []).map((item) => ({ key, item })));
}

export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** A line, or else the smallest area. */
export function markingAt(point, reach) {
  const size = (each) => (KINDS[each.key].isArea ? Math.max(...pointsOf(each).map((p, _, [first]) => apart(p, first))) : 0);
  const hits = markings().filter((each) =>
    KINDS[each.key].isArea ? isInside(pointsOf(each), point) : distanceToLine(each.item, point) < reach,
  );
  return hits.sort((a, b) => size(a) - size(b))[0];
}

export const isChosen = (marking) => store.chosen.some((each) => isSame(each, marking));

export function drawMarkings(context, pixel) {
  for (const each of markings()) draw(context, pixel, each, isChosen(each));
  if (store.sketch) draw(context, pixel, store.sketch, true);
  if (!store.job?.enclosure) return;
  Object.assign(context, { strokeStyle: FENCE, lineWidth: 1.8 * pixel });
  context.setLineDash([6 * pixel, 4 * pixel]);
  trace(context, store.job.enclosure, true);
  context.stroke();
}

/** Names stand on their areas' top edges, clear of the rooms' names. */
export function markingLabels() {
  return markings().filter(({ item }) => item.name).map((each) => {
    const [xs, ys] = [0, 1].map((axis) => pointsOf(each).map((point) => point[axis]));
    const centre = [(Math.min(...xs) + Math.max(...xs)) / 2, Math.max(...ys)];
    return { name: each.item.name, centre, colour: KINDS[each.key].colour, lift: 10 };
  });
}

function trace(context, points, isClosed) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  if (isClosed) context.closePath();
}

function draw(context, pixel, marking, isLit) {
  const [{ colour, isArea, isHatched, dash = [], width }, points] = [KINDS[marking.key], pointsOf(marking)];
  context.save();
  trace(context, points, isArea);
  Object.assign(context, { strokeStyle: CHOSEN, lineWidth: (width + 5) * pixel, lineCap: "round" });
  if (isLit) context.stroke();
  Object.assign(context, { strokeStyle: colour, fillStyle: `${colour}20`, lineWidth: width * pixel });
  if (dash.length) context.lineCap = "butt";
  context.setLineDash(dash.map((length) => length * pixel));
  if (isArea) context.fill();
  context.stroke();
  if (isHatched) hatch(context, pixel, points);
  context.restore();
}

function hatch(context, pixel, ring) {
  const [offsets, ys] = [ring.map(([x, y]) => x - y), ring.map(([, y]) => y)];
  const [low, high, first, last] = [Math.min(...ys), Math.max(...ys), Math.min(...offsets), Math.max(...offsets)];
  const step = Math.max(HATCH_PIXELS * pixel, (last - first) / 500);
  context.clip();
  context.beginPath();
  for (let offset = first; offset < last; offset += step) {
    context.moveTo(offset + low, low);
    context.lineTo(offset + high, high);
  }
  Object.assign(context, { lineWidth: pixel, globalAlpha: 0.55 });
  context.stroke();
}
