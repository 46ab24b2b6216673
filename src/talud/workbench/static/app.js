// The text is the one truth. Each edit gives a new text, from which the forms and the drawing follow.
import { ask, newestOnly } from "./api.js";
import { byId, html } from "./dom.js";
import { History } from "./history.js";
import { goToMistake, setUpPanels, showForms, showMistake, showText } from "./panels.js";
import { Results } from "./results.js";
import { Stage } from "./stage.js";

const TYPING_PAUSE = 250; // ms
const TYPING_STEP = 1500; // ms without typing, after which a new step of undo starts
const RUNNING = ["started", "compiling", "checked"];

const file = { saved: "", stamp: null };
const looking = { scenario: 0, level: null };
const queue = [];
let history = new History("");
let draft = 0; // the server's number for the last text that was read without a mistake
let turn = 0; // rises with each edit, so that an answer to an older one is dropped
let lastGood = "";
let atLevel = null;
let isSending = false;
let offered = {}; // the handles of the last edit, by its scenario
let typing = { timer: 0, time: 0, gesture: null };

const results = new Results(() => submit({}));
const stage = new Stage({ edit: (changes, gesture) => submit({ changes, gesture }), probe: newestOnly(probe) });

/** Work on the text runs in order. Of one gesture, only the last edit that waits counts. */
async function enqueue(work, gesture = null) {
  if (gesture && queue.length > 1 && queue.at(-1).gesture === gesture) queue.pop();
  if (queue.push({ work, gesture }) > 1) return;
  for (; queue.length; queue.shift()) await queue[0].work().catch(complain);
  showState();
}

function outdate() {
  turn++;
  atLevel = null;
  results.show({ stage: "started" });
  showPlanes();
}

function submit(edit) {
  outdate();
  return enqueue(() => send(edit), edit.gesture);
}

async function send({ changes, typed, gesture = null }) {
  const [text, own, asked] = [history.text, turn, { ...looking }];
  isSending = true;
  const reply = await ask("edit", { text, changes, typed, ...asked })
    .catch((error) => {
      results.show({ stage: "failed" });
      throw error;
    })
    .finally(() => (isSending = false));
  if (history.text !== text) return changes || typed ? send({ changes, typed, gesture }) : undefined;
  if (history.record(reply.text, gesture)) results.keep();
  showText(reply.text);
  showForms(reply.forms);
  showMistake(reply.mistake, { key: Object.keys(typed ?? {})[0], line: firstDifference(lastGood, reply.text) });
  showBanner(reply.mistake?.message ?? reply.notes.join("\n"), Boolean(reply.mistake));
  showState();
  // In a gesture that has gone on, the handles are ahead of this reply.
  stage.show(reply.drawing, gesture && own !== turn ? undefined : (reply.handles ?? null));
  offered = { [asked.scenario]: reply.handles };
  const hasLookedAway = asked.scenario !== looking.scenario || asked.level !== looking.level;
  if (reply.mistake) {
    if (own === turn) results.show({ stage: "mistake" });
  } else {
    [draft, lastGood] = [reply.draft, reply.text];
    byId("name").textContent = reply.name || "Cross-section";
    if (!hasLookedAway) showTools(reply.drawing);
    if (own === turn) follow(own).catch(complain);
  }
  if (hasLookedAway) look();
}

function firstDifference(old, text) {
  const lines = old.split("\n");
  return old ? text.split("\n").findIndex((line, n) => line !== lines[n]) + 1 || null : null;
}

async function follow(own) {
  for (let stageNow = "started"; RUNNING.includes(stageNow); ) {
    const news = await ask(`news?after=${stageNow}`, { draft });
    if (own !== turn) return;
    results.show(news);
    showPlanes();
    stageNow = news.stage;
    if (stageNow === "failed") showBanner(news.message, true);
  }
  if (looking.level !== null) checkLevel();
}

function showPlanes() {
  const { lowest, likeliest } = results.planes;
  const isOtherLevel = looking.level !== null;
  const planes = [
    { kind: "lowest", isOutdated: isOtherLevel ? !atLevel : !results.isChecked, ...(atLevel ?? lowest)?.[looking.scenario] },
    { kind: "likeliest", isOutdated: results.stage !== "done", ...(isOtherLevel ? {} : likeliest?.[looking.scenario]) },
  ];
  stage.showPlanes(planes.filter((each) => each.points));
}

function showTools({ scenario, scenarios, river }) {
  looking.scenario = scenario;
  byId("scenario-tool").hidden = scenarios.length < 2;
  byId("scenario").replaceChildren(...scenarios.map((name, value) => html("option", { value }, name)));
  byId("scenario").value = scenario;
  byId("river-tool").hidden = !river;
  if (!river) looking.level = null;
  byId("river-reset").hidden = looking.level === null;
  results.markLevel(river?.level ?? NaN);
  if (!river) return;
  const level = looking.level ?? river.design;
  Object.assign(byId("river"), { min: river.lowest.toFixed(2), max: river.highest.toFixed(2), value: level });
  byId("river-level").value = `${level.toFixed(2)} m`;
}

