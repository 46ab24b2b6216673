// The fragility curve and the influences, each beside what it was before the edit.
import { byId, clamp, html, svg, ticks } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [22, 8, 16, 18];
const HIGHEST = 10;

export function drawFragility(now, before, level) {
  const chart = byId("fragility");
  const finite = (verdict) => (verdict?.fragility ?? []).filter(([, index]) => index !== null);
  const [curve, old] = [finite(now), finite(before)];
  if (curve.length < 2) {
    return chart.replaceChildren(...(now ? [svg("text", { x: 0, y: 20 }, "There is no annual probability.")] : []));
  }
  const [width, height] = [chart.clientWidth, chart.clientHeight];
  const [levels, indices] = [0, 1].map((axis) => [...curve, ...old].map((point) => point[axis]));
  const [first, last] = [Math.min(...levels), Math.max(...levels)];
  const low = Math.floor(Math.min(...indices, HIGHEST - 1));
  const high = Math.max(Math.ceil(Math.min(Math.max(...indices), HIGHEST)), low + 1);
  const x = (value) => LEFT + ((value - first) / (last - first)) * (width - LEFT - RIGHT);
  const y = (value) => TOP + ((high - Math.min(value, high)) / (high - low)) * (height - TOP - BOTTOM);
  const line = (points, kind) => svg("path", { class: kind, d: `M${points.map(([h, b]) => `${x(h)},${y(b)}`).join("L")}` });
  const [along, up] = [ticks(first, last, 5), ticks(low, high, 5)];
  const grid = [...along.map((h) => `M${x(h)},${TOP}V${height - BOTTOM}`), ...up.map((b) => `M${LEFT},${y(b)}H${width - RIGHT}`)];
  const isMarked = level >= first && level <= last;
  chart.replaceChildren(
    svg("path", { class: "grid", d: grid.join("") }),
    ...along.map((h) => svg("text", { x: Math.min(x(h), width - 16), y: height - 4, "text-anchor": "middle" }, `${h} m`)),
    ...up.map((b) => svg("text", { x: LEFT - 5, y: y(b) + 4, "text-anchor": "end" }, b)),
    ...(old.length > 1 ? [line(old, "curve before"), svg("text", { x: LEFT + 4, y: height - BOTTOM - 5 }, "- - before")] : []),
    line(curve, "curve"),
    ...(isMarked
      ? [
          svg("path", { class: "mark", d: `M${x(level)},${TOP - 2}V${height - BOTTOM}` }),
          svg("text", { x: clamp(x(level), 40, width - 20), y: TOP - 5, "text-anchor": "middle" }, "river"),
        ]
      : []),
  );
}

export function drawInfluence(now, before) {
  const old = new Map(before?.influence);
  const percent = (share) => `${Math.round(100 * share)}%`;
  const rows = (now?.influence ?? []).map(([name, share]) =>
    html(
      "section",
      { title: name },
      html(
        "div",
        {},
        html("span", {}, name.replaceAll("_", " ")),
        html("span", {}, old.has(name) && html("small", {}, `was ${percent(old.get(name))} `), percent(share)),
      ),
      html("i", { style: { width: percent(share) } }),
    ),
  );
  byId("influence").replaceChildren(...rows);
}
