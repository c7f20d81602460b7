// The three modes of `trundle serve`. A held key is sent again and again: silence stops the robot.

import { byId, setOptions, setText } from "./dom.js";
import { ask } from "./link.js";
import { on, set, store } from "./store.js";

const REPEAT_MS = 80;
const KEYS = {
  ArrowUp: "FWD", ArrowDown: "BWD", ArrowLeft: "LEFT", ArrowRight: "RIGHT",
  KeyW: "FWD", KeyS: "BWD", KeyA: "LEFT", KeyD: "RIGHT",
};
const pad = byId("pad").children;
let held = null;
let repeater;

function hold(direction) {
  if (direction === held) return;
  held = direction;
  clearInterval(repeater);
  const send = async () => (await ask("MANUAL_MOVE_ORDER", { direction: held ?? "HALT" })) || hold(null);
  if (held) repeater = setInterval(send, REPEAT_MS);
  send();
  for (const button of pad) button.classList.toggle("held", button.value === held);
}

for (const button of pad) {
  button.onpointerdown = () => hold(button.value);
  button.onpointerup = button.onpointerleave = button.onpointercancel = () => held === button.value && hold(null);
  button.oncontextmenu = (event) => event.preventDefault();
}
addEventListener("keydown", (event) => {
  if (event.key === "Escape") return hold(null);
  const isForPage = event.target.matches("textarea, select, input") || event.ctrlKey || event.metaKey;
  if (!KEYS[event.code] || store.status.mode !== "MANUAL" || isForPage) return;
  event.preventDefault();
  if (!event.repeat) hold(KEYS[event.code]);
});
addEventListener("keyup", ({ code }) => KEYS[code] === held && hold(null));
addEventListener("blur", () => hold(null));
byId("halt").addEventListener("click", () => hold(null));

// "Mission" and "Clean" only offer a choice; their own buttons set the robot going.
for (const button of byId("modes").children) {
  button.onclick = () => {
    set({ offer: ["AUTO", "CLEAN"].includes(button.value) ? button.value : null });
    if (!store.offer) ask("MODE_CHANGE", { mode: button.value });
  };
}
byId("missions").onchange = ({ target }) => ask("CONFIGURATION", { parameter: "MISSION", value: target.value });
byId("start").onclick = () => {
  ask("MODE_CHANGE", { mode: "AUTO" });
  set({ offer: null });
};

on("status offer", () => {
  const { kind, mode, waypoint, missions, mission } = store.status;
  byId("drive").hidden = kind !== "serve";
  if (kind !== "serve") return;
  byId("modes").querySelector("[value=SEMI]").hidden = !store.status.navigates;
  byId("modes").querySelector("[value=CLEAN]").hidden = !store.status.cleans;
  const shown = store.offer ?? mode;
  for (const button of byId("modes").children) button.ariaPressed = button.value === shown;
  for (const part of document.querySelectorAll("[data-mode]")) part.hidden = part.dataset.mode !== shown;
  const goal = waypoint?.map((millimetres) => (millimetres / 1000).toFixed(2)).join(", ");
  setText(byId("waypoint"), goal ? `Going to (${goal}) m. Click to change it.` : "Click anywhere on the map.");
  setOptions(byId("missions"), [...new Set([...missions, mission])]);
  byId("missions").value = mission;
});
