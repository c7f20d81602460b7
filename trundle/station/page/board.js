// The blackboard, and the list of vetoes.

import { byId, clock, make } from "./dom.js";
import { on, store } from "./store.js";
import { jumpTo } from "./transport.js";

const MOST_VETOES_LISTED = 500;
const everSet = new Set(); // the others go last, as the robot may lack their sensors
let listed;

function shown(value) {
  if (typeof value === "number") return Number.isInteger(value) ? String(value) : value.toFixed(2).replace(/^-(0.00)$/, "$1");
  if (Array.isArray(value)) return value.map(shown).join(", ");
  if (value === null) return "none";
  if (typeof value !== "object") return String(value);
  return Object.entries(value).map(([key, item]) => `${key} ${shown(item)}`).join(", ");
}

// Recordings of format 1 may call it `wish`.
function requestOf([velocity, brush, docking]) {
  return [velocity.some(Boolean) ? shown(velocity) : "stand", brush && "brush", docking && "docking"].filter(Boolean).join(", ");
}

on("state", () => {
  const entries = Object.entries(store.state?.blackboard ?? {});
  const rows = entries.map(([key, value]) => [key, (["request", "wish"].includes(key) ? requestOf : shown)(value) || "none"]);
  for (const [key, text] of rows) if (text !== "none") everSet.add(key);
  rows.sort(([a], [b]) => everSet.has(b) - everSet.has(a));
  byId("board").replaceChildren(...rows.flatMap(([key, text]) => [make("dt", {}, key), make("dd", {}, text)]));
});

on("history", () => {
  const { vetoes } = store.history;
  if (listed === vetoes.at(-1)) return;
  listed = vetoes.at(-1);
  byId("veto-count").textContent = vetoes.length;
  const items = vetoes.slice(-MOST_VETOES_LISTED).reverse().map(({ time, veto }) => {
    const onclick = () => jumpTo(time + 0.001);
    return make("li", {}, make("button", { onclick }, make("time", {}, clock(time, 1)), veto));
  });
  byId("vetoes").replaceChildren(...items);
});
