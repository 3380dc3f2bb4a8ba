// A place's life table, and what went into it.

import { detailRows, nation, rankOf, tableAt } from "core/data.js";
import { el, section } from "core/dom.js";
import { present, unique } from "core/lists.js";
import { whyNoAges } from "core/reasons.js";
import { peersOf, SETS, setsHolding } from "core/sets.js";
import { ageName, cautionNotes, fixed, inProse, marking, MISSING, subtitleOf, whole } from "core/words.js";
import { lineChart } from "figures/charts.js";
import { absent, figure } from "figures/figure.js";
import { numberColumn, textColumn } from "figures/grid.js";
import { BLUE, INK, ORANGE } from "figures/paint.js";
import { MAX_TILES } from "figures/shapes.js";
import { MAIN_LINE, overTime, trendFigure } from "figures/trends.js";
import { figureSentence, leadCautions, withoutFigure } from "pages/sentences.js";

const OLD_AGE_RATES = [
  ["blended_rate", "The two blended", { colour: "#b9c1c9", width: 6 }], // broad, for the others to lie on
  ["vital_rate", "Death records", { colour: BLUE }],
  ["medicare_rate", "Medicare", { colour: ORANGE, dash: "7 3" }],
  ["fitted_rate", "Fitted curve", { colour: INK, dash: "2 3" }],
];
const OLD_AGE_METHODS = {
  medicare: "The oldest ages blend death records with Medicare's, as in the official tables.",
  prior_ratio: "The oldest ages follow the official tables of another year, since this year's Medicare counts were not supplied.",
  calibrated: "The oldest ages follow the official tables of other years, since this year's Medicare counts were not supplied.",
  vital: "The oldest ages rest on death records alone, which tends to put life expectancy a little above the official figure.",
  brass: "The oldest ages follow the pattern of the non-Hispanic White population, as in the official tables.",
};
const ageTicks = (first, last, step) => d3.range(first, last + 1, step).map((age) => [age, `${age}`]);
const digits = (count) => ({ write: (value) => fixed(value, count) });

function lifeTable(view) {
  const rows = detailRows("ages", view.table);
  if (!rows.length) return absent("life-table", "Life table", whyNoAges(view));
  const column = (name, key, count) => numberColumn(name, (row) => row[key], digits(count));
  return figure({
    id: "life-table", layout: "wide", title: `Life table of ${inProse(view.area.name)}`, subtitle: subtitleOf(view, "period sex group"), marks: marking([view.table]),
    data: { rows, key: (row) => row.age, columns: [
      textColumn("Age", (row) => ageName(row) + (row.is_low_count ? "*" : "")),
      column("Probability of dying (qx)", "qx", 6), column("Still alive (lx)", "lx", 0), column("Dying (dx)", "dx", 0),
      column("Years lived at this age (Lx)", "person_years", 0), column("Years lived from this age on (Tx)", "person_years_above", 0),
      column("Life expectancy (ex)", "ex", 1),
    ] },
    notes: ["A life table follows 100,000 imagined newborns through the death rates of one period. Its numbers are not counts of real people.",
      rows.some((row) => row.is_low_count) && "* Rests on very few deaths.", cautionNotes([view.table])],
  });
}

/** The place among those that share its parent. An age group has the yearly probability that gives its own; a log scale cannot show zero. */
function agePatterns(view) {
  const { area } = view;
  const set = area === nation ? SETS.find((each) => each.id === "states") : setsHolding(area)[0];
  const others = (set?.members ?? []).filter((each) => each !== area && each.family === area.family).slice(0, MAX_TILES);
  const lines = present(
    others.map((each) => ({ name: `Other ${set.plural}`, table: tableAt(view, { area: each }), colour: "#c9d0d6", width: 0.8 })),
    area.parent && { name: area.parent.name, table: tableAt(view, { area: area.parent }), colour: INK, width: 1.5, isListed: true },
    { name: area.name, table: view.table, colour: ORANGE, isListed: true },
  ).map((line) => ({ ...line, rows: detailRows("ages", line.table).filter((row) => row.age_width != null && row.qx > 0)
    .map((row) => ({ ...row, qx: 1 - (1 - row.qx) ** (1 / row.age_width) })) })).filter((line) => line.rows.length);
  if (lines.at(-1)?.table !== view.table) return null;
  const points = (line) => line.rows.map((row) =>
    ({ x: row.age + (row.age_width - 1) / 2, y: row.qx, tip: line.table === view.table && `Age ${ageName(row).toLowerCase()}: ${fixed(row.qx, 6)}` }));
  const rows = lines.filter((line) => line.isListed).flatMap((line) => line.rows.map((row) => ({ ...row, name: line.name, marks: line.table.marks, caution: line.table.caution })));
  return figure({
    id: "age-patterns", title: "Probability of dying within a year, by age", subtitle: subtitleOf(view, "area period sex group"), marks: marking(rows),
    graphic: lineChart({
      lines: lines.map((line) => ({ ...line, hasDots: false, points: points(line) })),
      unit: "Probability (each line is ten times the one below)", across: "Age", axis: { isLog: true }, ticks: ageTicks(0, d3.max(rows, (row) => row.age), 10),
    }),
    data: { rows, columns: [textColumn("Age", ageName), textColumn("Place", (row) => row.name), numberColumn("Probability of dying", (row) => row.qx, digits(6))] },
    notes: [rows.some((row) => row.age_width > 1) && "An age group is shown at its middle, with its average for one year.", cautionNotes(rows, (row) => row.name)],
  });
}

