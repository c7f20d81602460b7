// Which part of the map is shown: it fits the map until someone drags, pinches or zooms.

import { apart } from "./shapes.js";

const TAP_PIXELS = 6;
const [LEAST_SCALE, MOST_SCALE] = [4, 1500];

export class Camera {
  centre = [0, 0];
  scale = 80; // pixels a metre
  isFitting = true;
  #pointers = new Map();
  #dragged = 0;
  #drawnFrom = null;

  /** While `pen.isDown()`, a drag with one pointer goes to `pen.draw` and does not move the map. */
  constructor(canvas, onChange, onTap, pen) {
    Object.assign(this, { canvas, onChange, pen });
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 500), [event.offsetX, event.offsetY]);
    };
    // Chromium would take a quick stroke for a fling, and the next tap on a button for its end.
    canvas.addEventListener("touchmove", (event) => event.cancelable && event.preventDefault(), { passive: false });
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#dragged = this.#pointers.size ? Infinity : 0;
      this.#pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.#dropDrawing();
      const isDrawing = this.#pointers.size === 1 && event.button === 0 && pen.isDown();
      if (isDrawing) this.#drawnFrom = this.toMetres([event.offsetX, event.offsetY]);
    };
    canvas.onpointermove = (event) => this.#move(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.onpointercancel = (event) => {
      this.#pointers.delete(event.pointerId);
      this.#dropDrawing();
    };
    canvas.onpointerup = (event) => {
      const isTap = this.#pointers.delete(event.pointerId) && this.#dragged < TAP_PIXELS;
      const point = this.toMetres([event.offsetX, event.offsetY]);
      if (isTap && event.button === 0) onTap(point);
      else if (this.#drawnFrom && pen.isDown()) pen.draw(this.#drawnFrom, point, true);
      this.#drawnFrom = null;
    };
  }

  get middle() {
    return [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
  }

  toMetres([x, y]) {
    const [{ centre, scale }, middle] = [this, this.middle];
    return [centre[0] + (x - middle[0]) / scale, centre[1] - (y - middle[1]) / scale];
  }

  toPixels([x, y]) {
    const [{ centre, scale }, middle] = [this, this.middle];
    return [middle[0] + (x - centre[0]) * scale, middle[1] - (y - centre[1]) * scale];
  }

  /** `above` and `below` are the pixels that the buttons take. */
  fit([left, bottom, right, top], above, below) {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight - above - below];
    this.scale = Math.min(width / (right - left), height / (top - bottom));
    this.centre = [(left + right) / 2, (bottom + top) / 2 + (above - below) / 2 / this.scale];
  }

  zoom(factor, about = this.middle) {
    const before = this.toMetres(about);
    this.scale = Math.max(LEAST_SCALE, Math.min(this.scale * factor, MOST_SCALE));
    this.#hold(before, about);
  }

  #dropDrawing() {
    if (this.#drawnFrom) this.pen.draw();
    this.#drawnFrom = null;
  }

  #hold(metres, pixels) {
    const there = this.toMetres(pixels);
    this.centre = this.centre.map((value, axis) => value + metres[axis] - there[axis]);
    this.isFitting = false;
    this.onChange();
  }

  #move(id, to) {
    const from = this.#pointers.get(id);
    if (!from) return;
    const other = [...this.#pointers].find(([key]) => key !== id)?.[1];
    this.#pointers.set(id, to);
    this.#dragged += apart(from, to);
    if (other) this.zoom(apart(to, other) / (apart(from, other) || 1), other);
    else if (this.#dragged < TAP_PIXELS) return;
    else if (this.#drawnFrom && this.pen.isDown()) this.pen.draw(this.#drawnFrom, this.toMetres(to), false);
    else this.#hold(this.toMetres(from), to);
  }
}
