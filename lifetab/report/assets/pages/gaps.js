// Life expectancy by sex and by population group, and the gaps between them.

import { changeOf, detailRows, expectancyOf, gapChangeOf, gapOf, GROUPS, nation, SEXES, sexGapOf, tableAt } from "core/data.js";
import { cautionNote, el, section, strong } from "core/dom.js";
import { inOrderOf, present, unique } from "core/lists.js";
import { whyNoAges, whyNoFigure } from "core/reasons.js";
import { link } from "core/view.js";
import {
  capitalised, cautionNotes, comparabilityNote, dagger, fixed, groupName, inProse, MARGIN, marking,
  MISSING, periodName, sentence, signed, subtitleOf, twoDigits, UNROUNDED, withinMargin, yearsText,
} from "core/words.js";
import { barChart, seriesStyle, signColour } from "figures/charts.js";
import { agesBehind, causesBehind, differenceFigures } from "figures/contributions.js";
import { absent, figure } from "figures/figure.js";
import { intervalColumn, numberColumn, textColumn } from "figures/grid.js";
import { bothCautions, changeVerdict, marginColumn } from "figures/measures.js";
import { likePeriods, MAIN_LINE, overTime, trendFigure, trendOf } from "figures/trends.js";
import { figureSentence, gapChangeSentence, gapMovement, leadCautions, whoOf, withoutFigure } from "pages/sentences.js";

const WHITE = "the non-Hispanic White population";
const groupsOf = (view) => inOrderOf(GROUPS, view.area.tables.filter((table) => table.is_built).map((table) => table.group));
const groupStyle = (view, group) => seriesStyle(inOrderOf(GROUPS, [...GROUPS.keys(), ...groupsOf(view)]).indexOf(group));

/** The ages and causes behind the gap of a table to the other sex or to the White population. Each of the many groups gets one list of causes. */
function gapParts(id, title, subtitle, table, comparison, notes) {
  const lists = causesBehind(table, comparison).slice(0, comparison === "group" ? 1 : undefined);
  return differenceFigures({ id, title, subtitle, ages: agesBehind(table, comparison), lists, notes });
}

const withInterval = (row) => row && { ...row, ...(row.margin != null && { low: row.gap - row.margin, high: row.gap + row.margin }) };

function sexFigures(view) {
  const gap = sexGapOf(view);
  if (!view.area.tables.some((table) => table.sex !== "total" && table.group === view.group)) {
    return absent("trend-sex", "Females and males", "Deaths and population were not supplied by sex for this place.");
  }
  const [female, male] = ["female", "male"].map((sex) => tableAt(view, { sex }));
  const cautions = cautionNotes([female, male], (table) => `${table.sex}s`);
  const finding = gap ? [`In ${periodName(view.period)}${gap.marks.includes("p") ? ", on provisional counts" : ""}, life expectancy at birth${whoOf({ ...view, sex: "total" })} was `, strong(`${fixed(expectancyOf(female).ex)} years for females`), " and ",
    strong(`${fixed(expectancyOf(male).ex)} for males`), `, a gap of ${yearsText(gap.gap)}`,
    gap.incomparable_reason ? `. They cannot be fairly compared, because ${gap.incomparable_reason}.` : gap.is_significant ? "." : ` that ${withinMargin(gap)}.`, " ", gapChangeSentence(view, female, "sex")]
    : `There is no figure for ${male ? "females" : "males"} in ${periodName(view.period)}. ${whyNoFigure({ ...view, sex: male ? "female" : "male" })}`;
  return [
    el("div.finding.wide", {}, el("p", {}, finding), gap && cautions.map(cautionNote)),
    trendFigure({
      id: "trend-sex", title: "Life expectancy at birth, by sex", subtitle: subtitleOf(view, "area group"), unit: "Years",
      series: [...SEXES].map(([sex, name], index) => ({ name, ...seriesStyle(index), rows: trendOf({ ...view, sex }) })),
    }),
    likePeriods(view.period).length > 1 && trendFigure({
      id: "trend-sex-gap", title: "Female minus male life expectancy at birth", subtitle: subtitleOf(view, "area group"), unit: "Years", axis: { fromZero: true },
      series: [{ name: "Gap", ...MAIN_LINE, rows: overTime(view, (period) => withInterval(sexGapOf(view, { period })), "gap") }],
    }),
    gapParts("sex", "Female minus male", subtitleOf(view, "area period group"), female, "sex", cautions),
  ];
}

