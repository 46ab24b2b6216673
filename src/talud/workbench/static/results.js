// The results, beside those from before the edit. What is out of date looks so.
import { drawFragility, drawInfluence } from "./charts.js";
import { byId, html } from "./dom.js";

const STATUS = {
  started: "Computing…",
  compiling: "Compiling. This happens once, for a minute or two…",
  checked: "Computing the annual probability…",
  done: "The inner slope",
  mistake: "Out of date: mend the mistake",
  failed: "No result",
  stopped: "Out of date: stopped by another page",
  unjudged: "No verdict",
};
const HAS_CHECK = ["checked", "done", "unjudged"];

export class Results {
  #now = {};
  #before = {};
  #level = null;
  #isComplete = false;
  #again;
  stage = "started";

  constructor(computeAgain) {
    this.#again = computeAgain;
    new ResizeObserver(() => this.#drawCharts()).observe(byId("fragility"));
  }

  get isChecked() {
    return HAS_CHECK.includes(this.stage);
  }

  get planes() {
    return { lowest: this.#now.check?.planes, likeliest: this.#now.verdict?.planes };
  }

  /** A new edit starts. Results that were complete become those of before. */
  keep() {
    if (this.#isComplete) this.#before = this.#now;
    this.#isComplete = false;
  }

  show(news) {
    this.stage = news.stage;
    if (this.isChecked) {
      const verdict = news.stage === "checked" ? this.#now.verdict : news.verdict;
      this.#now = { check: news.check, verdict, message: news.message };
      this.#isComplete = news.stage !== "checked";
    }
    this.#draw();
  }

  markLevel(level) {
    this.#level = level;
    this.#drawCharts();
  }

  #draw() {
    const [{ check, verdict, message }, before] = [this.#now, this.#before];
    const isCurrent = ["done", "unjudged"].includes(this.stage);
    byId("results").dataset.stage = this.stage;
    document.querySelectorAll(".verdict-part").forEach((each) => each.classList.toggle("outdated", !isCurrent));
    document.querySelector(".check-part").classList.toggle("outdated", !this.isChecked);
    byId("report").disabled = this.stage !== "done";
    const again = Object.assign(html("button", {}, "Compute"), { onclick: this.#again });
    byId("status").replaceChildren(STATUS[this.stage], this.stage === "stopped" ? again : "");
    byId("verdict").classList.remove("meets", "fails", "hangs");
    if (verdict) byId("verdict").classList.add(verdict.caveat ? "hangs" : verdict.meets ? "meets" : "fails");
    byId("verdict").replaceChildren(
      ...(verdict ? [html("strong", {}, verdict.headline), verdict.margin, html("em", {}, verdict.caveat)] : [message ?? ""]),
    );
    for (const key of ["index", "target", "probability"]) figure(key, verdict?.[key], before.verdict?.[key]);
    figure("factor", check?.factor, before.check?.factor);
    const name = check?.is_saturated ? "F when saturated" : check?.required ? "F" : "Factor of safety";
    byId("factor-name").textContent = check?.required ? `${name}, where ${check.required} is required` : name;
    byId("estimated").hidden = !verdict?.is_estimate;
    const warnings = (verdict ?? check)?.warnings;
    list("warnings", warnings, before.verdict?.warnings);
    list("assumptions", verdict?.assumptions, before.verdict?.assumptions);
    byId("warnings-title").classList.toggle("some", warnings?.length > 0);
    this.#drawCharts();
  }

  #drawCharts() {
    const now = this.#now.verdict;
    const before = this.#before.verdict === now ? undefined : this.#before.verdict;
    drawFragility(now ?? (this.stage === "unjudged" ? {} : undefined), before, this.#level);
    drawInfluence(now, before);
  }
}

function figure(id, now, before) {
  const cell = byId(id);
  const brief = (each) => each?.text.split(" (")[0] ?? "–";
  cell.textContent = brief(now);
  cell.title = now?.text ?? "";
  cell.dataset.value = now?.value ?? "";
  cell.nextElementSibling.textContent = brief(before);
}

function list(id, texts, before) {
  const count = texts?.length;
  const title = count === undefined ? "" : `${count || "No"} ${count === 1 ? id.slice(0, -1) : id}`;
  byId(`${id}-title`).textContent = before && title && before.length !== count ? `${title} (${before.length} before)` : title;
  byId(id).replaceChildren(...(texts ?? []).map((text) => html("li", {}, text)));
}
