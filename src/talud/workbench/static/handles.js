// What can be dragged. A handle turns a place in metres into changes to keys of the file.
import { across } from "./drawing.js";
import { clamp, levelAt, svg } from "./dom.js";

const FLAG = 46;
const LEAST_ROOM = 8; // pixels for each point of a line, or they wait for a closer view
const DITCH = ["ditch, near edge", "ditch, bottom", "ditch, bottom", "ditch, far edge"];

/**
 * Each has its place `at` and its `element`, and may have `move(to)`, `remove()` and `add(at)`.
 * Those return the changes. `move` also updates `model`, so that the handle follows at once.
 */
export function handlesOf(view, model, bounds, isEditable) {
  const lines = isEditable ? model.lines : [];
  const all = [
    ...lines.toReversed().map((line) => reach(view, line, bounds)),
    ...lines.toReversed().flatMap((line) => (line.points ? corners(view, line, model) : [grip(view, line, bounds)])),
    ...(model.ground ? flags(view, model, isEditable) : []),
    ...(model.berm && isEditable ? [bermEdge(view, model)] : []),
  ];
  for (const { element, name, id } of all.filter((each) => each.id)) {
    element.append(svg("title", {}, name));
    const handle = element.querySelector(".handle") ?? element;
    Object.entries({ "data-handle": id, "aria-label": name, tabindex: 0 }).forEach((pair) => handle.setAttribute(...pair));
  }
  return all;
}

const leftToRight = (points) => (points[0][0] > points.at(-1)[0] ? points.toReversed() : points);
const same = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]) < 0.001;

function outline(line, bounds) {
  if (line.kind !== "top") return line.points;
  return across(line.points ? leftToRight(line.points) : [[0, line.level]], bounds);
}

function reach(view, line, bounds) {
  const d = view.path(outline(line, bounds), line.kind === "polygon");
  const isLevel = !line.points;
  return {
    element: svg(
      "g",
      {},
      svg("path", { class: line.isMoving ? "guide moving" : "guide", d }),
      svg("path", { class: isLevel ? "reach level" : "reach", d, "data-line": line.key }),
    ),
    ...(isLevel ? { at: [0, line.level], move: (to) => movedLevel(line, to) } : {}),
    add: ([x, z]) => {
      if (isLevel) return { [line.key]: [[bounds.left, line.level], [x, line.level], [bounds.right, line.level]] };
      if (line.kind === "polygon") return { [line.key]: line.points.toSpliced(nearestEdge(line.points, [x, z]) + 1, 0, [x, z]) };
      const sign = line.points[0][0] > line.points.at(-1)[0] ? -1 : 1;
      const place = line.points.filter(([own]) => sign * own < sign * x).length;
      return { [line.key]: line.points.toSpliced(place, 0, [x, +levelAt(leftToRight(line.points), x).toFixed(3)]) };
    },
  };
}

function nearestEdge(points, [x, z]) {
  const distances = points.map(([x0, z0], n) => {
    const [x1, z1] = points[(n + 1) % points.length];
    const [dx, dz] = [x1 - x0, z1 - z0];
    const share = clamp(((x - x0) * dx + (z - z0) * dz) / (dx * dx + dz * dz || 1), 0, 1);
    return Math.hypot(x - x0 - share * dx, z - z0 - share * dz);
  });
  return distances.indexOf(Math.min(...distances));
}

function movedLevel(line, [, z]) {
  Object.assign(line, { level: z, isMoving: true });
  return { [line.key]: z };
}

function grip(view, line, bounds) {
  const x = Math.min(view.metres([view.width - 26, 0])[0], bounds.right);
  const [left, top] = view.pixel([x, line.level]);
  return {
    id: line.key,
    name: `${line.name}: ${line.level} m`,
    at: [x, line.level],
    element: svg("rect", { class: "handle level", x: left - 9, y: top - 3.5, width: 18, height: 7, rx: 2 }),
    move: (to) => movedLevel(line, to),
  };
}

function corners(view, line, model) {
  const seen = line.points
    .map((point, place) => ({ point, place, pixel: view.pixel(point) }))
    .filter(({ pixel: [x, y] }) => x > 0 && x < view.width && y > 0 && y < view.height);
  const fewest = { surface: 2, top: 1, polygon: 3 }[line.kind];
  const steps = seen.slice(1).map(({ pixel: [x, y] }, n) => Math.hypot(x - seen[n].pixel[0], y - seen[n].pixel[1]));
  const isCrowded = seen.length > 20 && steps.sort((a, b) => a - b)[steps.length >> 1] < LEAST_ROOM;
  return (isCrowded ? [] : seen).map(({ point, place, pixel: [cx, cy] }) => ({
    id: `${line.key}[${place + 1}]`,
    name: `${line.name}: ${point.join(", ")}`,
    at: point,
    element: svg("circle", { class: "handle", cx, cy, r: seen.length > 20 ? 3 : 4.2 }),
    move: line.kind === "polygon" ? sharedCorner(model, point) : ownCorner(line, place, model),
    remove: () => {
      if (line.points.length <= fewest) return null;
      const rest = line.points.toSpliced(place, 1);
      return { [line.key]: line.kind === "top" && rest.length === 1 ? rest[0][1] : rest };
    },
  }));
}

