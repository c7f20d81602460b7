// All that the station has said, and who wants to hear of changes.

const blank = () => ({ samples: [], doings: [], vetoes: [], ends: [], latest: 0 });

export const store = { status: {}, history: blank(), isOnline: false, isInPast: false };
// What this page alone is doing. Those `chosen` are markings or rooms, as { key, item }.
Object.assign(store, { offer: null, isMarking: false, tool: "", sketch: null, isNaming: false, chosen: [] });

const listeners = [];
const changed = new Set();

/** Call `listener` before the next frame whenever one of these keys has changed. */
export function on(keys, listener) {
  listeners.push({ keys: keys.split(" "), listener });
}

export function set(changes) {
  if (!changed.size) requestAnimationFrame(announce);
  Object.assign(store, changes);
  Object.keys(changes).forEach((key) => changed.add(key));
}

function announce() {
  const keys = new Set(changed);
  changed.clear();
  for (const each of listeners) if (each.keys.some((key) => keys.has(key))) each.listener();
}

export function takeScene({ type, fresh, history, ...parts }) {
  if (fresh) {
    const scene = "run mission tree state scan floor rooms structure marks home job route world truth".split(" ");
    set({ ...Object.fromEntries(scene.map((key) => [key, null])), history: blank(), isInPast: false });
  }
  history?.forEach(remember);
  store.history.latest = Math.max(store.history.latest, parts.state?.blackboard.time ?? 0);
  set(history ? { ...parts, history: store.history } : { type, ...parts });
}

function remember(entry) {
  const { samples, doings, vetoes, ends } = store.history;
  if (Array.isArray(entry)) {
    const [time, x, y, speed, commanded, battery, brush] = entry;
    samples.push({ time, x, y, speed, commanded, battery, brush });
  } else {
    (entry.doing ? doings : entry.veto ? vetoes : ends).push(entry);
  }
}

/** The time of the tick that is shown. */
export const now = () => store.state?.blackboard.time ?? 0;

export function span() {
  const { samples, latest } = store.history;
  return [samples[0]?.time ?? 0, Math.max(samples.at(-1)?.time ?? 0, latest)];
}

/** A node that heads a subtree goes by the subtree's name. */
export const nameOf = (node) => (node.kind === "flow" && node.subtrees[0]) || node.name;
