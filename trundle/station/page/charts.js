// On one time axis: what ran when, the vetoes, speed and battery.

import { byId, clock, freshContext } from "./dom.js";
import { now, on, set, span, store } from "./store.js";
import { jumpTo } from "./transport.js";

const LEFT = 58;
const LANE = 19;
const SPEED = { top: 66, height: 44 };
const BATTERY = { top: 118, height: 32 };
const FAINT = "#667385";
const STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10800];
const canvas = byId("charts");
let [from, to] = [0, 1];

const width = () => canvas.clientWidth - LEFT;
const xOf = (time) => LEFT + ((time - from) / (to - from)) * width();
const timeAt = (x) => from + ((x - LEFT) / width()) * (to - from);

function colourOf(name) {
  const hue = [...name].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 359, 7);
  return `hsl(${(hue * 137.5) % 360} 55% 84%)`;
}

function drawLane(context, lane) {
  const { doings } = store.history;
  for (let first = 0, next = 1; first < doings.length; next++) {
    const name = doings[first].doing[lane];
    if (doings[next]?.doing[lane] === name) continue;
    const [left, right] = [Math.max(xOf(doings[first].time), LEFT), xOf(doings[next]?.time ?? span()[1])];
    first = next;
    if (!name || right < LEFT) continue;
    context.fillStyle = colourOf(name);
    context.fillRect(left, lane * LANE, Math.max(right - left - 0.5, 1), LANE - 2);
    context.fillStyle = "#1d2633";
    if (context.measureText(name).width + 8 < right - left) context.fillText(name, left + 4, lane * LANE + 12.5);
  }
}

function plot(context, { top, height }, samples, key, [low, high], colour) {
  context.strokeStyle = colour;
  context.beginPath();
  for (const each of samples) context.lineTo(xOf(each.time), top + (height * (high - each[key])) / (high - low));
  context.stroke();
}

function drawPlots(context) {
  const samples = store.history.samples.filter(({ time }) => from <= time && time <= to);
  const fastest = store.run.robot.drive.max_speed;
  context.fillStyle = "#f4f6f9";
  for (const { top, height } of [SPEED, BATTERY]) context.fillRect(LEFT, top, width(), height);
  const speeds = [-0.5 * fastest, 1.05 * fastest];
  plot(context, SPEED, samples, "commanded", speeds, "#f3c58a");
  plot(context, SPEED, samples, "speed", speeds, "#1f6fd0");
  context.lineWidth = 1.6;
  plot(context, BATTERY, samples, "battery", [0, 1.03], "#1a8a4c");
  context.fillStyle = "#7a4a12";
  for (const { time } of store.history.vetoes) if (time >= from) context.fillRect(xOf(time) - 1, 3 * LANE, 2, 6);
}

function drawLabels(context) {
  const { velocity, battery } = store.state.blackboard;
  context.fillStyle = FAINT;
  ["mission", "part", "action"].forEach((name, lane) => context.fillText(name, 0, lane * LANE + 12.5));
  context.fillText("speed", 0, SPEED.top + 18);
  context.fillText(`${Number(velocity[0]).toFixed(2)} m/s`, 0, SPEED.top + 32);
  context.fillText("battery", 0, BATTERY.top + 13);
  context.fillText(`${Math.round(100 * battery)}%`, 0, BATTERY.top + 27);
  const step = STEPS.find((seconds) => xOf(from + seconds) - LEFT > 64) ?? to - from;
  context.textAlign = "center";
  for (let time = Math.ceil(from / step) * step; xOf(time) < canvas.clientWidth - 18; time += step) {
    context.fillText(clock(time), xOf(time), BATTERY.top + BATTERY.height + 14);
  }
}

on("state history layout", () => {
  const context = freshContext(canvas);
  if (!context || !store.state) return;
  const [[start, end], length] = [span(), Number(byId("span").value)];
  if (!canvas.matches(":active")) {
    to = Math.max(Math.min(Math.max(now() + length / 2, start + length), end), start + 10);
    from = Math.max(to - length, start);
  }
  [0, 1, 2].forEach((lane) => drawLane(context, lane));
  drawPlots(context);
  drawLabels(context);
  context.fillStyle = "#1d2633";
  context.fillRect(xOf(now()) - 1, 0, 1.5, BATTERY.top + BATTERY.height);
});

canvas.onpointerdown = canvas.onpointermove = ({ offsetX, buttons }) => {
  const time = timeAt(offsetX);
  const doing = store.history.doings.findLast((each) => each.time <= time)?.doing ?? [];
  canvas.title = [clock(Math.max(time, 0)), ...doing].filter(Boolean).join(" · ");
  if (buttons === 1) jumpTo(time);
};
byId("span").onchange = () => set({ layout: "span" });