/** It stays between its neighbours, and takes a characteristic point along that lies on it. */
function ownCorner(line, place, { points }) {
  const [before, own, after] = [-1, 0, 1].map((step) => line.points[place + step]?.[0]);
  const sign = line.points[0][0] > line.points.at(-1)[0] ? -1 : 1;
  const [low, high] = [before ?? -sign * Infinity, after ?? sign * Infinity].sort((a, b) => a - b);
  const along = line.kind === "surface" && points?.given ? entries(points.table).filter(({ x }) => Math.abs(x - own) < 0.005) : [];
  return ([x, z]) => {
    line.points[place] = [clamp(x, low, high), z];
    line.isMoving = true;
    along.forEach(({ put }) => put(line.points[place][0]));
    return { [line.key]: line.points, ...(along.length ? { [points.key]: points.table } : {}) };
  };
}

/** Polygons that meet in a corner keep doing so. */
function sharedCorner(model, point) {
  let places;
  return (to) => {
    places ??= model.lines.flatMap((line) => (line.points ?? []).flatMap((each, n) => (same(each, point) ? [[line, n]] : [])));
    places.forEach(([line, n]) => Object.assign(line, { isMoving: true }).points.splice(n, 1, to));
    return Object.fromEntries(places.map(([line]) => [line.key, line.points]));
  };
}

function entries(table) {
  return Object.entries(table).flatMap(([key, value]) =>
    key === "ditch"
      ? value.map((x, n) => ({ id: `ditch[${n + 1}]`, name: DITCH[n], x, put: (to) => (value[n] = to) }))
      : [{ id: key, name: key.replace("_", " "), x: value, put: (to) => (table[key] = to) }],
  );
}

function flags(view, { points, ground }, isEditable) {
  let written = -Infinity;
  const all = entries(points.table).sort((a, b) => a.x - b.x);
  return all.map(({ id, name, x, put }, place) => {
    const at = [x, levelAt(ground, x)];
    const [left, top] = view.pixel(at);
    const word = name.match(/toe|crest|berm|ditch/)[0];
    const hasRoom = left - written > 34;
    if (hasRoom) written = left;
    const [low, high] = [all[place - 1]?.x ?? ground[0][0], all[place + 1]?.x ?? ground.at(-1)[0]];
    const move = ([to]) => {
      put(clamp(to, low, high));
      return { [points.key]: points.table };
    };
    return {
      id: `points.${id}`,
      name: `${name}: x = ${x} m${points.given ? "" : ", detected"}`,
      at,
      element: svg(
        "g",
        {},
        svg("path", { class: "stem", d: `M${left},${top - 5}V${top - FLAG}` }),
        svg("path", { class: `handle flag${isEditable ? "" : " fixed"}`, d: `M${left},${top - FLAG + 5}l-6,-11h12z` }),
        hasRoom && svg("text", { class: "halo", x: left, y: top - FLAG - 10, "text-anchor": "middle" }, word),
      ),
      ...(isEditable ? { move, remove: () => (points.given ? { [points.key]: null } : null) } : {}),
    };
  });
}

/** A berm's top runs from the inner slope to its edge, at its height above the inner toe. */
export function bermTo({ points: { table }, ground }, [x, z]) {
  const sign = Math.sign(table.inner_toe - table.inner_crest);
  const [crest, toe] = [table.inner_crest, table.inner_toe].map((each) => [each, levelAt(ground, each)]);
  const height = +clamp(z - toe[1], 0.1, crest[1] - toe[1] - 0.01).toFixed(2);
  const level = toe[1] + height;
  const between = ground.filter(([own]) => sign * own > sign * crest[0] && sign * own < sign * toe[0]);
  const slope = [crest, ...(sign > 0 ? between : between.toReversed()), toe];
  const next = slope.findIndex(([, own]) => own <= level);
  const [[x0, z0], [x1, z1]] = slope.slice(next - 1, next + 1);
  const start = x0 + ((x1 - x0) * (z0 - level)) / (z0 - z1);
  const length = +Math.max(sign * (x - start), 0.5).toFixed(1);
  const edge = [start + sign * length, level];
  const foot = [edge[0] + sign * 3 * height, toe[1]];
  return {
    size: { length, height },
    changes: { "berm.length": length, "berm.height": height },
    outline: [[start, level], edge, foot, ...slope.slice(next).toReversed()],
    start,
    sign,
    toe: toe[1],
  };
}

function bermEdge(view, model) {
  const level = bermTo(model, [0, 0]).toe + model.berm.height;
  const { start, sign } = bermTo(model, [0, level]);
  const at = [start + sign * model.berm.length, level];
  const [cx, cy] = view.pixel(at);
  return {
    id: "berm",
    name: `New berm: ${model.berm.length} m long and ${model.berm.height} m high`,
    at,
    element: svg("circle", { class: "handle edge", cx, cy, r: 6 }),
    move: (to) => {
      const { size, changes } = bermTo(model, to);
      model.berm = size;
      return changes;
    },
    remove: () => ({ berm: null }),
  };
}
