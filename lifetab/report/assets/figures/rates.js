// Death rates and leading causes of death.

import { deathRateOf, detailPart, seriesRows } from "core/data.js";
import { IS_BRIEF } from "core/dom.js";
import { present, sortedBy, unique } from "core/lists.js";
import { cautionNotes, fixed, marking, MISSING, sentence, subtitleOf, whole } from "core/words.js";
import { barChart } from "figures/charts.js";
import { chooser, figure } from "figures/figure.js";
import { intervalColumn, numberColumn, textColumn } from "figures/grid.js";
import { BLUE } from "figures/paint.js";

export const RATE_MEASURES = new Map([
  ["age_adjusted_rate", ["Age-adjusted death rate", "The age-adjusted rate is deaths per 100,000 people as if every place had the same mix of ages, so places can be compared."]],
  ["crude_rate", ["Crude death rate", "The crude rate is deaths per 100,000 people as they are."]],
  ["ypll_75_rate", ["Years of life lost before 75", "Years of life lost counts how far short of 75 each death fell, per 100,000 people, adjusted for age; only deaths under 75 count."]],
  ["infant_mortality_rate", ["Infant mortality", "Infant mortality is deaths before the first birthday per 1,000 births."]],
]);

export const unreliable = (row) => (row?.value != null && !row.is_reliable ? "*" : "");
const deathsColumn = (more = { isMinor: true }) =>
  numberColumn("Deaths", (row) => row.deaths, { write: whole, after: (row) => (row.deaths != null && !row.is_count_exact ? " est." : ""), ...more });
const reliableField = ["Reliable", (row) => (row.value == null ? null : row.is_reliable ? "Yes" : "No")];

function rateNotes(rows) {
  return [
    present(
      rows.some(unreliable) && "* Not reliable: its deaths are too few, or in doubt.",
      rows.some((row) => row.deaths != null && !row.is_count_exact) && "Deaths marked “est.” are not exact: some are protected, estimated or still without a cause.",
      unique(present(rows.map((row) => row.reason))).map((reason) => `${MISSING} ${sentence(reason)}`),
    ).join(" "),
    cautionNotes(rows),
  ];
}

function ratesOf(view) {
  const rows = present(deathRateOf(view), seriesRows(detailPart(view.area, view.period), "rates", view));
  return rows.filter((row) => row.period === view.period);
}

function rateTable(view, id, title, rows, first, notes) {
  if (!rows.length) return null;
  const { parent } = view.area;
  const theirs = parent ? ratesOf({ ...view, area: parent }) : [];
  const beside = (row) => theirs.find((each) => ["cause_list", "cause", "measure"].every((key) => each[key] === row[key]));
  const marks = marking(present(rows, rows.map(beside)));
  const rate = numberColumn("Rate", (row) => row.value, { after: (row) => unreliable(row) + marks.at(row) });
  const columns = present(
    first, { ...rate, fields: [...rate.fields, reliableField] }, intervalColumn(), deathsColumn(),
    rows.some(beside) && numberColumn(parent.name, (row) => beside(row)?.value, { after: (row) => unreliable(beside(row)) + marks.at(beside(row)) }));
  return figure({ id, title, subtitle: subtitleOf(view, "area period sex group"), marks, data: { columns, rows }, notes: [notes, rateNotes(rows)] });
}

export function allCauseRates(view) {
  const own = ratesOf(view).filter((row) => row.cause_list === "all");
  const rows = present([...RATE_MEASURES.keys()].map((measure) => own.find((row) => row.measure === measure)));
  return rateTable(view, "rates", "Deaths from all causes", rows, textColumn("Measure", (row) => RATE_MEASURES.get(row.measure)[0]),
    rows.map((row) => RATE_MEASURES.get(row.measure)[1]).join(" "));
}

export function causeRates(view) {
  const own = ratesOf(view).filter((row) => row.cause_list !== "all" && row.measure !== "ypll_75_rate");
  const measure = own.some((row) => row.measure === "age_adjusted_rate") ? "age_adjusted_rate" : "crude_rate";
  const rows = sortedBy(own.filter((row) => row.measure === measure), (row) => row.value, -1);
  const [name, meaning] = RATE_MEASURES.get(measure);
  return rateTable(view, "cause-rates", `${name} by cause`, rows, textColumn("Cause of death", (row) => row.cause),
    [meaning, unique(rows.map((row) => row.cause_list)).length > 1 && "Some of these causes overlap, so they do not add up."]);
}

export function leadingCauses(view, most = Infinity) {
  const all = seriesRows(detailPart(view.area, view.period), "leading_causes", view);
  const bands = unique(sortedBy(all, (row) => row.age ?? -1).map((row) => row.age_band));
  const band = bands.includes(view.choices.ages) ? view.choices.ages : bands[0];
  if (!band) return null;
  const bandName = (each) => (each === "all" ? "All ages" : each === "<1" ? "Under 1" : `Ages ${each.replace("-", "–")}`);
  const rows = sortedBy(all.filter((row) => row.age_band === band), (row) => row.rank).slice(0, most);
  const bars = rows.map((row) => ({
    name: `${row.rank}. ${row.cause}`, value: row.deaths, colour: BLUE,
    text: `${whole(row.deaths)}${row.is_count_exact ? "" : " est."}${row.percent == null ? "" : ` (${fixed(row.percent)}%)`}`,
  }));
  return figure({
    id: "leading-causes", title: `Leading causes of death, ${bandName(band).toLowerCase()}`, subtitle: subtitleOf(view, "area period sex group"), marks: marking(rows),
    controls: !IS_BRIEF && chooser("ages", "Age", bands.map((each) => [each, bandName(each)]), band),
    graphic: barChart({ bars, unit: "Deaths" }),
    data: { rows, columns: [
      textColumn("Cause of death", (row) => row.cause), numberColumn("Rank", (row) => row.rank, { write: whole }), deathsColumn({}),
      numberColumn("Percent of deaths", (row) => row.percent),
    ] },
    notes: [`${rows.some((row) => row.percent != null) ? "In brackets is the share of all deaths at these ages. " : ""}Causes with very few deaths are not shown.`, rateNotes(rows)],
  });
}