function groupGaps(view, groups) {
  const rows = present(groups.map((group) => {
    const table = tableAt(view, { group });
    const row = withInterval(gapOf(table, "group"));
    return row && { ...row, group, ex: expectancyOf(table).ex, caution: table.caution, moved: gapChangeOf(table, "group", view.from) };
  }));
  if (!rows.length) return null;
  const white = tableAt(view, { group: "nh_white" });
  const marks = marking(rows);
  const hasChanges = rows.some((row) => row.moved);
  return figure({
    id: "group-gaps", layout: "wide", title: `The gap to ${WHITE}${white ? ` (${fixed(expectancyOf(white).ex)} years)` : ""}`, subtitle: subtitleOf(view, "area period sex"), marks,
    data: { rows, columns: present(
      textColumn("Group", (row) => groupName(row.group)), numberColumn("Years", (row) => row.ex),
      numberColumn("Gap", (row) => row.gap, { write: signed, after: (row) => dagger(row) + marks.at(row) }), intervalColumn({ write: signed }),
      hasChanges && [
        numberColumn(`Gap in ${periodName(view.from)}`, (row) => row.moved?.from_gap, { write: signed, isMinor: true }),
        textColumn("Since then", (row) => (row.moved ? capitalised(gapMovement(row.moved)) : MISSING))]) },
    notes: [`The interval is the gap's margin of error, ${MARGIN}. ${UNROUNDED}`, comparabilityNote(rows), cautionNotes(rows, (row) => groupName(row.group))],
  });
}

function groupDifferences(view, groups) {
  const rows = present(groups.filter((group) => group !== "all").map((group) => tableAt(view, { group })));
  const marks = marking(rows);
  const between = (table, other) => detailRows("group_differences", table).find((row) => row.other_group === other.group);
  const against = (other) => numberColumn(groupName(other.group), (table) => between(table, other)?.gap, {
    write: signed, after: (table) => (table === other ? "" : dagger(between(table, other)) + (between(table, other).is_significant === false ? "*" : "") + marks.at(table, other)),
  });
  return rows.length > 2 && figure({
    id: "group-differences", layout: "wide", title: "Differences between groups", subtitle: subtitleOf(view, "area period sex"), marks,
    data: { rows, columns: [textColumn("Group", (table) => groupName(table.group)), ...rows.map(against)] },
    notes: [`Years of life expectancy at birth: the row's group minus the column's. * Within the margin of error, ${MARGIN}.`,
      comparabilityNote(rows.flatMap((table) => detailRows("group_differences", table))), cautionNotes(rows, (table) => groupName(table.group))],
  });
}

function changeByGroup(view, groups) {
  const rows = present(groups.map((group) => [...SEXES].map(([sex, name]) => {
    const table = tableAt(view, { group, sex });
    const row = changeOf(table, view.from);
    return row && { ...row, name: `${groupName(group)}, ${name.toLowerCase()}`, caution: bothCautions(table, row) };
  })));
  const marks = marking(rows);
  const paint = (row) => (row.is_significant ? signColour(row.change) : "#b9bec4");
  const bars = rows.map((row) => ({ name: row.name, value: row.change, text: signed(row.change) + dagger(row) + marks.at(row), colour: paint(row) }));
  const legend = [...d3.group(rows, changeVerdict)].map(([verdict, [row]]) => ({ label: verdict, paint: paint(row) }));
  return rows.length > 2 && figure({
    id: "change-group", layout: "wide", title: `Change by group and sex, ${periodName(view.from)} to ${periodName(view.period)}`, subtitle: subtitleOf(view, "area"), marks,
    graphic: barChart({ bars, unit: "Years of life expectancy at birth", legend }),
    data: { rows, columns: [textColumn("Population", (row) => row.name), numberColumn("Change", (row) => row.change, { write: twoDigits }), marginColumn(), textColumn("Verdict", changeVerdict)] },
    notes: [comparabilityNote(rows), cautionNotes(rows, (row) => row.name)],
  });
}

