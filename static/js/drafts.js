// Every long form is kept on the server as it is typed, and comes back: see docs/architecture.md.
import { fitsClosingTab, page, showParts, tell, typing } from "./activity.js";

const LONG = 4; // Boxes.
const [PAUSE, RETRY] = [1500, 10_000];
const GUARDS = ["version", "seen", "stamp"]; // Hidden fields that say which record was being edited.
const words = document.getElementById("draft-notice");
const here = location.pathname + location.search;
const newVisit = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
const isTick = (box) => box.type === "checkbox" || box.type === "radio";
const isTyped = (box) => box.type !== "hidden" || "typed" in box.dataset;
const labelOf = (box) => (box.getAttribute("aria-label") ?? box.labels?.[0]?.textContent ?? box.name).replace(/\s+/g, " ").trim().slice(0, 120);

const boxesOf = (form) => [...form.elements].filter((box) =>
  box.matches("input, select, textarea") && box.name && !box.disabled
  && !["password", "file", "submit"].includes(box.type)
  && !/password|one-time-code/.test(box.autocomplete)
  && !["csrfmiddlewaretoken", "_draft", "next"].includes(box.name));

function isLong(form) {
  const boxes = boxesOf(form).filter(isTyped);
  return form.dataset.keep !== "no" && (new Set(boxes.map((box) => box.name)).size >= LONG || boxes.some((box) => box.matches("textarea, [data-typed]")));
}

// [name, value, label]. Only text has a label, to be shown if its box has gone.
function read(form) {
  form.dispatchEvent(new Event("drafting"));
  return boxesOf(form).flatMap((box) => {
    if (isTick(box)) return box.checked || box.type === "checkbox" ? [[box.name, box.checked ? box.value : "", ""]] : [];
    const chosen = box.multiple ? [...box.selectedOptions] : [box];
    return chosen.map(({ value }) => [box.name, value, value && box.type !== "hidden" ? labelOf(box) : ""]);
  });
}

function nameOf(form) {
  const url = new URL(form.getAttribute("action") || here, location);
  for (const name of ["next", "fix"]) url.searchParams.delete(name);
  return url.pathname + url.search;
}

const discard = (form, visit = newVisit()) => tell({ form, visit, discard: "" });

