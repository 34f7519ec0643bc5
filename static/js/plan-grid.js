// Table 1 as a grid. All rows are held here; only a page of them is drawn, so that a large one stays quick.
import { amountOf, equalParts, grouped, money, parse, plain, sum, withPremium } from "./plan-figures.js";

const ROWS_A_PAGE = 50;
const byId = (name) => document.getElementById(`grid-${name}`);
const data = JSON.parse(byId("data").textContent);
const body = document.querySelector("#grid tbody");
const items = new Map(data.items.map((item) => [item.id, item]));
const words = (key, values = {}) => byId("status").dataset[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const say = (key, values) => { byId("status").textContent = words(key, values); };

// A row's `texts` are its quantity and then its months; `paise` are the months as numbers.
const rowOf = (id, texts) => {
  const row = { item: items.get(id), texts: [], paise: [] };
  for (let column = 0; column <= data.months.length; column++) setCell(row, column, texts[column] ?? "");
  return row;
};
let rows = data.rows.map(([id, ...texts]) => rowOf(id, texts));
let [page, marked, before, editing] = [0, 0, null, false];
const edited = () => byId("form").dispatchEvent(new Event("input")); // So that its draft is kept.

function setCell(row, column, text) {
  const paise = column ? parse(text, 2) : null;
  row.texts[column] = paise === null ? text : paise ? plain(paise) : "";
  if (column) row.paise[column - 1] = paise;
  else row.amount = amountOf(row.item, text);
}

const isWrong = (row, column) => (column ? row.paise[column - 1] : parse(row.texts[0], 6)) === null;
const shown = (row, column) => (column && !isWrong(row, column) ? grouped(row.texts[column]) : row.texts[column]);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
const figure = (text, className = "") => element("td", { className: `number ${className}` }, text);

function drawRow(row, index) {
  const [quantity, ...months] = row.texts.map((_, column) => {
    const input = element("input", { value: shown(row, column), inputMode: "decimal", autocomplete: "off", maxLength: 40 });
    input.setAttribute("aria-label", `${row.item.name.slice(0, 40)}, ${data.months[column - 1] ?? words("quantity")}`);
    input.setAttribute("aria-invalid", isWrong(row, column));
    Object.assign(input.dataset, { row: index, column });
    return element("td", {}, input);
  });
  const remove = element("button", { type: "button", title: words("remove"), onclick: () => removeRow(index) }, "×");
  remove.setAttribute("aria-label", `${words("remove")} ${row.item.name.slice(0, 40)}`);
  const name = element("span", { title: `${row.item.part} ${row.item.name}`.trim() }, row.item.name);
  const rate = grouped(row.item.rate) + (row.item.unit && ` / ${row.item.unit.slice(0, 12)}`);
  const line = element("tr", { className: index === marked ? "marked" : "" },
    element("th", { scope: "row", className: "item" }, element("div", {}, name, remove)),
    quantity, figure(rate), figure(""), ...months, figure(""));
  showSums(line, row);
  return line;
}

function leftToPlan(paise) {
  return figure(paise < 0n ? words("over", { amount: money(-paise) }) : money(paise), paise ? "left unplanned" : "left");
}

function showSums(line, row) {
  line.cells[3].textContent = money(row.amount);
  line.lastChild.replaceWith(leftToPlan(row.amount - sum(row.paise)));
}

function showTotals() {
  const fill = (name, first, cells, last = figure("", "left")) =>
    byId(name)?.replaceChildren(byId(name).firstElementChild, element("td", { colSpan: 2 }), first, ...cells, last);
  const amount = sum(rows.map((row) => row.amount));
  const monthly = data.months.map((_, month) => sum(rows.map((row) => row.paise[month])));
  const agreed = monthly.map((paise) => withPremium(paise, data.percent));
  fill("monthly", figure(money(amount)), monthly.map((paise) => figure(money(paise))), leftToPlan(amount - sum(monthly)));
  fill("agreement", figure(""), agreed.map((paise) => figure(money(paise))));
  fill("quarterly", figure(""), data.quarters.map(({ label, months }) =>
    element("td", { className: "quarter", colSpan: months }, element("span", { className: "hint" }, `${label}: `), money(sum(agreed.splice(0, months))))));
}

function draw() {
  page = Math.max(0, Math.min(page, Math.ceil(rows.length / ROWS_A_PAGE) - 1));
  const [first, last] = [page * ROWS_A_PAGE, Math.min((page + 1) * ROWS_A_PAGE, rows.length)];
  if (marked < first || marked >= last) marked = first;
  body.replaceChildren(...rows.slice(first, last).map((row, n) => drawRow(row, first + n)));
  byId("empty").hidden = rows.length > 0;
  byId("pages").hidden = rows.length <= ROWS_A_PAGE;
  byId("pages").firstElementChild.textContent = words("rows", { first: first + 1, last, count: rows.length });
  byId("previous").disabled = first === 0;
  byId("next").disabled = last === rows.length;
  showTotals();
}

function offerItems() {
  const here = new Set(rows.map((row) => row.item));
  const parts = new Map();
  for (const item of data.items.filter((one) => !here.has(one) && (one.free !== "0" || one.quantity === "0"))) {
    if (!parts.has(item.part)) parts.set(item.part, []);
    parts.get(item.part).push(item);
  }
  byId("item").replaceChildren(...[...parts].map(([part, free]) => element("optgroup", { label: part || "BOQ" },
    ...(free.length > 1 ? [new Option(`${part && `${part}: `}${words("part", { count: free.length })}`, free.map((item) => item.id))] : []),
    ...free.map((item) => new Option(item.name, item.id)))));
  if (parts.size === 0) byId("item").append(new Option(words("noneFree")));
  byId("item").disabled = byId("add").disabled = parts.size === 0;
}

function goTo(index, column) {
  if (!rows[index] || column < 0 || column > data.months.length) return;
  if (Math.floor(index / ROWS_A_PAGE) !== page) {
    page = Math.floor(index / ROWS_A_PAGE);
    draw();
  }
  body.querySelector(`[data-row="${index}"][data-column="${column}"]`).focus();
}

// Anything that changes many cells at once can be undone.
function change(make) {
  before = rows.map((row) => ({ ...row, texts: [...row.texts], paise: [...row.paise] }));
  make();
  edited();
  byId("undo").disabled = false;
  draw();
  offerItems();
}

function removeRow(index) {
  change(() => rows.splice(index, 1));
  goTo(Math.min(index, rows.length - 1), 0);
}

function spread(chosen) {
  const [from, to, typed] = [byId("from").selectedIndex, byId("to").selectedIndex, byId("amount").value.trim()];
  if (to < from) return say("backwards");
  if (typed && chosen.length > 1) return say("oneItem");
  if (parse(typed, 2) === null) return say("badAmount");
  change(() => chosen.forEach((row) => {
    if (!typed) data.months.forEach((_, month) => setCell(row, month + 1, ""));
    equalParts(typed ? parse(typed, 2) : row.amount, to - from + 1).forEach((part, n) => setCell(row, from + n + 1, plain(part)));
  }));
  say("spread", { from: data.months[from], to: data.months[to] });
  goTo(marked, from + 1);
}

function paste(block, index, column) {
  const shape = { rows: block.length, columns: Math.max(...block.map((cells) => cells.length)) };
  const room = column ? data.months.length - column + 1 : 1;
  if (shape.columns > room || index + shape.rows > rows.length) return say("noRoom", shape);
  let rounded = false;
  change(() => block.forEach((cells, down) => cells.forEach((text, across) => {
    const tooFine = column && parse(text, 2) === null && parse(text, 2, true) !== null;
    rounded ||= tooFine;
    setCell(rows[index + down], column + across, tooFine ? plain(parse(text, 2, true)) : text.trim().slice(0, 40));
  })));
  say("pasted", shape);
  if (rounded) byId("status").append(` ${words("rounded")}`);
  goTo(index, column);
}

const onCell = (name, handle) => body.addEventListener(name, (event) => {
  const { row, column } = event.target.dataset;
  if (row) handle(event, event.target, Number(row), Number(column));
});

onCell("input", (_, input, index, column) => {
  setCell(rows[index], column, input.value);
  input.setAttribute("aria-invalid", isWrong(rows[index], column));
  byId("undo").disabled = true;
  edited();
  showSums(input.closest("tr"), rows[index]);
  showTotals();
});
onCell("focusin", (_, input, index) => {
  [marked, editing] = [index, false];
  body.querySelector(".marked")?.classList.remove("marked");
  input.closest("tr").classList.add("marked");
  input.select();
  input.scrollIntoView({ block: "nearest", inline: "nearest" });
});
onCell("focusout", (_, input, index, column) => { if (rows[index]) input.value = shown(rows[index], column); });
onCell("dblclick", () => { editing = true; });
onCell("keydown", (event, input, index, column) => {
  const sideways = editing || event.shiftKey ? {} : { ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [event.shiftKey ? -1 : 1, 0], ...sideways }[event.key];
  if (step && !event.altKey) goTo(index + step[0], column + step[1]);
  else if (event.key === "Escape") byId("from").focus();
  else if (event.key === "F2") { editing = true; input.selectionStart = input.value.length; }
  else return;
  event.preventDefault();
});
onCell("paste", (event, _, index, column) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  paste(text.replace(/(\r\n|[\r\n])$/, "").split(/\r\n|[\r\n]/).map((line) => line.split("\t")), index, column);
});