const look = newestOnly(async () => {
  if (isSending) return; // `send` looks when its reply is there
  const own = turn;
  const reply = await ask("view", { draft, ...looking }).catch(complain);
  if (!reply || own !== turn) return;
  const hasMistake = results.stage === "mistake";
  stage.show(reply.drawing, hasMistake ? (offered[looking.scenario] ?? null) : reply.handles);
  byId("ground").classList.toggle("outdated", hasMistake);
  showTools({ ...reply.drawing, scenario: looking.scenario });
  showPlanes();
  if (looking.level !== null && !hasMistake) checkLevel();
});

const checkLevel = newestOnly(async () => {
  const [own, level] = [turn, looking.level];
  const reply = level !== null && (await ask("level", { draft, level }).catch(complain));
  if (!reply || own !== turn || level !== looking.level) return;
  atLevel = reply.planes.map((each) => ({ ...each, text: `${each.text} at ${level.toFixed(2)} m` }));
  showPlanes();
});

function setLevel(level) {
  looking.level = level;
  atLevel = null;
  look();
}

async function probe([x, z]) {
  const reply = await ask("probe", { draft, x, z, ...looking }).catch(() => ({}));
  stage.showProbe(reply, [x, z]);
}

function write(text) {
  const now = performance.now();
  clearTimeout(typing.timer);
  const gesture = now - typing.time < TYPING_STEP ? typing.gesture : Symbol();
  typing = { time: now, gesture, timer: setTimeout(() => submit({}), TYPING_PAUSE) };
  if (history.record(text, gesture)) results.keep();
  outdate();
  showState();
}

function travel(steps) {
  if (stage.isDragging) return;
  outdate();
  enqueue(() => {
    history.move(steps);
    results.keep();
    return send({});
  });
}

const isUnsaved = () => history.text !== file.saved;

function showState() {
  byId("undo").disabled = !history.canUndo;
  byId("redo").disabled = !history.canRedo;
  byId("save").disabled = !isUnsaved();
  byId("saved").textContent = isUnsaved() ? "● not saved" : "";
  document.title = `${isUnsaved() ? "● " : ""}${byId("file").textContent} – talud`;
}

function showBanner(text, isMistake = false) {
  byId("banner").hidden = !text;
  byId("banner").textContent = text;
  byId("banner").classList.toggle("mistake", isMistake);
}

function complain(error) {
  if (error.status !== 410) showBanner(error.message, true);
  else if (!queue.length) results.show({ stage: "stopped" });
}

function save(overwrite = false) {
  return enqueue(async () => {
    const text = history.text;
    try {
      file.stamp = (await ask("save", { text, stamp: file.stamp, overwrite })).stamp;
      file.saved = text;
    } catch (error) {
      if (error.status !== 409) throw error;
      byId("conflict").showModal();
    }
  });
}

async function resolveConflict({ target: { value } }) {
  if (!value) return;
  byId("conflict").close();
  if (value === "overwrite") save(true);
  if (value !== "load") return;
  const { saved, stamp } = await ask("file");
  Object.assign(file, { saved, stamp });
  if (history.record(saved ?? history.text)) results.keep();
  submit({});
}

async function report() {
  byId("report").disabled = true;
  const { name, html: content } = await ask("report", { draft }).finally(() => {
    byId("report").disabled = results.stage !== "done";
  });
  const href = URL.createObjectURL(new Blob([content], { type: "text/html" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function open(action) {
  const { name, text, saved, stamp, is_read_only, losses } = await ask(action);
  Object.assign(file, { saved, stamp });
  history = new History(text);
  stage.isEditable = !is_read_only;
  byId("file").textContent = is_read_only ? `${name}, read-only` : name;
  byId("offer").hidden = !is_read_only;
  for (const each of [byId("panels"), document.querySelector("nav")]) each.hidden = is_read_only;
  await submit({});
  if (losses?.length && byId("banner").hidden) showBanner(losses.join("\n"));
}

function shortcut(event) {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  const field = event.target.closest?.("input[type=text]");
  if (key === "s") {
    field?.blur();
    if (stage.isEditable) save();
  } else if ((key === "z" || key === "y") && (!field || field.value === field.dataset.known)) {
    travel(key === "y" || event.shiftKey ? 1 : -1);
  } else {
    return;
  }
  event.preventDefault();
}

setUpPanels({ type: (key, text) => submit({ typed: { [key]: text } }), write });
byId("undo").onclick = () => travel(-1);
byId("redo").onclick = () => travel(1);
byId("save").onclick = () => save();
byId("report").onclick = () => report().catch(complain);
byId("convert").onclick = () => open("convert").catch(complain);
byId("conflict").onclick = (event) => resolveConflict(event).catch(complain);
byId("banner").onclick = () => (results.stage === "mistake" ? goToMistake() : showBanner(""));
byId("river").oninput = ({ target }) => setLevel(target.valueAsNumber);
byId("river-reset").onclick = () => setLevel(null);
byId("scenario").onchange = ({ target }) => {
  looking.scenario = Number(target.value);
  look();
};
addEventListener("keydown", shortcut);
addEventListener("beforeunload", (event) => (isUnsaved() || queue.length > 0) && event.preventDefault());
open("file").catch(complain);
