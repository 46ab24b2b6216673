// The section, its water and its planes.
import { byId, html, levelAt, svg, ticks } from "./dom.js";

const ARROW = 20;

/** A line runs on horizontally to the sides of the model. */
export function across(line, { left, right }) {
  const inside = line.filter(([x]) => x > left && x < right);
  return [[left, levelAt(line, left)], ...inside, [right, levelAt(line, right)]];
}

export function drawGround(view, drawing) {
  const { bounds, surface, phreatic } = drawing;
  const line = (points, kind, isClosed) => svg("path", { class: kind, d: view.path(points, isClosed) });
  const under = (points) => [...points, [bounds.right, bounds.bottom], [bounds.left, bounds.bottom]];
  const soils = drawing.soils.map(({ colour, rings }) =>
    svg("path", { class: "soil", style: { "--colour": colour }, d: rings.map((ring) => view.path(ring, true)).join("") }),
  );
  byId("ground").replaceChildren(
    ...(phreatic ? [line(under(across(phreatic, bounds)), "open-water", true), line(under(surface), "air", true)] : []),
    ...soils,
    ...weakened(drawing).map((zone) => line(zone, "rupture", true)),
    ...grid(view),
    line(surface, "surface"),
    ...drawing.heads.map((head) => line(across(head, bounds), "head")),
    ...(phreatic ? [line(across(phreatic, bounds), "phreatic")] : []),
    ...drawing.loads.map((each) => load(view, each)),
  );
}

/** Each of `planes` has its `points`, a `text` and a `kind`. */
export function drawPlanes(view, planes) {
  const drawn = planes.map(({ points, text, kind, isOutdated }, number) => {
    const level = Math.min(...points.map(([, z]) => z));
    const deepest = points.filter(([, z]) => z < level + 0.01);
    const [x, y] = view.pixel(deepest[Math.floor(deepest.length / 2)]);
    const anchor = planes.length === 1 ? "middle" : number ? "start" : "end";
    return svg(
      "g",
      { class: isOutdated ? "outdated" : null },
      svg("path", { class: kind, d: view.path(points) }),
      svg("text", { class: kind, x: x + (number ? 4 : -4), y: y + 15 + 14 * number, "text-anchor": anchor }, text),
    );
  });
  byId("planes").replaceChildren(...drawn);
}

export function drawLegend(drawing, planes) {
  const entry = (name, attributes) =>
    html("li", {}, svg("svg", { width: 20, height: 12 }, svg("path", attributes)), name);
  const stroke = (name, kind) => entry(name, { class: kind, d: "M0,6H20" });
  const patch = (name, kind, style = {}) => entry(name, { class: kind, style, d: "M1,1H19V11H1Z" });
  byId("legend").replaceChildren(
    ...drawing.soils.map(({ name, colour }) => patch(name, "soil", { "--colour": colour })),
    ...(drawing.phreatic ? [stroke("phreatic line", "phreatic")] : []),
    ...(drawing.heads.length ? [stroke("head", "head")] : []),
    ...(weakened(drawing).length ? [patch("weakened by uplift", "rupture")] : []),
    ...planes.map(({ kind }) => stroke(kind === "lowest" ? "lowest factor of safety" : "likeliest slide", kind)),
  );
}

function grid(view) {
  const [[left, top], [right, bottom]] = [view.metres([0, 0]), view.metres([view.width, view.height])];
  const along = ticks(left, right, view.width / 80).map((x) => [x, view.pixel([x, 0])[0]]);
  const up = ticks(bottom, top, view.height / 55).map((z) => [z, view.pixel([0, z])[1]]);
  const lines = [...along.map(([, x]) => `M${x},0V${view.height}`), ...up.map(([, y]) => `M0,${y}H${view.width}`)];
  return [
    svg("path", { class: "grid", d: lines.join("") }),
    ...along.filter(([, x]) => x > 24 && x < view.width - 24)
      .map(([text, x]) => svg("text", { class: "halo", x, y: view.height - 5, "text-anchor": "middle" }, `${text} m`)),
    ...up.filter(([, y]) => y > 10 && y < view.height - 20)
      .map(([text, y]) => svg("text", { class: "halo", x: 6, y: y + 4 }, `${text} m`)),
  ];
}

function weakened({ rupture, surface, bounds }) {
  if (!rupture) return [];
  const zones = [[]];
  for (let n = 0; n <= 600; n++) {
    const x = bounds.left + ((bounds.right - bounds.left) * n) / 600;
    if (levelAt(rupture.factor, x) < 0.999) zones.at(-1).push(x);
    else if (zones.at(-1).length) zones.push([]);
  }
  const along = (line, xs) => xs.map((x) => [x, levelAt(line, x)]);
  return zones
    .filter((xs) => xs.length > 1)
    .map((xs) => [...along(surface, xs), ...along(rupture.bottom, xs).reverse()]);
}

function load(view, { tips, angle, text }) {
  const pixels = tips.map((each) => view.pixel(each));
  const arrows = pixels.map(([x, y]) =>
    svg("path", { class: "load", d: `M0,${-ARROW}V0M-3,-6L0,0L3,-6`, transform: `translate(${x},${y}) rotate(${-angle})` }),
  );
  const x = (pixels[0][0] + pixels.at(-1)[0]) / 2;
  const y = Math.min(...pixels.map(([, top]) => top)) - ARROW - 4;
  return svg("g", {}, arrows, svg("text", { class: "halo", x, y, "text-anchor": "middle" }, text));
}