byId("add").onclick = () => {
  const [ids, first] = [byId("item").value.split(","), rows.length];
  if (first + ids.length > data.mostRows) return say("tooMany", { count: data.mostRows });
  change(() => rows.push(...ids.map((id) => rowOf(id, [items.get(id).free]))));
  say("added", { count: ids.length });
  goTo(first, 0);
};
byId("spread").onclick = () => spread(rows.slice(marked, marked + 1));
byId("spread-all").onclick = () => spread(rows);
byId("undo").onclick = () => {
  const earlier = before;
  change(() => { rows = earlier; });
  byId("undo").disabled = true;
  say("undone");
  goTo(marked, 0);
};
byId("previous").onclick = () => goTo((page - 1) * ROWS_A_PAGE, 0);
byId("next").onclick = () => goTo((page + 1) * ROWS_A_PAGE, 0);
const { cells } = byId("form").elements;
for (const name of ["submit", "drafting"]) {
  byId("form").addEventListener(name, () => { cells.value = JSON.stringify(rows.map((row) => [row.item.id, ...row.texts])); });
}
byId("form").addEventListener("restored", () => change(() => {
  rows = JSON.parse(cells.value).filter(([id]) => items.has(id)).map(([id, ...texts]) => rowOf(id, texts));
}));
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
  event.preventDefault();
  byId("form").requestSubmit();
});

const wrong = rows.findIndex((row) => row.texts.some((_, column) => isWrong(row, column)));
page = Math.floor(Math.max(wrong, 0) / ROWS_A_PAGE);
draw();
offerItems();
