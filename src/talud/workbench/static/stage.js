// The drawing as a whole: what it shows, and what the pointer and the keys do in it.
import { byId, clamp, html, svg } from "./dom.js";
import { drawGround, drawLegend, drawPlanes } from "./drawing.js";
import { bermTo, handlesOf } from "./handles.js";
import { View } from "./view.js";

const CLICK = 3; // pixels that the pointer may move before it drags
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const HINTS = {
  edit: "Drag a point. Double-click a line to add one, or a point to remove it. Scroll to zoom.",
  fixed: "Scroll to zoom, and drag to pan.",
  berm: "Click where the top of the berm ends. Escape cancels.",
};

export class Stage {
  #element = byId("drawing");
  #view = new View(this.#element);
  #drawing = null;
  #model = null;
  #planes = [];
  #handles = [];
  #press = null;
  #tip = null;
  #isPlacing = false;
  #isFitted = true;
  #actions;
  isEditable = true;

  /** `actions` has `edit(changes, gesture)` and `probe(point)`. */
  constructor(actions) {
    this.#actions = actions;
    const on = (name, listener, options) => this.#element.addEventListener(name, listener.bind(this), options);
    on("pointerdown", this.#down);
    on("pointermove", this.#move);
    on("pointerup", this.#up);
    on("pointercancel", this.#up);
    on("pointerleave", () => this.#showTip(null));
    on("dblclick", this.#doubleClick);
    on("wheel", this.#wheel, { passive: false });
    byId("handles").addEventListener("keydown", (event) => this.#key(event));
    byId("zoom-in").onclick = () => this.#zoom(1.4);
    byId("zoom-out").onclick = () => this.#zoom(1 / 1.4);
    byId("fit").onclick = () => this.#fit();
    byId("berm").onclick = () => this.#place(!this.#isPlacing);
    addEventListener("keydown", (event) => event.key === "Escape" && this.#place(false));
    new ResizeObserver(() => (this.#isFitted ? this.#fit() : this.#draw())).observe(this.#element);
  }

  get isDragging() {
    return Boolean(this.#press?.isDragging);
  }

  /** Without a drawing, the last one stays. So do the handles, if `model` is left out. */
  show(drawing, model = this.#model) {
    const isFirst = drawing && !this.#drawing;
    this.#drawing = drawing ?? this.#drawing;
    byId("ground").classList.toggle("outdated", !drawing);
    if (this.#press?.isDragging) this.#press.model = model;
    else this.#model = model;
    if (isFirst) this.#fit();
    else this.#draw();
  }

  showPlanes(planes) {
    const isFirst = planes.length && !this.#planes.length;
    this.#planes = planes;
    if (isFirst && this.#isFitted) this.#fit();
    else this.#draw();
  }

  showProbe({ soil, stresses }, point) {
    if (!this.#press && this.#tip) this.#showTip(this.#tip, soil && [html("strong", {}, soil), ...rows(point, stresses)]);
  }

  #fit() {
    if (!this.#drawing) return;
    const { bounds, dike } = this.#drawing;
    const xs = this.#planes.flatMap(({ points }) => [points[0][0] - 6, points.at(-1)[0] + 6]);
    const { outer_toe, inner_toe } = this.#model?.points?.table ?? {};
    if (outer_toe !== undefined) xs.push(outer_toe, inner_toe);
    else if (xs.length) xs.push(Math.min(...xs) - 12, Math.max(...xs) + 12);
    else xs.push(dike.left, dike.right);
    const margin = 0.06 * (Math.max(...xs) - Math.min(...xs));
    xs.push(Math.min(...xs) - margin, Math.max(...xs) + margin);
    const [left, right] = [Math.max(Math.min(...xs), bounds.left), Math.min(Math.max(...xs), bounds.right)];
    this.#view.fit({ left, right, top: bounds.top + 0.04 * (right - left), bottom: Math.max(bounds.bottom, bounds.top - 0.3 * (right - left)) });
    this.#isFitted = true;
    this.#draw();
  }

  #draw() {
    if (!this.#drawing) return;
    drawGround(this.#view, this.#drawing);
    drawPlanes(this.#view, this.#planes);
    drawLegend(this.#drawing, this.#planes);
    this.#drawHandles();
  }

  #drawHandles() {
    const focused = document.activeElement?.dataset?.handle;
    const model = this.#model;
    this.#handles = model ? handlesOf(this.#view, model, this.#drawing.bounds, this.isEditable) : [];
    byId("handles").replaceChildren(...this.#handles.map(({ element }) => element));
    [...byId("handles").querySelectorAll("[data-handle]")].find((each) => each.dataset.handle === focused)?.focus();
    byId("berm").disabled = !(this.isEditable && model?.ground);
    const canDrag = this.isEditable && model?.lines.length;
    byId("hint").textContent = HINTS[this.#isPlacing ? "berm" : canDrag ? "edit" : "fixed"];
  }

  #handleOf(event) {
    return this.#handles.find(({ element }) => element.contains(event.target));
  }

  #rounded(point) {
    return point.map((each) => this.#view.rounded(each));
  }

  #pointOf(event) {
    return this.#rounded(this.#view.metres(this.#view.pointer(event)));
  }

  #down(event) {
    if (event.button !== 0) return;
    const pixel = this.#view.pointer(event);
    const handle = this.#isPlacing ? undefined : this.#handleOf(event);
    this.#press = { start: pixel, last: pixel, handle: handle?.move && handle, gesture: Symbol() };
    this.#isFitted = false;
    this.#showTip(null);
  }

  #move(event) {
    const [view, press, pixel] = [this.#view, this.#press, this.#view.pointer(event)];
    if (!press || !event.buttons) return this.#hover(event, pixel);
    const [right, down] = [0, 1].map((axis) => pixel[axis] - press.start[axis]);
    if (!press.hasMoved && Math.hypot(right, down) < CLICK) return;
    this.#element.setPointerCapture(event.pointerId);
    press.hasMoved = true;
    if (!press.handle) {
      view.pan(pixel[0] - press.last[0], pixel[1] - press.last[1]);
      press.last = pixel;
      return this.#draw();
    }
    press.isDragging = true;
    // A point that is dragged along one axis keeps its other number as it was typed.
    const [x, z] = press.handle.at;
    const to = [
      Math.abs(right) < CLICK ? x : view.rounded(x + right / view.scale),
      Math.abs(down) < CLICK ? z : view.rounded(z - down / view.scale),
    ];
    this.#actions.edit(structuredClone(press.handle.move(to)), press.gesture);
    press.model = null;
    this.#drawHandles();
    this.#showTip(pixel, rows(to));
  }

  #up(event) {
    const press = this.#press;
    this.#press = null;
    if (press?.isDragging) {
      this.#model = press.model ?? this.#model;
      this.#showTip(null);
      this.#drawHandles();
    } else if (press && !press.hasMoved && this.#isPlacing && this.#model?.ground && event.type === "pointerup") {
      this.#actions.edit(bermTo(this.#model, this.#pointOf(event)).changes);
      this.#place(false);
    }
  }

  #hover(event, pixel) {
    if (!this.#drawing) return;
    if (this.#isPlacing && this.#model?.ground) {
      const { outline, size } = bermTo(this.#model, this.#pointOf(event));
      byId("handles").replaceChildren(svg("path", { class: "new-berm", d: this.#view.path(outline, true) }));
      return this.#showTip(pixel, rows(null, { Length: `${size.length} m`, Height: `${size.height} m` }));
    }
    if (event.target.closest(".handle")) return this.#showTip(null);
    this.#tip = pixel;
    this.#actions.probe(this.#view.metres(pixel));
  }

  #showTip(pixel, content) {
    const tip = byId("tip");
    this.#tip = pixel;
    tip.hidden = !content;
    if (!content) return;
    tip.replaceChildren(...content);
    tip.style.left = `${clamp(pixel[0] + 16, 0, this.#view.width - tip.offsetWidth - 4)}px`;
    const below = pixel[1] + 16;
    tip.style.top = `${below + tip.offsetHeight < this.#view.height ? below : pixel[1] - tip.offsetHeight - 10}px`;
  }

  #doubleClick(event) {
    const handle = this.#handleOf(event);
    const changes = handle?.add?.(this.#pointOf(event)) ?? handle?.remove?.();
    if (changes) this.#actions.edit(changes);
  }

  #key(event) {
    const [handle, nudge] = [this.#handleOf(event), NUDGES[event.key]];
    let changes = ["Delete", "Backspace"].includes(event.key) && handle?.remove?.();
    if (nudge && handle?.move) {
      const step = event.shiftKey ? 0.01 : 0.1;
      changes = structuredClone(handle.move(handle.at.map((each, axis) => +(each + step * nudge[axis]).toFixed(3))));
      this.#drawHandles();
    }
    if (!changes) return;
    event.preventDefault();
    this.#actions.edit(changes, nudge ? `nudge ${handle.id}` : null);
  }

  #wheel(event) {
    event.preventDefault();
    this.#showTip(null);
    this.#zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 600), this.#view.pointer(event));
  }

  #zoom(factor, about) {
    this.#isFitted = false;
    this.#view.zoom(factor, about);
    this.#draw();
  }

  #place(isPlacing) {
    this.#isPlacing = isPlacing;
    byId("berm").setAttribute("aria-pressed", isPlacing);
    this.#element.classList.toggle("placing", isPlacing);
    this.#showTip(null);
    this.#draw();
  }
}

function rows(point, others = {}) {
  const place = point ? { "x, z": point.map((each) => each.toFixed(2)).join(", ") + " m" } : {};
  return Object.entries({ ...place, ...others }).map((pair) => html("div", {}, pair.map((text) => html("span", {}, text))));
}
