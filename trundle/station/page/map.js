// The map panel.

import { Camera } from "./camera.js";
import { isPicking, tapToClean } from "./cleaning.js";
import { byId, freshContext, make } from "./dom.js";
import { paintFloor, roomAt } from "./floor.js";
import { LAYERS, drawDock, drawRobot } from "./layers.js";
import { ask } from "./link.js";
import { isDrawing, sketch, tapToMark } from "./marker.js";
import { drawMarkings, isChosen, markingLabels } from "./markings.js";
import { on, set, store } from "./store.js";

const [MARGIN, ROUND_ROBOT] = [0.3, 0.8];
const FINGER_PIXELS = 12;
const NARROW = 500; // pixels; the buttons then reach under the middle of the map
const canvas = byId("map");
const redraw = () => set({ layout: "map" });
const isAiming = () => store.status.mode === "SEMI" && !store.isInPast && !store.isMarking && !isPicking();
const isRoomChosen = ({ name }) => isChosen({ key: "rooms", item: name });
const showsRooms = () => LAYERS.rooms.isOn || store.isMarking || isPicking();
const camera = new Camera(canvas, redraw, tap, { isDown: isDrawing, draw: sketch });
let floor = null;

function tap([x, y]) {
  const [left, bottom, right, top] = floor?.box ?? [];
  const room = left < x && x < right && bottom < y && y < top ? roomAt(store.rooms, [x, y]) : null;
  if (store.isMarking) tapToMark([x, y], FINGER_PIXELS / camera.scale, room);
  else if (isPicking()) tapToClean([x, y], room);
  else if (isAiming()) ask("SET_WAYPOINT", { x: Math.round(1000 * x), y: Math.round(1000 * y) });
}

function extent() {
  const [x, y] = store.state.blackboard.pose;
  const [left, bottom, right, top] = floor?.box ?? [x, y, x, y];
  const low = (edge, robot) => Math.min(edge - MARGIN, robot - ROUND_ROBOT);
  return [low(left, x), low(bottom, y), -low(-right, -x), -low(-top, -y)];
}

function draw() {
  const context = freshContext(canvas);
  if (!context || !store.state) return;
  if (camera.isFitting) camera.fit(extent(), byId("layers").offsetHeight + 8, canvas.clientWidth < NARROW ? 44 : 24);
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
  inMetres(drawMarkings);
  if (showsRooms()) store.rooms?.rooms.forEach((room) => label(context, room));
  markingLabels().forEach((each) => label(context, each));
  inMetres(drawRobot);
  drawScale(context);
}

function label(context, { name, centre, colour = "#1d2633", lift = 0 }) {
  const [[x, below], width] = [camera.toPixels(centre), context.measureText(name).width];
  const y = below - lift;
  context.fillStyle = "#ffffffd8";
  context.fillRect(x - width / 2 - 4, y - 9, width + 8, 17);
  context.fillStyle = colour;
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

on("floor rooms layers chosen offer isMarking", () => {
  const chosen = (store.rooms?.rooms ?? []).filter(isRoomChosen).map(({ label }) => label);
  floor = store.floor && paintFloor(store.floor, showsRooms() && store.rooms, LAYERS.cleaned.isOn, chosen);
});
on("world", () => (LAYERS.truth.button.hidden = !store.world));
on("status isInPast offer isMarking tool", () => canvas.classList.toggle("aiming", isAiming() || isDrawing()));
on("state floor rooms home job layers layout status history chosen sketch offer isMarking", draw);
