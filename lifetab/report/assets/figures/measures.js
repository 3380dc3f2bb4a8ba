// What a map and its table can show. Each kind reads one cell for a place, and says how to class and list the cells.

import { changeOf, comparisonOf, expectancyOf, rankOf, sexGapOf, tableAt } from "core/data.js";
import { IS_BRIEF } from "core/dom.js";
import { present, unique } from "core/lists.js";
import { whyNoFigure } from "core/reasons.js";
import { toPlace } from "core/view.js";
import {
  atAge, comparabilityNote, dagger, fixed, inProse, INTERVAL, listed, localName, MARGIN, marking, markNames,
  marksIn, MISSING, periodName, signed, span, subtitleOf, twoDigits, UNROUNDED, whole,
} from "core/words.js";
import { changeClasses, valueClasses, verdictClasses, VERDICTS } from "figures/classes.js";
import { figure } from "figures/figure.js";
import { intervalColumn, numberColumn, rangeColumn, textColumn } from "figures/grid.js";
import { indicatorOptions, indicatorShows } from "figures/indicators.js";
import { mapGraphic } from "figures/map.js";
import { hasOutlines, MAX_TILES, sourcesOf } from "figures/shapes.js";

const MOST_UNSURE = 1; // years of standard error, past which a direct figure is mostly chance
const UNSURE_NOTE = "Dotted places have too few deaths to shade: their figure could be off by 2 years or more.";
const MARGIN_NOTE = `A difference is clear (statistically significant) when it is larger than its margin, ${MARGIN}.`;
export const marginColumn = () => numberColumn("Margin", (cell) => cell.margin, { write: (value) => fixed(value, 2), text: (cell) => (cell.margin == null || cell.incomparable_reason ? MISSING : `±${fixed(cell.margin, 2)}`) });
export const changeVerdict = (row) => (row.incomparable_reason ? "Not comparable" : !row.is_significant ? "No clear change" : row.change < 0 ? "Fell" : "Rose");
const isUnsure = (table, error) => table.type !== "modelled" && error > MOST_UNSURE;
export const bothCautions = (table, row) => unique(present(table.caution, row.from_caution)).join(" ") || null;

function expectancyKind(view, age) {
  return {
    title: `Life expectancy ${atAge(age)}`,
    tableTitle: `Ranking by life expectancy ${atAge(age)}`,
    keys: "set period sex group",
    read(area) {
      const table = tableAt(view, { area });
      const row = expectancyOf(table, age);
      const rank = view.set.holds.has(area) ? rankOf(table, view.set.scope, age) : null;
      return row && { ...row, ...(rank?.ranked_count > 1 && rank), value: row.ex, isUnsure: isUnsure(table, row.se_ex) };
    },
    describe: (cell) => `${fixed(cell.value)} years (95% interval ${span(cell.low, cell.high)})`,
    classes: (cells) => valueClasses(cells, "blue"),
    // Values are cut off at two decimals; the rank, which is of unrounded ones, settles ties.
    order: (cell) => -cell.value + (cell.rank ?? 0) * 1e-8,
    columns: (after) => [
      numberColumn("Years", (cell) => cell.value, { after }),
      intervalColumn({ isMinor: true }),
      numberColumn("Rank", (cell) => cell.rank, { write: whole }),
      rangeColumn("Likely rank", (cell) => cell.rank_lower, (cell) => cell.rank_upper, { write: whole }),
      numberColumn("Standard error", (cell) => cell.se_ex, { write: (value) => fixed(value, 3), isMinor: true }),
    ],
    mapNote: "Years. Each shade holds about the same number of places.",
    tableNote: `${INTERVAL} Rank 1 is the highest, and the likely rank is its 95% interval. The standard error is the typical size of the error from chance.`,
  };
}

