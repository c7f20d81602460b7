// How the cleaning job stands.

import { byId, make, setText } from "./dom.js";
import { on, store } from "./store.js";

function duration(minutes) {
  return minutes < 60 ? `${Math.max(minutes, 1)} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

on("job status isInPast", () => {
  const { name, area, cleaned, minutes_left: left, left_out: leftOut = [] } = store.job ?? {};
  byId("job").hidden = !name && !cleaned && !leftOut.length;
  if (byId("job").hidden) return;
  // With no job in hand, the robot counts all the floor and not that of the job.
  const isIdle = store.status.kind === "serve" && !store.status.busy && !store.isInPast;
  const share = `${Math.floor(100 * cleaned)}% of ${isIdle ? "the home's " : ""}${area.toFixed(1)} m²`;
  setText(byId("job-name"), name ? `${isIdle ? "Unfinished" : "Job"}: ${name}` : "Last job");
  setText(byId("job-done"), area ? share : "measuring the floor");
  setText(byId("job-left"), name && left !== null ? `${duration(left)} to go` : "");
  byId("job-bar").value = area ? cleaned : 0;
  byId("job-left-out").replaceChildren(...leftOut.map((piece) => make("li", {}, `Left out ${piece}`)));
});
