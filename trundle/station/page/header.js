// The line that says how things stand, and the halt button.

import { byId, clock, setText } from "./dom.js";
import { ask } from "./link.js";
import { nameOf, now, on, store } from "./store.js";

/** A class, a word or two, and what more there is to say. */
function condition() {
  const { status, state, history } = store;
  const activity = state?.activity ?? "";
  if (!store.isOnline) return ["offline", "no link", "trying again"];
  if (status.kind === "recording" || store.isInPast) {
    const end = history.ends.find(({ time }) => Math.abs(time - now()) < 0.002);
    return end ? [end.end, end.end, end.reason] : ["", "looking back", activity];
  }
  const isOver = status.outcome && status.kind === "run";
  if (status.paused && !isOver) {
    const node = store.mission?.nodes.find(({ path }) => path === status.hit?.path);
    const name = node && nameOf(node);
    return name ? ["paused", "breakpoint", `${status.hit.on} of ${name}`] : ["paused", "paused", activity];
  }
  if (status.low_power) return ["", "low power", "any order wakes it"];
  if (isOver) return [status.outcome[0], ...status.outcome];
  if (status.kind === "serve" && !status.busy) {
    if (activity.startsWith("waiting for")) return ["", "standing by", activity];
    if (state?.blackboard.veto) return ["paused", "refused", state.blackboard.veto];
    return ["", "standing by", status.outcome ? `last: ${status.outcome.join(", ")}` : ""];
  }
  return ["running", "running", activity];
}

on("status state mission isOnline isInPast history", () => {
  const [kind, word, more] = condition();
  byId("condition").className = `badge ${kind}`;
  setText(byId("condition"), word);
  setText(byId("activity"), more);
  byId("halt").hidden = !store.status.kind || store.status.kind === "recording";
  byId("halt").disabled = !store.isOnline || Boolean(store.status.kind === "run" && store.status.outcome);
  if (!store.state) return;
  setText(byId("mission"), store.mission.name);
  document.title = `${store.mission.name} · Trundle`;
  const { battery, docked } = store.state.blackboard;
  setText(byId("clock"), clock(now(), 2));
  setText(byId("battery"), `${docked ? "charging" : "battery"} ${Math.round(100 * battery)}%`);
});

byId("halt").onclick = () => ask("HALT_OVERRIDE");
addEventListener("keydown", ({ key, target }) => {
  if (key === "Escape" && !target.matches("textarea, #mark-name") && !byId("halt").hidden) byId("halt").click();
});
