// Elements are built from text and never from markup, so a name in a file stays text.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") {
      for (const pair of Object.entries(value)) element.style.setProperty(...pair);
    } else if (value !== undefined && value !== null) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children.flat().filter((each) => each || each === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Round values between two, about `count` of them. */
export function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(+(n * step).toFixed(6));
  return found;
}

/** The level of a line that runs on horizontally past its ends. */
export function levelAt(line, x) {
  const next = line.findIndex(([own]) => own >= x);
  if (next <= 0) return line.at(next)[1];
  const [[x0, z0], [x1, z1]] = line.slice(next - 1, next + 1);
  return z0 + ((z1 - z0) * (x - x0)) / (x1 - x0);
}