function groupFigures(view) {
  const groups = groupsOf(view);
  if (!groups.some((group) => group !== "all")) {
    const other = [view.area.parent, nation].find((area) => area !== view.area && area?.series.some((series) => series.group !== "all"));
    const withheld = view.area.tables.find((table) => table.group !== "all" && table.reason);
    return absent("trend-group", "Race and Hispanic origin",
      withheld ? `No group has a figure. ${sentence(withheld.reason)} ` : "Deaths and population were not supplied by group for this place. ",
      other && link({ place: other.id }, `See the groups of ${inProse(other.name)}`));
  }
  const series = (rows) => groups.map((group) => ({ name: groupName(group), ...groupStyle(view, group), rows: rows(group) }));
  const subtitle = subtitleOf(view, "area sex");
  const parts = (group) => gapParts(`group-${groups.indexOf(group)}`, `${groupName(group)} minus ${WHITE}`,
    subtitleOf(view, "area period sex"), tableAt(view, { group }), "group",
    cautionNotes([group, "nh_white"].map((each) => tableAt(view, { group: each })), (table) => groupName(table.group)));
  return [
    groupGaps(view, groups),
    trendFigure({ id: "trend-group", title: "Life expectancy at birth, by population group", subtitle, unit: "Years", series: series((group) => trendOf({ ...view, group })) }),
    trendFigure({
      id: "trend-group-gap", title: `Each group minus ${WHITE}`, subtitle, unit: "Years", write: signed, axis: { fromZero: true },
      series: series((group) => overTime(view, (period) => withInterval(gapOf(tableAt(view, { group, period }), "group")), "gap")),
    }),
    groupDifferences(view, groups),
    changeByGroup(view, groups),
    (view.group === "all" ? groups : [view.group]).map(parts),
  ];
}

function expectancyByAge(view) {
  const rows = groupsOf(view).flatMap((group) => [...SEXES].map(([sex, name]) => {
    const table = tableAt(view, { group, sex });
    const values = new Map(detailRows("ages", table).map((row) => [row.age, row.ex]));
    return { name: group === "all" ? name : `${groupName(group)}, ${name.toLowerCase()}`, marks: table?.marks, caution: table?.caution, values };
  })).filter((row) => row.values.size);
  if (!rows.length) return absent("by-age", "Years still to live at each age", whyNoAges(view));
  const marks = marking(rows);
  const ages = d3.sort(unique(rows.flatMap((row) => [...row.values.keys()]))).filter((age) => age === 1 || age % 5 === 0);
  return figure({
    id: "by-age", layout: "wide", title: "Years still to live at each age", subtitle: subtitleOf(view, "area period"), marks,
    data: { rows, columns: [textColumn("Age", (row) => row.name + marks.at(row)), ...ages.map((age) => numberColumn(`${age}`, (row) => row.values.get(age)))] },
    notes: cautionNotes(rows, (row) => row.name),
  });
}

export function gapsPage(view) {
  if (!view.table) return [el("div.lead", {}, withoutFigure(view), leadCautions(view))];
  return [
    el("p.selected", { id: "selected" }, figureSentence(view)),
    section("by-sex", "Females and males", sexFigures(view)),
    section("by-group", "Population groups", groupFigures(view)),
    section("at-each-age", "At each age", expectancyByAge(view)),
  ];
}
