// Exact arithmetic for the plan's grid, in BigInt. The server works every figure out again.

const GROUPED = /^(\d+|[1-9]\d?(,\d\d)*,\d{3}|[1-9]\d{0,2}(,\d{3})+)?(\.\d*)?$/;
const MILLION = 1_000_000n;
const size = (number) => (number < 0n ? -number : number);

export const sum = (numbers) => numbers.reduce((total, number) => total + (number ?? 0n), 0n);

// Halves round away from zero.
export function divide(top, bottom) {
  const quotient = (2n * size(top) + size(bottom)) / (2n * size(bottom));
  return top < 0n !== bottom < 0n ? -quotient : quotient;
}

// In units of the last decimal place. Null if it is no number, or has more places and may not be rounded.
export function parse(text, places, mayRound = false) {
  const body = text.trim().replace(/^(₹|rs\.?|inr)\s*|\s*\/-$/gi, "");
  if (/^([-–—−]*|nil|na)$/i.test(body)) return 0n;
  const digits = body.replace(/^[-−]\s*|^\((.*)\)$/, "$1");
  if (digits.length > 40 || !/\d/.test(digits) || !GROUPED.test(digits)) return null;
  const [whole, fraction = ""] = digits.replaceAll(",", "").split(".");
  if (!mayRound && /[1-9]/.test(fraction.slice(places))) return null;
  const units = divide(BigInt(whole + fraction) * 10n ** BigInt(places), 10n ** BigInt(fraction.length));
  return digits === body ? units : -units;
}

export function plain(paise) {
  return `${paise < 0n ? "-" : ""}${size(paise) / 100n}.${String(size(paise) % 100n).padStart(2, "0")}`;
}

export const grouped = (text) => text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d\d)*\d{3}$)/g, ","));
export const money = (paise) => grouped(plain(paise));

// As common.money.equal_parts.
export function equalParts(paise, count) {
  const [each, odd] = [size(paise) / BigInt(count), size(paise) % BigInt(count)];
  return Array.from({ length: count }, (_, n) => (paise < 0n ? -1n : 1n) * (each + (n < odd ? 1n : 0n)));
}

// As contracts.selectors.plans.amount_of.
export function amountOf(item, quantityText) {
  const [quantity, whole, amount] = [parse(quantityText, 6) ?? 0n, parse(item.quantity, 6), parse(item.amount, 2)];
  const atRate = (units) => divide(units * parse(item.rate, 6), (MILLION * MILLION) / 100n);
  if (quantity === whole) return amount;
  return !whole || amount === atRate(whole) ? atRate(quantity) : divide(amount * quantity, whole);
}

export const withPremium = (paise, percent) => paise + divide(paise * parse(percent, 6), 100n * MILLION);
