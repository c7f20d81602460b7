// Pause, step, speed and the scrubber. In the present they steer the run; in the past, the page.

import { byId, setOptions, setText } from "./dom.js";
import { ask } from "./link.js";
import { now, on, set, span, store } from "./store.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30];
const FRAME_MS = 50;
const [scrubber, speeds] = ["scrubber", "speed"].map(byId);
let wanted; // the newest time asked for while an answer is awaited
let isSeeking = false;
let playback = null;
let playbackSpeed = 5;

const isOver = () => store.status.kind === "run" && Boolean(store.status.outcome);
const isLooking = () => store.isInPast || store.status.kind === "recording" || isOver();
const goesOn = () => store.status.kind !== "recording" && !isOver();
const tick = () => 1 / store.run.robot.tick_rate;

/** Show that moment. Null is the present, and so is the end of a run that goes on. */
async function seek(time) {
  if (time >= span()[1] && goesOn()) time = null;
  wanted = time;
  set({ isInPast: time !== null });
  if (isSeeking) return;
  isSeeking = true;
  for (let sent; sent !== wanted; ) await ask("seek", { time: (sent = wanted) });
  isSeeking = false;
}

function play() {
  const [start, end] = span();
  let [time, last] = [now() >= end && !goesOn() ? start : now(), performance.now()];
  playback = setInterval(() => {
    const elapsed = (performance.now() - last) / 1000;
    [time, last] = [time + elapsed * playbackSpeed, performance.now()];
    seek(Math.min(time, span()[1]));
    if (time >= span()[1]) stop();
  }, FRAME_MS);
  set({ isPlaying: true });
}

function stop() {
  clearInterval(playback);
  set({ isPlaying: false });
}

export function jumpTo(time) {
  stop();
  seek(time);
}

byId("play").onclick = () => {
  if (isLooking()) return store.isPlaying ? stop() : play();
  ask(store.status.paused ? "resume" : "pause");
};
byId("step").onclick = () => (isLooking() ? jumpTo(now() + 1.5 * tick()) : ask("step"));
byId("back").onclick = () => jumpTo(now() - 0.25 * tick());
byId("live").onclick = () => jumpTo(null);
scrubber.oninput = () => jumpTo(scrubber.valueAsNumber);
speeds.onchange = () => {
  if (isLooking()) playbackSpeed = parseFloat(speeds.value);
  else ask("speed", { speed: parseFloat(speeds.value) || null });
};

on("status isInPast isPlaying", () => {
  const { paused, speed, stepped, kind } = store.status;
  const [idle, isIdle] = isLooking() ? ["Play", !store.isPlaying] : ["Resume", paused];
  setText(byId("play"), isIdle ? idle : "Pause");
  byId("live").hidden = !store.isInPast || kind === "recording";
  speeds.hidden = !(stepped || isLooking());
  const chosen = isLooking() ? playbackSpeed : speed;
  const offered = [...new Set([...SPEEDS, chosen ?? 1])].sort((a, b) => a - b).map((each) => `${each}×`);
  setOptions(speeds, isLooking() ? offered : [...offered, "max"]);
  speeds.value = chosen ? `${chosen}×` : "max";
});

on("state history", () => {
  [scrubber.min, scrubber.max] = span();
  if (!scrubber.matches(":active")) scrubber.value = now();
});
