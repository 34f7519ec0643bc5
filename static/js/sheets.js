// A mark that was changed, but not yet sent, must not be lost by pressing "Import".
const marks = document.querySelector(".sheet-marks");
marks?.addEventListener("change", () => {
  const notice = marks.querySelector(".sheet-changed");
  notice.textContent = notice.dataset.words;
  marks.querySelector("[value=marks]").classList.replace("btn-outline-primary", "btn-primary");
  for (const button of document.querySelectorAll("main form button")) {
    if (button.form !== marks) button.disabled = true;
  }
});

// In the grid beside a scan, Enter moves down, and cells copied in Excel can be pasted.
const typing = document.querySelector(".typing");
function inputAt(input, down, across) {
  const cell = input.closest("td");
  const row = typing.rows[cell.parentElement.rowIndex + down];
  return row?.cells[cell.cellIndex + across]?.querySelector("input");
}
typing?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  inputAt(event.target, 1, 0)?.focus();
});
typing?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  const pairs = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((value, across) => [inputAt(event.target, down, across), value]));
  if (pairs.some(([input]) => !input)) return alert(typing.dataset.tooLarge);
  for (const [input, value] of pairs) input.value = value;
});
