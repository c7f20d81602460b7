// Tabs, and on a phone the screens.

import { byId } from "./dom.js";
import { on, set, store } from "./store.js";

function showTab(id) {
  const button = document.querySelector(`[data-tab="${id}"]`);
  for (const other of button.parentElement.children) {
    other.ariaSelected = other === button;
    byId(other.dataset.tab).hidden = other !== button;
  }
  set({ layout: id });
}

function showScreen(name) {
  document.body.dataset.screen = name;
  for (const button of document.querySelectorAll("nav button")) button.ariaCurrent = button.value === name;
  showTab(name === "edit" ? "edit-tab" : "tree-tab");
}

export const showTree = () => showScreen("tree");

for (const tab of document.querySelectorAll("[data-tab]")) tab.onclick = () => showTab(tab.dataset.tab);
for (const button of document.querySelectorAll("nav button")) button.onclick = () => showScreen(button.value);
on("status", () => (byId("edit-button").hidden = byId("edit-screen").hidden = !store.status.files));
new ResizeObserver(() => set({ layout: "resized" })).observe(byId("map-panel"));
addEventListener("resize", () => set({ layout: "resized" }));
showScreen("map");
