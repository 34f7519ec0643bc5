// A page that comes back with errors opens on their summary.
document.querySelector(".error-summary")?.focus();
