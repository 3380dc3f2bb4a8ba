// How numbers, ages and marks are written.

import { GROUPS, MARKS, SEXES, SHORT_CAUSES } from "core/data.js";
import { IS_BRIEF } from "core/dom.js";
import { present, unique } from "core/lists.js";

export const MISSING = "–";
const numberFormats = d3.range(7).map((digits) =>
  new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits }));

/** Values arrive cut off past the digits shown, so one that ends in 5 lay above the half. */
export function fixed(value, digits = 1) {
  if (value == null) return MISSING;
  const size = Math.abs(value) + 1e-9;
  const text = size < 999 ? size.toFixed(digits) : numberFormats[digits].format(size); // the first is far quicker
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

export function signed(value, digits = 1) {
  const text = fixed(value, digits);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/** The value in tenths, as `fixed` rounds it. */
export const tenths = (value) => Math.sign(value) * Math.round((Math.abs(value) + 1e-9) * 10);
export const whole = (value) => fixed(value, 0);
export const twoDigits = (value) => signed(value, 2);
export const span = (low, high, write = fixed) => (low == null ? MISSING : `${write(low)} to ${write(high)}`);
export const yearsText = (value) => (tenths(value) ? `${fixed(Math.abs(value))} years` : "less than 0.1 years");
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = (text) => capitalised(text).replace(/\.?$/, ".");
export const listed = (items) => new Intl.ListFormat("en-GB").format(items);
export const joined = (items, between) => present(items).flatMap((item, index) => (index ? [between, item] : [item]));
export const ordinal = (number) =>
  whole(number) + ({ one: "st", two: "nd", few: "rd" }[new Intl.PluralRules("en", { type: "ordinal" }).select(number)] ?? "th");
export const periodName = (period) => period?.replace("-", "–");
export const monthName = (month, length = "long") => new Date(2000, month - 1).toLocaleString("en-US", { month: length });
export const groupName = (group) => GROUPS.get(group) ?? group;
export const causeName = (cause) => SHORT_CAUSES.get(cause) ?? cause;
export const atAge = (age) => (age === 0 ? "at birth" : `at age ${age}`);
export const inProse = (name) => (["United States", "District of Columbia"].includes(name) ? `the ${name}` : name);

/** A name without the state that a map or a heading already gives. */
export const localName = (area) => (area.type === "county" ? area.name.replace(/, [A-Z]{2}$/, "") : area.name);

/** Completed ages: Under 1, 1–4, 85+. */
export function ageName({ age, age_width: width }) {
  if (width == null) return `${age}+`;
  if (width === 1) return age === 0 ? "Under 1" : `${age}`;
  return `${age}–${age + width - 1}`;
}

export const INTERVAL = "A 95% interval is the range in which the true value probably lies, allowing for chance in the number of deaths.";
export const MARGIN = "which allows for chance and for the error of the method";
export const withinMargin = (row) => `is within the margin of error${row.margin == null ? "" : ` (${fixed(row.margin, 2)})`}, ${MARGIN}`;
export const UNROUNDED = "Differences are worked out before rounding, so they may not quite match the figures shown.";

/** The letters of MARKS that occur in any of the rows, or in all of them. */
export function marksIn(rows, quantifier = "some") {
  const known = present(rows);
  return [...MARKS.keys()].filter((letter) => known.length && known[quantifier]((row) => row.marks.includes(letter)));
}

export const markNames = (letters) => letters.map((letter) => MARKS.get(letter)[0]).join(", ");
export const markMeaning = (letter) => sentence(MARKS.get(letter).join(": "));
const RAISED = { s: "ˢ", p: "ᵖ", e: "ᵉ", m: "ᵐ", o: "ᵒ", c: "ᶜ" };

/** Marks a figure's rows: what all share is said in words, and the rest by a letter at each value. */
export function marking(rows) {
  const shared = marksIn(rows, "every");
  const partial = marksIn(rows).filter((letter) => !shared.includes(letter));
  return {
    shared,
    key: [...shared.filter((letter) => "pom".includes(letter)).map(markMeaning),
      ...partial.map((letter) => `${RAISED[letter]} ${markMeaning(letter)}`)].join(" "),
    at: (...some) => marksIn(some).filter((letter) => partial.includes(letter)).map((letter) => RAISED[letter]).join(""),
  };
}

/** A subtitle with the marks that all of a figure's values share. A modelled one need not say "estimated". */
export function captionOf(subtitle, shared = []) {
  const letters = shared.filter((letter) => letter !== "e" || !shared.includes("m"));
  return present(subtitle, letters.length > 0 && sentence(markNames(letters).replace("estimated", "oldest ages estimated"))).join(" ");
}

/** A subtitle: those of the view's keys that the figure keeps fixed. */
export function subtitleOf(view, keys) {
  const words = {
    area: view.area.name,
    set: view.set?.name,
    period: periodName(view.period),
    sex: SEXES.get(view.sex).toLowerCase(),
    group: view.group !== "all" && groupName(view.group),
  };
  return sentence(present(keys.split(" ").map((key) => words[key])).join(", "));
}

export const dagger = (row) => (row?.incomparable_reason ? "†" : "");

/** A note on the differences among `rows` that may come from a change of method. */
export function comparabilityNote(rows) {
  const reasons = unique(present(rows.map((row) => row?.incomparable_reason)));
  return reasons.length > 0 && `† Not comparable: ${reasons.join("; ")}.`;
}

/** Each caution of these rows once, after the names of those that have it. */
export function cautionNotes(rows, name, most = 4) {
  const byText = d3.group(present(rows).filter((row) => row.caution), (row) => row.caution);
  if (byText.size > most) return [`Caution: several of these figures need care. The reason for each is in ${IS_BRIEF ? "the full report" : "the figure's CSV file"}.`];
  return [...byText].map(([text, own]) => {
    const names = name ? unique(own.map(name)) : [];
    return `Caution${names.length ? ` (${names.length > 4 ? `${names.length} figures` : names.join("; ")})` : ""}: ${text}`;
  });
}