function notice(before, states, lines, onDiscard) {
  const box = words.content.firstElementChild.cloneNode(true);
  showParts(box, ...states);
  box.querySelector("ul").append(...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  box.querySelector("button").onclick = onDiscard;
  before.before(box);
}

const described = (boxes) => boxes.filter(([, , label]) => label).map(([, value, label]) => `${label}: ${value}`);

class Draft {
  constructor(form, name) {
    Object.assign(this, { form, name, visit: newVisit(), edits: 0, kept: 0, address: page.isAnswer ? name : here });
    this.untouched = page.isAnswer ? null : JSON.stringify(read(form));
    this.status = Object.assign(document.createElement("p"), { className: "draft-status", role: "status" });
    form.after(this.status);
    for (const event of ["input", "paste"]) form.addEventListener(event, () => this.edited());
    form.addEventListener("formdata", ({ formData }) => formData.set("_draft", `${this.visit} ${name}`));
    form.addEventListener("submit", () => {
      this.stop();
      setTimeout(() => { this.visit = newVisit(); }); // For whatever is typed after coming Back.
    });
    form.addEventListener("click", ({ target }) => {
      if (target.matches("a") && target.textContent === words.dataset.cancel && (this.edits || this.found)) this.discard();
    });
  }

  get isUnkept() { return this.kept < this.edits; }

  // A closing tab can still send a little, if the link is up.
  get mayBeLost() { return this.status.matches(".draft-failed") || !fitsClosingTab({ boxes: JSON.stringify(read(this.form)) }, 2000); }

  edited() {
    this.edits += 1;
    this.timer ??= setTimeout(() => this.keep(), PAUSE);
  }

  stop() {
    clearTimeout(this.timer);
    [this.timer, this.kept] = [null, this.edits];
  }

  discard() {
    this.stop();
    const visit = this.visit;
    this.visit = newVisit();
    return discard(this.name, visit);
  }

  async keep() {
    const [edits, boxes] = [this.edits, JSON.stringify(read(this.form))];
    clearTimeout(this.timer);
    if (boxes === this.untouched) {
      this.status.textContent = "";
      return this.discard();
    }
    const title = [...document.querySelectorAll("h1, .contract-name strong")].map((one) => one.textContent.trim()).reverse().join(": ");
    const isKept = await tell({ form: this.name, visit: this.visit, page: this.address, title: title.slice(0, 300) || this.name, boxes });
    if (isKept) this.kept = Math.max(this.kept, edits);
    this.status.textContent = isKept ? words.dataset.kept : words.dataset.failed;
    this.status.classList.toggle("draft-failed", !isKept);
    this.timer = this.isUnkept ? setTimeout(() => this.keep(), isKept ? PAUSE : RETRY) : null;
  }

  say(states, lines = []) {
    this.found = true;
    const top = document.querySelector(".page-head").nextElementSibling;
    notice(top, states, lines, async () => { if (await this.discard()) location.replace(this.address); });
  }

  // A hidden field is never filled in, so a draft cannot borrow a newer record's version.
  restore(saved) {
    const boxes = boxesOf(this.form);
    const values = new Map();
    for (const [name, value] of saved) values.set(name, [...values.get(name) ?? [], value]);
    const wanted = (box) => values.get(box.name) ?? [];
    const differs = (box) => values.has(box.name) && (isTick(box) ? box.checked !== wanted(box).includes(box.value) : box.value !== wanted(box)[0]);
    const fits = (box) => !box.options || wanted(box).every((value) => [...box.options].some((option) => option.value === value));
    const names = new Set(boxes.filter(fits).map((box) => box.name));
    const left = described(saved.filter(([name]) => !names.has(name)));
    const moved = boxes.filter((box) => !isTyped(box) && differs(box));
    const changed = boxes.filter((box) => isTyped(box) && fits(box) && (box.multiple || differs(box)));
    const isStale = moved.some((box) => GUARDS.includes(box.name));
    if (!changed.length && !left.length) return this.discard();
    if (!isStale && (moved.length || left.length) && this.form.dataset.redraw) return this.redraw(saved);
    if (moved.length) {
      const { empty, ticked } = words.content.querySelector("ul").dataset;
      const shown = (box) => (isTick(box) ? !box.checked && ticked : [...box.options ?? []].find((one) => one.value === wanted(box)[0])?.text ?? wanted(box)[0]) || empty;
      const listed = changed.filter((box) => box.type !== "hidden" && !(box.type === "radio" && box.checked));
      return this.say(["changed"], [...listed.map((box) => `${labelOf(box)}: ${shown(box)}`), ...left]);
    }
    for (const box of changed) {
      if (isTick(box)) box.checked = wanted(box).includes(box.value);
      else if (box.multiple) for (const option of box.options) option.selected = wanted(box).includes(option.value);
      else [box.value] = wanted(box);
      box.closest("details")?.setAttribute("open", "");
    }
    this.form.dispatchEvent(new Event("restored"));
    this.form.dispatchEvent(new Event("input")); // For the page's own sums.
    this.stop();
    this.say(["restored", left.length && "left", this.form.querySelector("[type=file]") && "files"], left);
  }

  // Rows had been added, so the server draws the page again. `data-redraw` names a button that saves nothing.
  redraw(saved) {
    const form = Object.assign(document.createElement("form"), { method: "post", action: this.name, hidden: true });
    const token = this.form.elements.csrfmiddlewaretoken;
    const fields = [...saved, ...new URLSearchParams(this.form.dataset.redraw), [token.name, token.value], ["_draft", `${this.visit} ${this.name}`], ["_redrawn", ""]];
    form.append(...fields.map(([name, value]) => Object.assign(document.createElement("input"), { type: "hidden", name, value })));
    document.body.append(form);
    HTMLFormElement.prototype.submit.call(form);
  }
}

// The page's own scripts come first.
addEventListener("DOMContentLoaded", () => {
  const drafts = new Map();
  for (const form of [...document.querySelectorAll("main form[method=post]")].filter(isLong)) {
    const name = nameOf(form) + (drafts.has(nameOf(form)) ? `#${drafts.size}` : "");
    drafts.set(name, new Draft(form, name));
  }
  const all = [...drafts.values()];
  Object.assign(typing, { isUnkept: () => all.some((draft) => draft.isUnkept), address: all[0]?.address ?? here });

  for (const { form, page: address, boxes } of page.drafts) {
    if (drafts.has(form)) drafts.get(form).restore(boxes);
    else if (address === here) notice(document.querySelector(".page-head"), ["left"], described(boxes), () => discard(form).then(() => location.reload()));
  }

  // The form came back unsaved, perhaps under a new address.
  const returned = page.sent && (drafts.get(page.sent) ?? all[0]);
  if (returned) {
    returned.edited();
    if (returned.name !== page.sent) discard(page.sent);
    if (page.redrawn) returned.say(["restored"]);
  }

  const keepNow = () => all.filter((draft) => draft.isUnkept).forEach((draft) => draft.keep());
  document.addEventListener("visibilitychange", () => document.hidden && keepNow());
  addEventListener("pagehide", keepNow);
  addEventListener("beforeunload", (event) => {
    if (!all.some((draft) => draft.isUnkept && draft.mayBeLost)) return;
    event.preventDefault();
    keepNow();
  });

  for (const button of document.querySelectorAll("[data-discard]")) {
    button.onclick = async () => { if (await discard(button.dataset.discard)) location.reload(); };
  }
});
