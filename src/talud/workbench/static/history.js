/** The texts for undo and redo. Edits of one gesture are one step. */
export class History {
  #texts;
  #place = 0;
  #gesture = null;

  constructor(text) {
    this.#texts = [text];
  }

  get text() {
    return this.#texts[this.#place];
  }

  get canUndo() {
    return this.#place > 0;
  }

  get canRedo() {
    return this.#place < this.#texts.length - 1;
  }

  /** Returns whether this is a new step. */
  record(text, gesture = null) {
    if (text === this.text) return false;
    const isNew = gesture === null || gesture !== this.#gesture;
    if (isNew) this.#place++;
    this.#texts.splice(this.#place, Infinity, text);
    this.#gesture = gesture;
    return isNew;
  }

  move(steps) {
    if (steps < 0 ? this.canUndo : this.canRedo) this.#place += steps;
    this.#gesture = null;
  }
}
