// Hides the controls that the choices above them make needless. The server ignores those either way.
const form = document.querySelector(".clause-part");

function show(name, needed) {
  const field = form.elements[name]?.closest(".field");
  if (field) field.hidden = !needed && !field.classList.contains("field-invalid");
}

function refresh() {
  for (const { dataset: { pick }, value } of form.querySelectorAll("[data-pick]")) {
    const onADay = !["", "estimate_rate", "period"].includes(value);
    show(`${pick}_day`, onADay);
    show(`${pick}_days_before`, onADay);
    show(`${pick}_lag_months`, onADay);
    show(`${pick}_clear_months`, onADay && form.elements[`${pick}_lag_months`].value.trim());
    show(`${pick}_month_day`, onADay);
    show(`${pick}_months`, value === "months_before");
  }
  const formula = form.elements.formula?.value;
  show("share", formula === "share");
  show("sorts", formula === "share");
  show("quantity_unit", formula && formula !== "share");
  show("taken_out_of_r", formula && formula !== "share");
  show("band_pays", form.elements.band?.value.trim());
}

form.addEventListener("input", refresh);
refresh();