function oldAgeRates(view) {
  const rows = detailRows("old_ages", view.table);
  const kinds = OLD_AGE_RATES.filter(([key]) => rows.some((row) => row[key] != null));
  return rows.length > 0 && figure({
    id: "old-ages", title: "Death rates at the oldest ages, by source", subtitle: subtitleOf(view, "area period sex group"), marks: marking([view.table]),
    graphic: lineChart({
      unit: "Deaths per person per year", across: "Age", axis: { fromZero: true }, ticks: ageTicks(65, 100, 5),
      lines: kinds.map(([key, name, style]) => ({
        name, ...style, hasDots: false,
        points: rows.filter((row) => row[key] != null).map((row) => ({ x: row.age, y: row[key], tip: `${name}, age ${row.age}: ${fixed(row[key], 4)}` })),
      })),
    }),
    data: { rows, columns: [textColumn("Age", (row) => `${row.age}`), ...kinds.map(([key, name]) => numberColumn(name, (row) => row[key], digits(4)))] },
    notes: [OLD_AGE_METHODS[view.table.old_age_method], cautionNotes([view.table])],
  });
}

function rankOverTime(view) {
  const set = peersOf(view.area);
  const rows = set ? overTime(view, (period) => {
    const table = tableAt(view, { period });
    const rank = rankOf(table, set.scope);
    return rank?.ranked_count > 1 && { ...rank, low: rank.rank_lower, high: rank.rank_upper, marks: table.marks, caution: table.caution };
  }, "rank") : [];
  return rows.length > 1 && trendFigure({
    id: "rank-trend", title: `Rank of ${inProse(view.area.name)} over time`, subtitle: subtitleOf({ ...view, set }, "set sex group"),
    unit: "Rank at birth", write: whole, axis: { ranks: d3.max(rows, (row) => row.ranked_count) },
    series: [{ name: view.area.name, ...MAIN_LINE, rows }], notes: "1st is the longest-lived, among the places with a figure.",
  });
}

/** 1, 2, 3, 7 as "1–3, 7". */
function ageRuns(ages) {
  const runs = d3.group(ages.map((age, index) => [age - index, age]), ([run]) => run);
  return [...runs.values()].map((run) => unique([run[0][1], run.at(-1)[1]]).join("–")).join(", ");
}

function adjustmentLog(view) {
  const rows = detailRows("adjustments", view.table);
  return rows.length > 0 && figure({
    id: "adjustments", layout: "wide", title: "What was estimated or assumed", subtitle: subtitleOf(view, "area period sex group"), marks: marking([view.table]),
    data: { rows, columns: [textColumn("Adjustment", (row) => row.detail), textColumn("Ages", (row) => (row.ages?.length ? ageRuns(row.ages) : MISSING))] },
  });
}

export function tablesPage(view) {
  if (!view.table) return [el("div.lead", {}, withoutFigure(view), leadCautions(view))];
  return [
    el("p.selected", { id: "selected" }, figureSentence(view)),
    section("the-table", "The life table", lifeTable(view)),
    section("by-ages", "Deaths by age, and rank", agePatterns(view), oldAgeRates(view), rankOverTime(view)),
    section("making", "How it was made", adjustmentLog(view)),
  ];
}
