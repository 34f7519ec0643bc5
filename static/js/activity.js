// Typing and clicking count as activity, and a warning comes before the idle timeout.
export const page = JSON.parse(document.getElementById("activity-data").textContent);
// What the drafts tell of themselves.
export const typing = { isUnkept: () => false, address: location.pathname + location.search };

const dialog = document.getElementById("idle");
const WARNING = Math.min(120, page.limit / 2) * 1000;
const QUIET = 20_000; // Between two reports of activity, and two questions while the dialog shows.
const KEEPALIVE_BYTES = 60_000; // A browser sends no more than this from a tab that is closing.
let [endsAt, toldAt, askedAt, state] = [Date.now() + page.left * 1000, Date.now(), 0, ""];

export function showParts(parent, ...states) {
  for (const part of parent.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.split(" ").some((one) => states.includes(one));
}

function show(next) {
  if (next !== state) dialog.close();
  state = next;
  showParts(dialog, state);
  dialog.querySelector("a[data-when=ended]").search = new URLSearchParams({ next: typing.address });
  if (state && !dialog.open) dialog.showModal();
}

// Signing in again, in another tab, changes the token.
const token = () => document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? dialog.dataset.token;

export const fitsClosingTab = (fields, more = 0) => `${new URLSearchParams(fields)}`.length + more < KEEPALIVE_BYTES;

// With `fields` it is activity; without, only a question. Resolves to whether the server took it.
export async function tell(fields) {
  const body = fields && new URLSearchParams(fields);
  const headers = { "HX-Request": "true", "X-User": page.user, "X-CSRFToken": token() };
  const options = body ? { method: "POST", body, keepalive: fitsClosingTab(fields) } : {};
  if (body) toldAt = Date.now();
  try {
    const response = await fetch(dialog.dataset.url, { ...options, headers, redirect: "manual" });
    if (response.type === "opaqueredirect" || [204, 409].includes(response.status)) {
      endsAt = 0;
      show(typing.isUnkept() ? "unkept" : "ended");
    }
    if (response.status !== 200) return false;
    endsAt = Date.now() + (await response.json()).left * 1000;
  } catch {
    return false; // The link is down.
  }
  for (const box of document.querySelectorAll("[name=csrfmiddlewaretoken]")) box.value = token();
  show(endsAt - Date.now() > WARNING ? "" : "warned");
  return true;
}

function ask() {
  askedAt = Date.now();
  tell();
}

setInterval(() => {
  const left = endsAt - Date.now();
  if (!endsAt || left > WARNING) return;
  const seconds = Math.max(Math.round(left / 1000), 0);
  document.getElementById("idle-left").textContent = `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`;
  // The server is asked first, since the work may be going on in another tab.
  if (Date.now() - askedAt > (left > 0 ? QUIET : QUIET / 5)) ask();
}, 1000);

for (const name of ["keydown", "input", "click"]) {
  document.addEventListener(name, (event) => {
    const leaves = event.target.closest?.("a[href], form button") && !dialog.open;
    if (endsAt && !leaves && (state || Date.now() - toldAt > QUIET)) tell({});
  });
}
addEventListener("focus", () => state && ask());
dialog.addEventListener("cancel", (event) => endsAt || event.preventDefault());