function verdictKind(view, age) {
  const rows = present(view.set.members.map((area) => comparisonOf(tableAt(view, { area }), age)));
  const parents = unique(rows.map((row) => row.parent_name));
  const against = parents.length === 1 ? inProse(parents[0]) : view.set.id === "counties" ? "each county's state" : "the area around each";
  return {
    title: `Life expectancy ${atAge(age)}, compared with ${against}`,
    tableTitle: `Difference from ${against} ${atAge(age)}`,
    keys: "set period sex group",
    read(area) {
      const table = view.set.holds.has(area) && tableAt(view, { area });
      const row = comparisonOf(table, age);
      return row && { ...row, ex: expectancyOf(table, age).ex, value: row.difference, caution: bothCautions(table, row) };
    },
    short: (cell) => fixed(cell.ex),
    describe: (cell) => `${fixed(cell.ex)} years against ${fixed(cell.parent_ex)} in ${inProse(cell.parent_name)}: ${cell.verdict ?? "not comparable"}`,
    classes: () => verdictClasses(),
    order: (cell) => -cell.value,
    columns: (after) => [
      numberColumn("Years", (cell) => cell.ex, { isMinor: true }),
      numberColumn("Difference", (cell) => cell.value, { write: twoDigits, after }),
      marginColumn(),
      textColumn("Verdict", (cell) => VERDICTS.get(cell.verdict) ?? "Not comparable"),
    ],
    mapNote: "“No different” means too close to tell apart, not known to be equal.",
    tableNote: `${MARGIN_NOTE} If no place really differed, up to one in twenty would still seem to.`,
  };
}

function changeKind(view) {
  const years = `${periodName(view.from)} to ${periodName(view.period)}`;
  return {
    title: `Change in life expectancy at birth, ${years}`,
    tableTitle: `Change in each place, ${years}`,
    keys: "set sex group",
    read(area) {
      const table = tableAt(view, { area });
      const row = changeOf(table, view.from);
      return row && { ...row, ex: expectancyOf(table).ex, value: row.change, caution: bothCautions(table, row) };
    },
    whyNot: (area) => tableAt(view, { area }) && `No figure for ${periodName(view.from)}. ${whyNoFigure({ ...view, area, period: view.from })}`,
    short: (cell) => signed(cell.value) + dagger(cell),
    describe: (cell) => `${fixed(cell.from_ex)} to ${fixed(cell.ex)} years, ${signed(cell.value)}: ${changeVerdict(cell).toLowerCase()}`,
    classes: changeClasses,
    order: (cell) => cell.value,
    columns: (after, cells) => present(
      numberColumn(periodName(view.from), (cell) => cell.from_ex, { isMinor: true }),
      numberColumn(periodName(view.period), (cell) => cell.ex, { isMinor: true }),
      numberColumn("Change", (cell) => cell.value, { write: twoDigits, after }),
      cells.some((cell) => cell.margin != null) && marginColumn(),
      textColumn("Verdict", changeVerdict)),
    mapNote: "Years. Only a change that is larger than its margin of error is coloured.",
    tableNote: `${MARGIN_NOTE} ${UNROUNDED}`,
  };
}

function sexGapKind(view) {
  return {
    title: "Female minus male life expectancy at birth",
    tableTitle: "Years by which females outlive males",
    keys: "set period group",
    read(area) {
      const [female, male] = ["female", "male"].map((sex) => expectancyOf(tableAt(view, { area, sex })));
      const row = sexGapOf(view, { area });
      return row && { ...row, female, male, value: row.gap, isUnsure: isUnsure(tableAt(view, { area, sex: "female" }), row.se_gap), caution: female.caution ?? male.caution };
    },
    whyNot: (area) => whyNoFigure({ ...view, area, sex: tableAt(view, { area, sex: "male" }) ? "female" : "male" }),
    describe: (cell) => `females ${fixed(cell.female.ex)}, males ${fixed(cell.male.ex)}, a gap of ${fixed(cell.value)} years`,
    classes: (cells) => valueClasses(cells, "purple"),
    order: (cell) => -cell.value,
    columns: (after) => [
      numberColumn("Female", (cell) => cell.female.ex), numberColumn("Male", (cell) => cell.male.ex),
      numberColumn("Gap", (cell) => cell.value, { after }),
      textColumn("Clear gap", (cell) => (cell.is_significant == null ? MISSING : cell.is_significant ? "Yes" : "No"), { isMinor: true }),
    ],
    mapNote: "Years. Each shade holds about the same number of places.",
    tableNote: UNROUNDED,
  };
}

