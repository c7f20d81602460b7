// The socket to the station. It comes back by itself.

import { notify } from "./dom.js";
import { set, takeScene } from "./store.js";

const RETRY_MS = 1000;
const waiting = new Map();
let socket;
let count = 0;

export function connect() {
  socket = new WebSocket(new URL("ws", location.href.replace(/^http/, "ws")));
  socket.onopen = () => set({ isOnline: true });
  socket.onmessage = ({ data }) => typeof data === "string" && take(JSON.parse(data));
  socket.onclose = () => {
    set({ isOnline: false });
    waiting.forEach((answer) => answer(null));
    waiting.clear();
    setTimeout(connect, RETRY_MS);
  };
}

/** Resolves to the last reply, or to null once a refusal has been shown. */
export function ask(type, fields = {}) {
  if (socket.readyState !== WebSocket.OPEN) {
    notify("There is no link to the station.");
    return Promise.resolve(null);
  }
  socket.send(JSON.stringify({ type, N: ++count, ...fields }));
  return new Promise((answer) => waiting.set(count, answer));
}

function take(message) {
  if (message.type === "SCENE") return takeScene(message);
  if (message.type === "ACK") return;
  if (message.type === "ERROR") notify(message.message);
  if (message.status === "failure" || message.status === "error") notify(message.reason);
  waiting.get(message.N)?.(message.type === "ERROR" ? null : message);
  waiting.delete(message.N);
}
