// Moving about an RA bill's lines as in a spreadsheet. The page also works without this.
const form = document.getElementById("bill-lines");

function column(input) {
  return [...input.closest("tbody").querySelectorAll(`input[name^="${input.className}_"]`)];
}

form.addEventListener("keydown", (event) => {
  const input = event.target;
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    form.requestSubmit();
  } else if (event.key === "Enter" && input.name === "q") {
    form.requestSubmit(form.elements.find);
  } else if (input.matches(".lines input:not(.choice)")) {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
    if (!step) return;
    const inputs = column(input);
    const next = inputs[inputs.indexOf(input) + step];
    next?.focus();
    next?.select();
  } else {
    return;
  }
  event.preventDefault();
});

form.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches(".lines input:not(.choice)") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const inputs = column(event.target);
  const below = inputs.slice(inputs.indexOf(event.target));
  const block = text.split(/\r?\n/).map((line) => line.split("\t"));
  const rightOf = (input) => {
    const row = [...input.closest("tr").querySelectorAll("input:not(.choice)")];
    return row.slice(row.indexOf(input));
  };
  if (block.length > below.length || block.some((cells) => cells.length > rightOf(event.target).length)) {
    alert(form.dataset.noRoom);
    return;
  }
  block.forEach((cells, down) => cells.forEach((cell, across) => { rightOf(below[down])[across].value = cell.trim(); }));
});
