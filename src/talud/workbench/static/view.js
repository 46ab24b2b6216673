import { clamp } from "./dom.js";

/** Between metres and pixels, with one scale for both directions. */
export class View {
  #x = 0;
  #z = 0;
  scale = 10;

  constructor(element) {
    this.element = element;
  }

  get width() {
    return this.element.clientWidth;
  }

  get height() {
    return this.element.clientHeight;
  }

  pixel([x, z]) {
    return [this.width / 2 + (x - this.#x) * this.scale, this.height / 2 - (z - this.#z) * this.scale];
  }

  metres([left, top]) {
    return [this.#x + (left - this.width / 2) / this.scale, this.#z - (top - this.height / 2) / this.scale];
  }

  pointer(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  path(points, isClosed = false) {
    const [left, top] = this.pixel([0, 0]);
    const pixels = points.map(([x, z]) => `${(left + x * this.scale).toFixed(1)},${(top - z * this.scale).toFixed(1)}`);
    return `M${pixels.join("L")}${isClosed ? "Z" : ""}`;
  }

  fit({ left, right, bottom, top }) {
    this.scale = Math.min((this.width - 70) / (right - left), (this.height - 70) / (top - bottom));
    this.#x = (left + right) / 2;
    this.#z = (bottom + top) / 2;
  }

  pan(right, down) {
    this.#x -= right / this.scale;
    this.#z += down / this.scale;
  }

  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const point = this.metres(about);
    this.scale = clamp(this.scale * factor, 0.2, 2000);
    const [left, top] = this.pixel(point);
    this.pan(about[0] - left, about[1] - top);
  }

  /** To a round number that is finer than a pixel or two. */
  rounded(value) {
    const step = this.scale < 12 ? 0.1 : this.scale < 50 ? 0.05 : 0.01;
    return +(Math.round(value / step) * step).toFixed(2);
  }
}
