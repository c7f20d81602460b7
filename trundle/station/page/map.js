// The map panel.

import { Camera } from "./camera.js";
import { byId, freshContext, make } from "./dom.js";
import { paintFloor } from "./floor.js";
import { LAYERS, drawDock, drawRobot } from "./layers.js";
import { ask } from "./link.js";
import { on, set, store } from "./store.js";

const [MARGIN, ROUND_ROBOT] = [0.3, 0.8];
const canvas = byId("map");
const redraw = () => set({ layout: "map" });
const isAiming = () => store.status.mode === "SEMI" && !store.isInPast;
const camera = new Camera(canvas, redraw, ([x, y]) => {
  if (isAiming()) ask("SET_WAYPOINT", { x: Math.round(1000 * x), y: Math.round(1000 * y) });
});
let floor = null;

function extent() {
  const [x, y] = store.state.blackboard.pose;
  const [left, bottom, right, top] = floor?.box ?? [x, y, x, y];
  const low = (edge, robot) => Math.min(edge - MARGIN, robot - ROUND_ROBOT);
  return [low(left, x), low(bottom, y), -low(-right, -x), -low(-top, -y)];
}

function draw() {
  const context = freshContext(canvas);
  if (!context || !store.state) return;
  if (camera.isFitting) camera.fit(extent(), byId("layers").offsetHeight + 8, 24);
  context.fillStyle = "#e4e8ee";
  context.fillRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  const inMetres = (paint, colour) => {
    context.save();
    context.translate(...camera.toPixels([0, 0]));
    context.scale(camera.scale, -camera.scale);
    context.strokeStyle = context.fillStyle = colour;
    paint(context, 1 / camera.scale);
    context.restore();
  };
  context.imageSmoothingEnabled = camera.scale < 150;
  if (floor) inMetres(() => context.drawImage(floor.picture, ...floor.place));
  inMetres(drawDock);
  for (const layer of Object.values(LAYERS)) if (layer.isOn && layer.draw) inMetres(layer.draw, layer.colour);
  if (LAYERS.rooms.isOn) store.rooms?.rooms.forEach((room) => label(context, room));
  inMetres(drawRobot);
  drawScale(context);
}

function label(context, { name, centre }) {
  const [[x, y], width] = [camera.toPixels(centre), context.measureText(name).width];
  context.fillStyle = "#ffffffd8";
  context.fillRect(x - width / 2 - 4, y - 9, width + 8, 17);
  context.fillStyle = "#1d2633";
  context.fillText(name, x - width / 2, y + 4);
}

function drawScale(context) {
  const metres = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20].find((length) => length * camera.scale > 40) ?? 50;
  const [y, width] = [canvas.clientHeight - 16, metres * camera.scale];
  context.fillStyle = "#1d2633";
  context.fillRect(12, y, width, 2);
  context.fillText(`${metres} m`, 18 + width, y + 5);
}

for (const [name, layer] of Object.entries(LAYERS)) {
  layer.button = make("button", { ariaPressed: layer.isOn }, name);
  layer.button.style.setProperty("--swatch", layer.colour);
  layer.button.onclick = () => set({ layers: (layer.button.ariaPressed = layer.isOn = !layer.isOn) });
  byId("layers").append(layer.button);
}
byId("zoom-in").onclick = () => camera.zoom(1.5);
byId("zoom-out").onclick = () => camera.zoom(1 / 1.5);
byId("zoom-fit").onclick = () => {
  camera.isFitting = true;
  redraw();
};

on("floor rooms layers", () => {
  floor = store.floor && paintFloor(store.floor, LAYERS.rooms.isOn && store.rooms, LAYERS.cleaned.isOn);
});
on("world", () => (LAYERS.truth.button.hidden = !store.world));
on("status isInPast", () => canvas.classList.toggle("aiming", isAiming()));
on("state floor layers layout status history", draw);
