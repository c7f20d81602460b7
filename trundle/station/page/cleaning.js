// Choosing rooms or zones to clean, by their buttons or on the map.

import { byId, make, setText } from "./dom.js";
import { ask } from "./link.js";
import { isChosen, isSame, markingAt } from "./markings.js";
import { on, set, store } from "./store.js";

const nameOf = ({ item }) => item.name ?? item;
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;
let offered = [];

export const isPicking = () => store.offer === "CLEAN" && !store.isMarking && !store.isInPast;

/** A job is for rooms or for zones, so one of the other kind starts the choice afresh. */
function toggle(place) {
  const others = store.chosen.filter((each) => each.key === place.key && !isSame(each, place));
  set({ chosen: isChosen(place) ? others : [...others, place] });
}

export function tapToClean(point, roomThere) {
  const marking = markingAt(point, 0);
  if (marking?.key === "zones") toggle(marking);
  else if (roomThere) toggle({ key: "rooms", item: roomThere.name });
}

byId("clean").onclick = () => {
  const { chosen } = store;
  ask("CLEAN_ORDER", chosen.length ? { [chosen[0].key]: chosen.map(nameOf) } : {});
  set({ chosen: [] });
};

on("rooms home chosen offer isMarking isInPast", () => {
  if (store.isMarking) return;
  const places = [
    ...(store.rooms?.rooms ?? []).map(({ name }) => name).sort(inOrder).map((item) => ({ key: "rooms", item })),
    ...(store.home?.zones ?? []).map((item) => ({ key: "zones", item })),
  ];
  if (!isSame(places, offered)) {
    offered = places;
    const button = (place) => make("button", { className: place.key, onclick: () => toggle(place) }, nameOf(place));
    byId("places").replaceChildren(...places.map(button));
  }
  const kept = store.offer === "CLEAN" ? places.filter(isChosen) : [];
  if (kept.length < store.chosen.length) set({ chosen: kept });
  places.forEach((place, index) => (byId("places").children[index].ariaPressed = isChosen(place)));
  const noun = kept[0]?.key.slice(0, kept.length > 1 ? undefined : -1);
  setText(byId("clean"), noun ? `Clean ${kept.length} ${noun}` : "Clean everywhere");
});
