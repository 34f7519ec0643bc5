// The running total of the shares. The server checks them again, exactly.
const bar = document.querySelector(".running-total");
if (bar) {
  const MILLION = 1e6; // Whole millionths add up without a float's error.
  const show = () => {
    const inputs = document.querySelectorAll(".component-card:has(legend input:checked) [data-share]");
    const total = [...inputs].reduce((sum, input) => sum + (Math.round(Number(input.value) * MILLION) || 0), 0);
    const expected = bar.dataset.expected ? Math.round(bar.dataset.expected * MILLION) : Math.min(total, 100 * MILLION);
    const remark = total < expected ? bar.dataset.under : total > expected ? bar.dataset.over : "";
    bar.textContent = `${bar.dataset.total} ${remark}`
      .replace("{total}", total / MILLION)
      .replace("{gap}", Math.abs(total - expected) / MILLION);
    bar.classList.toggle("is-right", total === expected);
    bar.classList.toggle("is-over", total > expected);
    bar.hidden = false;
  };
  bar.closest("form").addEventListener("input", show);
  show();
}

// Each class's own total.
const classes = document.querySelector(".class-cards");
for (const card of classes?.querySelectorAll(".component-card") ?? []) {
  const show = () => {
    const inputs = [...card.querySelectorAll("[data-share]")];
    const total = inputs.reduce((sum, input) => sum + (Math.round(Number(input.value) * 1e6) || 0), 0) / 1e6;
    const output = card.querySelector("output");
    output.textContent = classes.dataset.total.replace("{total}", total);
    output.className = `tag ${total === Number(classes.dataset.expected || Math.min(total, 100)) ? "tag-good" : "tag-warn"}`;
    output.hidden = false;
  };
  card.addEventListener("input", show);
  show();
}

// A block of cells pasted from a spreadsheet fills the opening position's grid from the cell in hand.
const grid = document.querySelector(".opening-grid");
grid?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
  const cell = event.target.closest("td");
  if (!cell || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const pairs = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((value, across) => [
      grid.rows[cell.parentElement.rowIndex + down]?.cells[cell.cellIndex + across]?.querySelector("input, select"),
      value.trim(),
    ]),
  );
  if (pairs.some(([input, value]) => value && !input)) return alert(grid.dataset.tooLarge);
  const option = (select, text) => [...select.options].find((one) => one.text.toLowerCase() === text.toLowerCase());
  for (const [input, value] of pairs) if (input) input.value = input.options ? (option(input, value)?.value ?? "") : value;
});
