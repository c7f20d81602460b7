// The selected node: its line of YAML, its feedback and its breakpoints.

import { byId, make, setText } from "./dom.js";
import { ask } from "./link.js";
import { nameOf, on, set, store } from "./store.js";

const LINES_BEFORE = 2;
const LINES_AFTER = 3;
const switches = byId("breaks").querySelectorAll("input");

const selectedNumber = () => store.mission?.nodes.findIndex(({ path }) => path === store.selected) ?? -1;

on("mission selected", () => {
  const node = store.mission?.nodes[selectedNumber()];
  byId("node").hidden = !node;
  if (!node) return;
  const place = `${node.source.split("/").at(-1)}${node.line ? `:${node.line}` : ""}`;
  Object.assign(byId("node-place"), { textContent: `${nameOf(node)} · ${place}`, title: node.source });
  const lines = store.mission.sources[node.source]?.trimEnd().split("\n") ?? [];
  const first = Math.max(node.line - 1 - LINES_BEFORE, 0);
  const excerpt = lines.slice(first, node.line + LINES_AFTER);
  const margin = Math.min(...excerpt.filter(Boolean).map((text) => text.search(/\S|$/)));
  const shown = excerpt.map((text, index) => {
    const number = first + index + 1;
    return make(number === node.line ? "mark" : "span", {}, `${String(number).padStart(3)}  ${text.slice(margin)}`);
  });
  byId("node-source").replaceChildren(...shown);
});

on("tree selected", () => setText(byId("node-feedback"), store.tree?.feedback[selectedNumber()] ?? ""));

on("status selected", () => {
  const { breakpoints } = store.status;
  byId("breaks").hidden = !breakpoints;
  for (const box of switches) {
    box.checked = breakpoints?.some(([path, event]) => path === store.selected && event === box.value);
  }
});

for (const box of switches) {
  box.onchange = () => ask("break", { path: store.selected, on: box.value, is_set: box.checked });
}
byId("node-close").onclick = () => set({ selected: null });
