// The forms and the text, with a mistake at its field and at its line.
import { byId, html } from "./dom.js";

const TABS = [...document.querySelectorAll("[role=tab]")];
const LINE = 18; // pixels, as in the style sheet
const source = byId("source");
let layout = "";
let wrongLine = null;

export function setUpPanels({ type, write }) {
  for (const tab of TABS) tab.onclick = () => openTab(tab.dataset.tab);
  byId("panels").addEventListener("change", ({ target }) => target.name && type(target.name, target.value));
  source.addEventListener("input", () => {
    numberLines();
    write(source.value);
  });
  source.addEventListener("scroll", () => (byId("gutter").scrollTop = source.scrollTop));
}

function openTab(name) {
  for (const tab of TABS) {
    tab.setAttribute("aria-selected", tab.dataset.tab === name);
    byId(tab.dataset.tab).hidden = tab.dataset.tab !== name;
  }
  if (name === "text" && wrongLine) source.scrollTop = (wrongLine - 6) * LINE;
}

export function goToMistake() {
  const field = document.querySelector("[aria-invalid=true]");
  openTab(field ? field.closest("fieldset").id : "text");
  (field ?? source).focus({ preventScroll: !field });
}

export function showText(text) {
  if (source.value !== text) {
    const { selectionStart, scrollTop } = source;
    source.value = text;
    source.setSelectionRange(selectionStart, selectionStart);
    source.scrollTop = scrollTop;
  }
  numberLines();
}

function numberLines() {
  const [gutter, count] = [byId("gutter"), source.value.split("\n").length];
  while (gutter.childElementCount < count) gutter.append(html("div", {}, gutter.childElementCount + 1));
  while (gutter.childElementCount > count) gutter.lastChild.remove();
}

/** Without forms, as the text is no TOML, the last ones stay and are locked. */
export function showForms(forms) {
  for (const panel of document.querySelectorAll("fieldset")) panel.disabled = !forms;
  if (!forms) return;
  const shape = JSON.stringify(forms, (key, value) => (key === "value" || key === "hint" ? undefined : value));
  if (shape !== layout) {
    layout = shape;
    const focused = document.activeElement?.name;
    for (const [tab, groups] of Object.entries(forms)) byId(tab).replaceChildren(...groups.flatMap(group));
    if (focused) document.getElementsByName(focused)[0]?.focus();
  }
  const cells = Object.values(forms).flat().flatMap(({ rows }) => rows).flatMap((row) => row.cells);
  for (const cell of cells) fill(document.getElementsByName(cell.key)[0], cell);
}

function fill(field, { value, hint }) {
  // What is being typed in a field stays.
  if (field !== document.activeElement || field.value === field.dataset.known) {
    if (field.options && ![...field.options].some((each) => each.value === value)) field.append(html("option", {}, value));
    if (field.value !== value) field.value = value;
  }
  field.dataset.known = value;
  field.placeholder = hint;
}

function group({ title, note, rows, is_part }) {
  return [
    html("h2", { class: is_part ? "part" : null }, title),
    ...(note ? [html("p", { class: "note" }, note)] : []),
    ...rows.map(({ key, label, unit, cells, between }) => {
      const fields = cells.map((cell, n) => field(cell, `${title}, ${label}${n ? ", spread" : ""}`));
      return html(
        "div",
        { class: "row", "data-key": key },
        html("span", {}, label),
        html("span", { class: "cells" }, fields[0], between, fields[1]),
        html("span", { class: "unit" }, unit),
      );
    }),
  ];
}

function field({ key, choices, hint }, label) {
  const attributes = { name: key, "aria-label": label, title: key, "data-known": "" };
  if (!choices?.length) return html("input", { ...attributes, type: "text", autocomplete: "off", spellcheck: false });
  const unset = html("option", { value: "" }, hint && `default: ${hint}`);
  return html("select", attributes, hint && unset, choices.map((each) => html("option", {}, each)));
}

/** `edited` is the key and the line that were changed last, for a message that names no place. */
export function showMistake(mistake, edited = {}) {
  document.querySelectorAll("fieldset .mistake").forEach((each) => each.remove());
  document.querySelectorAll("[aria-invalid]").forEach((each) => each.removeAttribute("aria-invalid"));
  document.querySelectorAll(".wrong").forEach((each) => each.classList.remove("wrong"));
  byId("text-mistake").hidden = !mistake;
  wrongLine = mistake && (mistake.line ?? edited.line);
  if (!mistake) return;
  const mark = (name) => TABS.find((tab) => tab.dataset.tab === name).classList.add("wrong");
  byId("text-mistake").textContent = mistake.message;
  mark("text");
  if (wrongLine) {
    byId("gutter").children[wrongLine - 1]?.classList.add("wrong");
    source.classList.add("wrong");
    source.style.setProperty("--line", `${6 + (wrongLine - 1) * LINE}px`);
  }
  const fields = [...document.querySelectorAll("fieldset:enabled [name]")];
  const named = (key) => fields.find((each) => each.name === key);
  const isWithin = !mistake.key || edited.key?.startsWith(mistake.key);
  const wrong = (isWithin && named(edited.key)) || named(mistake.key) || named(`${mistake.key}.mean`);
  if (!wrong) return;
  wrong.setAttribute("aria-invalid", true);
  wrong.closest(".row").append(html("p", { class: "mistake" }, mistake.message));
  mark(wrong.closest("fieldset").id);
}