/** The measures that the view's set has, each with the ways in which it can be shown. */
export function measuresOf(view) {
  const some = (read) => view.set.members.some((area) => read(tableAt(view, { area }), area));
  const expectancy = (age) => some((table) => expectancyOf(table, age)) && new Map(present(
    { id: "value", name: "Value", kind: () => expectancyKind(view, age) },
    age === 0 && view.from && { id: "change", name: "Change", kind: () => changeKind(view) },
    some((table) => comparisonOf(table, age)) && { id: "verdict", name: "Higher or lower", kind: () => verdictKind(view, age) },
  ).map((show) => [show.id, show]));
  const only = (kind) => new Map([["value", { id: "value", name: "Value", kind: () => kind(view) }]]);
  return [
    { id: "birth", name: "Life expectancy at birth", shows: expectancy(0) },
    { id: "65", name: "Life expectancy at 65", shows: expectancy(65) },
    { id: "gap", name: "Female minus male", shows: some((_, area) => sexGapOf(view, { area })) && only(sexGapKind) },
    ...indicatorOptions(view).map(([id, name]) => ({ id, name, isIndicator: true, shows: indicatorShows(view) })),
  ].filter((measure) => measure.shows);
}

export function cellOf(view, kind, area) {
  const cell = kind.read(area);
  if (!cell) {
    const why = kind.whyNot?.(area) || (tableAt(view, { area }) ? "It has a life expectancy at birth, but not this measure." : whyNoFigure({ ...view, area }));
    return { area, why, tip: `${area.name}: no figure. ${why}` };
  }
  const marks = [..."spmoc"].filter((letter) => cell.marks.includes(letter));
  return Object.assign(cell, { area, short: kind.short?.(cell) ?? fixed(cell.value), tip: `${area.name}: ${kind.describe(cell)}${marks.length ? ` (${markNames(marks)})` : ""}` });
}

export const cellsOf = (view, kind) => view.set.members.map((area) => cellOf(view, kind, area));

/** The cells that have a value, in order, under that of the set's parent; and the columns that list them. */
export function listing(view, kind, cells) {
  const parent = view.set.parent && kind.read(view.set.parent);
  const rows = present(parent && { ...parent, area: view.set.parent }, d3.sort(cells.filter((cell) => cell.value != null), kind.order));
  const marks = marking(rows);
  const columns = [placeColumn(view), ...kind.columns((cell) => dagger(cell) + marks.at(cell), rows)];
  const look = ({ area }) => (area === view.set.parent ? "reference" : area === view.area ? "chosen" : "");
  return { marks, parent, data: { columns, rows, look, key: ({ area }) => area.id } };
}

export const placeColumn = (view) => textColumn("Place", ({ area }) => (view.set.scope === "parent" ? localName(area) : area.name), {
  href: ({ area }) => toPlace(area), fields: [["Place", ({ area }) => area.name], ["Code", ({ area }) => area.code]],
});

/** The styles in which a set can be drawn, the usual one first. */
export const stylesOf = (set) => present(hasOutlines(set) && "map", set.members.length <= MAX_TILES && "tiles");

export function mapFigure(view, kind, cells, { parent, data }, { id, style, choose, tallest, ...more }) {
  const { set } = view;
  const undrawn = style === "map" ? set.members.filter((area) => !sourcesOf(area).length) : [];
  const { shared } = marking(cells.filter((cell) => cell.value != null));
  const some = marksIn(data.rows).filter((letter) => "spmoc".includes(letter) && !shared.includes(letter));
  const graphic = mapGraphic({ id, set, cells, classes: kind.classes(cells), style, selected: view.area, choose, tallest });
  return figure({
    id, title: kind.title, subtitle: subtitleOf(view, kind.keys), marks: { shared }, graphic, data, ...more,
    notes: [
      present(kind.mapNote, style === "map" && set.grouping && "Every place has the shade of the region that it belongs to.", parent && `${set.parent.name}: ${kind.short?.(parent) ?? fixed(parent.value)}.`).join(" "),
      cells.some((cell) => cell.isUnsure) && (kind.unsureNote ?? UNSURE_NOTE),
      some.map((letter) => {
        const names = data.rows.filter((row) => row.marks.includes(letter)).map((row) => row.area.name);
        return `Marked “${markNames([letter])}”: ${names.length > 4 ? `${whole(names.length)} places` : names.join("; ")}.`;
      }).join(" ") + (some.includes("c") && !IS_BRIEF ? " The page of each place says why." : ""),
      comparabilityNote(cells),
      undrawn.length > 0 && `Not drawn, for lack of an outline: ${undrawn.length > 5 ? `${whole(undrawn.length)} places` : listed(undrawn.map((area) => area.name))}.`,
    ],
  });
}
