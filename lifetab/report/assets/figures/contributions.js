// The ages and causes of death behind a difference in life expectancy, in years.

import { detailRows } from "core/data.js";
import { present, unique } from "core/lists.js";
import { ageName, causeName, fixed, listed, marking, tenths, twoDigits } from "core/words.js";
import { barChart, signColour } from "figures/charts.js";
import { figure } from "figures/figure.js";
import { numberColumn, textColumn } from "figures/grid.js";
import { BLUE, ORANGE } from "figures/paint.js";

const NOT_COMPARABLE = "Not comparable: the two figures differ in how their people were counted, which may explain some of this.";
const SIDES = [{ label: "Lowers life expectancy", paint: ORANGE }, { label: "Raises it", paint: BLUE }];
const GENERAL_LISTS = ["rankable", "custom", "detailed"];

const ofPair = (rows, comparison, from) => rows.filter((row) => row.comparison === comparison && (!from || row.from_period === from));
export const agesBehind = (table, comparison, from) => ofPair(detailRows("age_contributions", table), comparison, from);

/** The rows of each list of causes, the general list first. Lists overlap, so they are never mixed. */
export function causesBehind(table, comparison, from) {
  const lists = d3.group(ofPair(detailRows("cause_contributions", table), comparison, from), (row) => row.cause_list);
  return unique([...GENERAL_LISTS, ...lists.keys()]).filter((list) => lists.has(list)).map((list) => lists.get(list));
}

function contributionFigure(heading, rows, kind, name, notes, more = []) {
  const bars = rows.map((row) => ({ name: name(row), value: row.contribution, text: twoDigits(row.contribution) }));
  return figure({
    ...heading, marks: marking(rows),
    graphic: barChart({ bars, unit: "Years of life expectancy at birth", legend: SIDES.every((side) => bars.some((bar) => signColour(bar.value) === side.paint)) ? SIDES : [] }),
    data: { rows, columns: [textColumn(kind, name), numberColumn("Years", (row) => row.contribution, { write: twoDigits }), ...more] },
    notes: [notes, !rows[0].is_comparable && NOT_COMPARABLE],
  });
}

/** A figure by age, and then one for each of the `lists` of causes. */
export function differenceFigures({ id, title, subtitle, ages, lists, notes, whyNoCauses }) {
  if (!ages.length) return [];
  const ageNotes = ["Each bar is the years that deaths at those ages add or take away. Together they make the whole difference.", !lists.length && whyNoCauses];
  return [contributionFigure({ id: `${id}-ages`, title: `${title}, by age`, subtitle }, ages, "Age", ageName, [ageNotes, notes]),
    ...causeFigures(`${id}-causes`, title, subtitle, lists, notes)];
}

/** A cause against all others is two bars, which say less than a line of a table does. */
function causeFigures(id, title, subtitle, all, notes) {
  const [singles, lists] = [true, false].map((isSingle) => all.filter((rows) => rows.filter((row) => !row.is_residual).length < 2 === isSingle));
  const named = singles.flat().filter((row) => !row.is_residual);
  const table = named.length > 0 && figure({
    id: lists.length ? `${id}-selected` : id, title: `${title}, from selected causes`, subtitle, marks: marking(named),
    data: { rows: named, columns: [textColumn("Cause of death", (row) => causeName(row.cause)), numberColumn("Years", (row) => row.contribution, { write: twoDigits })] },
    notes: ["The years that deaths from each add or take away. These causes may overlap, and others make up the rest.", notes, !named[0].is_comparable && NOT_COMPARABLE],
  });
  return present(lists.map((rows, index) => {
    const [{ cause_list: list }] = rows;
    const side = Math.sign(d3.sum(rows, (row) => row.contribution)) || 1;
    const ordered = d3.sort(rows, (row) => Math.sign(row.contribution) !== side, (row) => row.is_residual, (row) => -Math.abs(row.contribution));
    const isSplit = rows.filter((row) => row.is_residual).length > 1;
    const name = (row) => (row.is_residual && isSplit ? `Other causes that ${row.contribution < 0 ? "lower" : "raise"} it` : causeName(row.cause));
    const by = list === "detailed" ? "by detailed cause" : "by cause";
    return contributionFigure({ id: index ? `${id}-${index}` : id, title: `${title}, ${by}`, subtitle }, ordered, "Cause of death", name,
      [`Each bar is the years that deaths from that cause add or take away.${rows[0].is_partial ? " At ages where its count is small, a cause is among the others." : ""}`, notes],
      [numberColumn("Percent of the gains, or of the losses", (row) => row.percent)]);
  }), table);
}

/** "Ages 25–34 account for 1.2 years of it…": the largest parts that lie in the difference's direction. */
export function partsSentence(ages, [causes = []], difference, noun) {
  const largest = (rows, most) => d3.sort(rows.filter((row) => !row.is_residual && tenths(row.contribution) * difference > 0),
    (row) => -Math.abs(row.contribution)).slice(0, most);
  const exceeds = (rows, read) => Math.abs(d3.sum(rows, (row) => read(row.contribution))) > Math.abs(read(difference));
  const amounts = (rows, name) => listed(rows.map((row, index) => `${name(row)} (${fixed(Math.abs(row.contribution))}${index ? "" : " years"})`))
    + (exceeds(rows, tenths) && exceeds(rows, Number) ? ", partly offset by others" : "");
  const [byAge, byCause] = [largest(ages, 2), largest(causes, 3)];
  return present(
    byAge.length > 0 && `The largest ${byAge.length > 1 ? "parts" : "part"} of ${noun} ${byAge.length > 1 ? "come" : "comes"} from ${difference < 0 ? "higher" : "lower"} death rates at ages ${amounts(byAge, (row) => ageName(row).toLowerCase())}.`,
    byCause.length > 0 && `By cause: ${amounts(byCause, (row) => causeName(row.cause))}.`,
  ).join(" ");
}
