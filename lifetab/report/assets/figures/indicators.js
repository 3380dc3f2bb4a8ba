// The map, ranking and trend of any indicator and cause in the mart `indicators`.

import { indicatorRows, yearsIn } from "core/data.js";
import { el } from "core/dom.js";
import { inOrderOf, present, sortedBy, unique } from "core/lists.js";
import { go } from "core/view.js";
import { fixed, inProse, INTERVAL, MISSING, span, subtitleOf, whole } from "core/words.js";
import { valueClasses, verdictClasses, VERDICTS } from "figures/classes.js";
import { chooser } from "figures/figure.js";
import { intervalColumn, numberColumn, textColumn } from "figures/grid.js";
import { RATE_MEASURES, unreliable } from "figures/rates.js";
import { MAIN_LINE, PARENT_LINE, trendFigure } from "figures/trends.js";

const MEASURES = new Map([...RATE_MEASURES, ["healthy_life_expectancy", ["Healthy life expectancy", "Years that a newborn would live in good health, or free of disability."]]]);
const UNITS = { healthy_life_expectancy: "Years", infant_mortality_rate: "Per 1,000 births" };
const unitOf = ({ indicator }) => UNITS[indicator] ?? "Per 100,000";
const titleOf = ({ indicator, cause }) => MEASURES.get(indicator)[0] + (cause === "all" ? "" : `: ${cause}`);

export const indicatorOptions = ({ indicators }) => inOrderOf(MEASURES, indicators.map((each) => each.indicator))
  .map((name) => [indicators.find((each) => each.indicator === name).id, MEASURES.get(name)[0]]);

export function causeChooser({ indicators, indicator }) {
  const causes = sortedBy(indicators.filter((each) => each.id === indicator.id), (each) => (each.cause === "all" ? "" : each.cause));
  return chooser("cause", "Cause", causes.map(({ cause }) => [cause, cause === "all" ? "All causes" : cause]), indicator.cause,
    (cause) => go({ cause, measure: indicator.id, sort: null }));
}

function indicatorKind(view, isVerdict) {
  const { indicator } = view;
  const isLowGood = unitOf(indicator) !== "Years";
  const write = indicator.indicator === "ypll_75_rate" ? whole : fixed;
  const rankOf = (cell) => (view.set.holds.has(cell.area) ? cell[view.set.scope === "parent" ? "rank" : "national_rank"] : null);
  const parents = unique(view.set.members.map((area) => area.parent));
  const around = parents.length === 1 && parents[0] ? inProse(parents[0].name) : "the area around each";
  return {
    title: titleOf(indicator) + (isVerdict ? `, compared with ${around}` : ""),
    tableTitle: `${titleOf(indicator)}, in each place`,
    keys: "set period sex group",
    read(area) {
      const row = indicatorRows({ ...view, area }).find((each) => each.period === view.period);
      return row && { ...row, isUnsure: !row.is_reliable };
    },
    whyNot: () => "Its deaths are too few to publish, or the input lacks the counts that this measure needs.",
    short: (cell) => (cell.value < 100 ? fixed : whole)(cell.value),
    describe: (cell) => `${write(cell.value)} ${unitOf(indicator).toLowerCase()} (95% interval ${span(cell.low, cell.high, write)})${isVerdict && cell.verdict ? `: ${cell.verdict}` : ""}`,
    classes: (cells) => (isVerdict ? verdictClasses(isLowGood) : valueClasses(cells, isLowGood ? "orange" : "blue")),
    order: (cell) => (isLowGood ? cell.value : -cell.value),
    columns: (after, cells) => present(
      numberColumn(unitOf(indicator), (cell) => cell.value, { write, after: (cell) => unreliable(cell) + after(cell) }),
      intervalColumn({ write, isMinor: true }),
      numberColumn("Rank", rankOf, { write: whole }),
      textColumn(`Against ${around}`, (cell) => (view.set.holds.has(cell.area) && VERDICTS.get(cell.verdict)) || MISSING),
      cells.some((cell) => view.set.holds.has(cell.area) && cell.deaths != null) && numberColumn("Deaths", (cell) => cell.deaths, { write: whole, isMinor: true })),
    unsureNote: "Dotted places, marked * in the table, have a rate that is not reliable: its deaths are too few, or in doubt.",
    mapNote: MEASURES.get(indicator.indicator)[1],
    tableNote: `${INTERVAL} Rank 1 is the ${isLowGood ? "lowest" : "highest"}. A rate marked * is not reliable, and has no rank or verdict.`,
  };
}

export const indicatorShows = (view) => new Map([["value", "Value"], ["verdict", "Higher or lower"]]
  .map(([id, name]) => [id, { id, name, kind: () => indicatorKind(view, id === "verdict") }]));

/** The view's indicator in its place and the parent. With `hasChoosers`, the reader can change it here. */
export function indicatorTrend(view, hasChoosers) {
  if (!view.indicator) return null;
  const rowsFor = (area) => sortedBy(indicatorRows({ ...view, area }).filter((row) => yearsIn(row.period) === yearsIn(view.period)), (row) => row.period);
  const rows = rowsFor(view.area);
  const controls = hasChoosers && el("div.toolbar", {},
    chooser("measure", "Measure", indicatorOptions(view), view.indicator.id), causeChooser(view));
  if (rows.length < 2) {
    return hasChoosers && (view.choices.measure || view.choices.cause)
      && el("div.absent", { id: "rate-trend" }, controls, el("p", {}, `${titleOf(view.indicator)}: this place has no figures for two like periods.`));
  }
  return trendFigure({
    id: "rate-trend", title: `${titleOf(view.indicator)}, over time`, subtitle: subtitleOf(view, "area sex group"), controls,
    unit: unitOf(view.indicator), axis: { least: d3.mean(rows, (row) => row.value) / 5 },
    series: present(
      view.area.parent && { name: view.area.parent.name, rows: rowsFor(view.area.parent).filter((row) => row.period >= rows[0].period), ...PARENT_LINE },
      { name: view.area.name, rows, ...MAIN_LINE }),
    notes: rows.some((row) => !row.is_reliable) && "Some of these rates are not reliable.",
  });
}
