// The classes of a map. A class has a `label`, a `paint` and `holds(cell)`; a cell takes the first that holds it.

import { unique } from "core/lists.js";
import { fixed, tenths } from "core/words.js";

const RAMPS = {
  blue: ["#e3f0f7", "#b5d7ea", "#7db6d8", "#458fc1", "#1f649f", "#0b3a69"],
  purple: ["#eeeaf5", "#d3cae6", "#b1a2d2", "#8c77ba", "#67499f", "#402373"],
  orange: ["#fdeedd", "#fbd0a5", "#f5a968", "#e37d32", "#b95414", "#7d3408"],
};
const NEUTRAL = "#dfddd6";
const WITHHELD = { label: "No figure", paint: "withheld", holds: (cell) => cell.value == null };
const INCOMPARABLE = { label: "Not comparable", paint: "doubtful", holds: (cell) => cell.incomparable_reason };
const UNSURE = { label: "Too uncertain to shade", paint: "doubtful", holds: (cell) => cell.isUnsure };

/** Where each of about `count` equal classes starts. Values are in the tenths shown, so no two classes share one. */
function cutsOf(values, count) {
  const sorted = d3.sort(values);
  return unique(d3.range(count).map((index) => sorted[Math.floor((index * sorted.length) / count)])).filter((cut) => cut != null);
}

const shadeOf = (hue, index, count, lightest = 0) =>
  RAMPS[hue][count > 1 ? Math.round(lightest + (index * (4 + (count > 4) - lightest)) / (count - 1)) : 3];

/** Quarters, as in the NCHS reports; sixths for the many counties; and for a handful of places, a shade each. */
export function valueClasses(cells, hue) {
  const special = [WITHHELD, INCOMPARABLE, UNSURE];
  const values = cells.filter((cell) => !special.some((each) => each.holds(cell))).map((cell) => tenths(cell.value));
  const cuts = cutsOf(values, values.length > 100 || values.length <= 6 ? 6 : 4);
  const shaded = cuts.map((cut, index) => {
    const isIn = (value) => value >= cut && value < (cuts[index + 1] ?? Infinity);
    const ends = unique(d3.extent(values.filter(isIn))).map((end) => fixed(end / 10));
    return { label: ends.join(" to "), paint: shadeOf(hue, index, cuts.length), holds: (cell) => isIn(tenths(cell.value)) };
  });
  return { special, shaded };
}

/** Falls are orange and rises blue, in the same steps. A change that may be chance has no colour. */
export function changeClasses(cells) {
  const sizes = cells.filter((cell) => cell.is_significant).map((cell) => Math.abs(tenths(cell.value)));
  const cuts = [0, ...cutsOf(sizes, 3).slice(1)];
  const side = (sign, verb, hue) => cuts.map((cut, index) => {
    const next = cuts[index + 1];
    const size = !index ? next && `less than ${fixed(next / 10)}`
      : next ? unique([cut, next - 1]).map((end) => fixed(end / 10)).join(" to ") : `${fixed(cut / 10)} or more`;
    const isIn = (value) => value >= cut && value < (next ?? Infinity);
    return {
      label: size ? `${verb} by ${size}` : verb,
      paint: shadeOf(hue, index, cuts.length, 1.4),
      holds: (cell) => cell.is_significant && Math.sign(cell.value) === sign && isIn(Math.abs(tenths(cell.value))),
    };
  });
  const unclear = { label: "No clear change", paint: NEUTRAL, holds: (cell) => !cell.is_significant };
  return { special: [WITHHELD, INCOMPARABLE], shaded: [...side(-1, "Fell", "orange").reverse(), unclear, ...side(1, "Rose", "blue")] };
}

export const VERDICTS = new Map([["lower", "Lower"], ["no different", "No different"], ["higher", "Higher"]]);

/** The less healthy side is orange. */
export function verdictClasses(isLowGood = false) {
  const colours = ["#f0a05a", NEUTRAL, "#2f74ad"];
  if (isLowGood) colours.reverse();
  const shaded = [...VERDICTS].map(([verdict, label], index) => ({ label, paint: colours[index], holds: (cell) => cell.verdict === verdict }));
  return { special: [WITHHELD, INCOMPARABLE, { ...UNSURE, holds: (cell) => !cell.verdict }], shaded };
}
