// Marking the home: the tools, and what can be done with the chosen room or marking.

import { byId, notify, setText } from "./dom.js";
import { ask } from "./link.js";
import { KINDS, isSame, markingAt, markings } from "./markings.js";
import { apart, boxBetween } from "./shapes.js";
import { on, set, store } from "./store.js";

const LEAST_SIDE = 0.05;
const HINTS = {
  "": "Tap a room or a marking to change it, or choose what to draw.",
  merge: "Tap the room to merge into this one.",
  splits: "Drag a line across a room.",
  virtual_walls: "Drag a line that the robot must not cross.",
  keep_out: "Drag a box that the robot must not enter.",
  zones: "Drag a box round floor that can then be cleaned by name.",
};
const nameField = byId("mark-name");

const chosenRoom = () => store.chosen[0]?.key === "rooms" && store.rooms?.rooms.find(({ name }) => name === store.chosen[0].item);
const roomCalled = (name) => ({ key: "rooms", item: name });

function choose(marking) {
  set({ tool: "", sketch: null, isNaming: false, chosen: marking ? [marking] : [] });
  nameField.value = marking?.key === "rooms" ? marking.item : "";
}

export const isDrawing = () => store.isMarking && store.tool in KINDS;

export async function tapToMark(point, reach, roomThere) {
  if (isDrawing()) return;
  if (store.tool !== "merge") return choose(markingAt(point, reach) ?? (roomThere && roomCalled(roomThere.name)));
  const into = store.chosen[0].item;
  if (roomThere && (await ask("merge", { room: roomThere.name, into }))) choose(roomCalled(into));
}

/** Called all through a drag, and with no ends if the drag is given up. */
export function sketch(start, end, isDone) {
  if (!start) return set({ sketch: null, isNaming: false });
  const key = store.tool;
  const item = KINDS[key].isArea ? boxBetween(start, end, store.structure?.walls ?? []) : [start, end];
  set({ sketch: { key, item }, isNaming: false });
  if (!isDone) return;
  if (Math.min(...(item.box ?? [apart(start, end)])) < LEAST_SIDE) {
    notify(`That is too small: a ${KINDS[key].noun} takes 5 cm or more${item.box ? " each way" : ""}.`);
    set({ sketch: null });
  } else if (key === "zones") {
    set({ isNaming: true });
    requestAnimationFrame(() => nameField.focus());
  } else {
    saveSketch();
  }
}

async function saveSketch(name = "") {
  const drawn = store.sketch;
  const { key, item } = drawn;
  const answer = item.box
    ? await ask("box", { key, name, at: item.at, size: item.box, degrees: (item.angle * 180) / Math.PI })
    : await ask("line", { key, start: item[0], end: item[1] });
  if (store.sketch !== drawn) return; // something else has been begun meanwhile
  if (answer) choose(null);
  else if (!store.isNaming) set({ sketch: null });
}

function setMarking(isMarking) {
  choose(null);
  set({ isMarking });
}

byId("mark").onclick = () => {
  if (store.isMarking || store.status.home) setMarking(!store.isMarking);
  else if (store.status.kind === "recording") notify("This is a recording, so its home cannot be changed.");
  else notify("This run has no home to mark. Start it with --home DIR.");
  if (store.isMarking && store.isInPast) byId("live").click();
};
byId("mark-done").onclick = () => setMarking(false);
for (const button of byId("tools").children) {
  button.onclick = () => {
    const tool = button.value === store.tool ? "" : button.value;
    choose(null);
    set({ tool });
  };
}
byId("naming").onsubmit = async (event) => {
  event.preventDefault();
  const name = nameField.value.trim().normalize();
  if (store.isNaming) saveSketch(name);
  else if (await ask("rename", { room: store.chosen[0].item, name })) choose(roomCalled(name));
};
byId("merge").onclick = () => set({ tool: store.tool === "merge" ? "" : "merge" });
byId("separate").onclick = () => ask("separate", { room: store.chosen[0].item });
byId("remove").onclick = async () => (await ask("remove", store.chosen[0])) && choose(null);
byId("undo").onclick = async () => (await ask("undo")) && choose(null);

function caption() {
  const [{ tool, chosen: [chosen] }, room] = [store, chosenRoom()];
  if (store.isNaming) return "Give the zone a name.";
  if (tool || !chosen) return HINTS[tool];
  if (room) return `A room of ${room.area.toFixed(1)} m²`;
  return chosen.item.name ? `The ${KINDS[chosen.key].noun} “${chosen.item.name}”` : `A ${KINDS[chosen.key].noun}`;
}

on("status isInPast", () => store.isMarking && (store.isInPast || !store.status.home) && setMarking(false));
on("status home rooms isMarking tool chosen sketch isNaming", () => {
  const { isMarking, tool, status: { home } } = store;
  document.body.classList.toggle("marking", isMarking);
  byId("marking").hidden = !isMarking;
  byId("mark").ariaPressed = isMarking;
  byId("home-mistake").hidden = !home?.mistake;
  setText(byId("home-mistake"), home?.mistake ? `${home.mistake}\nThe robot keeps to what was marked before.` : "");
  if (!isMarking) return;
  const isGone = store.chosen.length && !chosenRoom() && !markings().some((each) => isSame(each, store.chosen[0]));
  if (isGone) choose(null);
  const [[chosen], room] = [store.chosen, chosenRoom()];
  for (const button of byId("tools").children) button.ariaPressed = button.value === tool;
  setText(byId("mark-hint"), caption());
  byId("naming").hidden = !room && !store.isNaming;
  setText(byId("name-it"), room ? "Rename" : "Add");
  byId("merge").hidden = !room;
  byId("merge").ariaPressed = tool === "merge";
  byId("separate").hidden = !room || !home.merged.includes(room.name);
  byId("remove").hidden = !chosen || Boolean(room);
  byId("undo").disabled = !home.can_undo;
});
