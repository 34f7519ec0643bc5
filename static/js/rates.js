// A large file takes a moment to read: say so.
for (const area of document.querySelectorAll("[data-busy]")) {
  const notice = Object.assign(document.createElement("p"), { className: "mt-3", role: "status" });
  area.append(notice);
  area.addEventListener("submit", () => notice.replaceChildren(document.createElement("progress"), " ", area.dataset.busy));
  addEventListener("pageshow", () => notice.replaceChildren());
}

// Changed particulars count only after a new preview.
document.querySelector("#particulars")?.addEventListener("input", () => document.querySelector("#import")?.setAttribute("disabled", ""));

// The entry grid moves and pastes as a spreadsheet does.
const grid = document.querySelector(".rate-grid tbody");
const boxNear = (box, down, across) =>
  grid.rows[box.closest("tr").sectionRowIndex + down]?.cells[box.closest("td").cellIndex + across]?.querySelector("input");

grid?.addEventListener("keydown", (event) => {
  const down = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!down) return;
  event.preventDefault();
  boxNear(event.target, down, 0)?.focus();
});

grid?.addEventListener("paste", (event) => {
  const rows = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/).map((row) => row.split("\t"));
  if (rows.length === 1 && rows[0].length === 1) return;
  event.preventDefault();
  const boxes = rows.flatMap((cells, down) => cells.map((text, across) => [boxNear(event.target, down, across), text]));
  if (boxes.some(([box]) => box?.type !== "text")) return alert(grid.dataset.tooLarge);
  for (const [box, text] of boxes) box.value = text.trim();
});
