// How the cleaning job stands.

import { byId, setText } from "./dom.js";
import { on, store } from "./store.js";

function duration(minutes) {
  return minutes < 60 ? `${Math.max(minutes, 1)} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

on("job", () => {
  const { name, area, cleaned, minutes_left: left } = store.job ?? {};
  byId("job").hidden = !name && !cleaned;
  if (byId("job").hidden) return;
  setText(byId("job-name"), name ? `Job: ${name}` : "Last job");
  setText(byId("job-done"), area ? `${Math.floor(100 * cleaned)}% of ${area.toFixed(1)} m²` : "measuring the floor");
  setText(byId("job-left"), name && left !== null ? `${duration(left)} to go` : "");
  byId("job-bar").value = area ? cleaned : 0;
});
