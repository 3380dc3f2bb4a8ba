// Life expectancy by sex and by population group, and the gaps between them.

const WHITE = "the non-Hispanic White population";
const groupsOf = (view) => inOrderOf(GROUPS, view.area.tables.filter((table) => table.is_built && table.type === view.type).map((table) => table.group));
const groupStyle = (view, group) => seriesStyle(inOrderOf(GROUPS, [...GROUPS.keys(), ...groupsOf(view)]).indexOf(group));

/** The rows that `read(period)` finds in periods as long as the view's. */
const overTime = (view, read, value) => present(likePeriods(view.period).map((period) => {
  const row = read(period);
  return row && { ...row, period, value: row[value] };
}));

/** Lines that are drawn together come from tables of one type as they are, never regrouped. */
const expectancies = (view, keys) => overTime(view, (period) => {
  const table = tableAt(view, { ...keys, period });
  return table && { ...expectancyOf(table), break_reason: table.break_reason };
}, "ex");

function sexFigures(view) {
  const gap = sexGapOf(view);
  if (!view.area.tables.some((table) => table.sex !== "total" && table.group === view.group)) {
    return absent("trend-sex", "Females and males", "Deaths and population were not supplied by sex for this place.");
  }
  const [female, male] = ["female", "male"].map((sex) => tableAt(view, { sex }));
  const cautions = cautionNotes([female, male], (table) => `${table.sex}s`);
  const finding = gap ? [`In ${periodName(view.period)}${gap.marks.includes("p") ? ", on provisional counts" : ""}, life expectancy at birth${whoOf({ ...view, sex: "total" })} was `, strong(`${fixed(expectancyOf(female).ex)} years for females`), " and ",
    strong(`${fixed(expectancyOf(male).ex)} for males`), `, a gap of ${yearsText(gap.gap)}`,
    gap.incomparable_reason ? `. They cannot be fairly compared, because ${gap.incomparable_reason}.` : gap.is_significant ? "." : " that could be chance."]
    : `There is no figure for ${male ? "females" : "males"} in ${periodName(view.period)}. ${whyNoFigure({ ...view, sex: male ? "female" : "male" })}`;
  return [
    el("div.finding.wide", {}, el("p", {}, finding), gap && cautions.map((text) => el("p.note.caution", {}, text))),
    trendFigure({
      id: "trend-sex", title: "Life expectancy at birth, by sex", subtitle: subtitleOf(view, "area group type"), unit: "Years",
      series: [...SEXES].map(([sex, name], index) => ({ name, ...seriesStyle(index), rows: expectancies(view, { sex }) })),
    }),
    likePeriods(view.period).length > 1 && trendFigure({
      id: "trend-sex-gap", title: "Female minus male life expectancy at birth", subtitle: subtitleOf(view, "area group type"), unit: "Years", axis: { fromZero: true },
      series: [{ name: "Gap", colour: BLUE, isMain: true, rows: overTime(view, (period) => sexGapOf(view, { period }), "gap") }],
    }),
    causeFigures("sex-causes", "Female minus male", subtitleOf(view, "area period group type"), causesBehind(female, "sex"), cautions),
  ];
}

/** Any two groups differ by the difference of their gaps to the non-Hispanic White population. */
function groupDifferences(view, groups) {
  const rows = present(groups.filter((group) => group !== "all").map((group) => {
    const table = tableAt(view, { group });
    const row = group === "nh_white" && table ? { gap: 0, marks: table.marks } : gapOf(table, "group");
    return row && { ...row, group, caution: table.caution };
  }));
  const marks = marking(rows);
  const against = (other) => numberColumn(groupName(other.group), (row) => (row === other ? null : row.gap - other.gap),
    { write: signed, after: (row) => (row === other ? "" : (dagger(row) || dagger(other)) + marks.at(row, other)) });
  return rows.length > 1 && figure({
    id: "group-differences", layout: "wide", title: "Differences between groups", subtitle: subtitleOf(view, "area period sex type"), marks,
    data: { rows, columns: [textColumn("Group", (row) => groupName(row.group)), ...rows.map(against)] },
    notes: ["Years of life expectancy at birth: the row's group minus the column's. These differences are not tested for chance.", comparabilityNote(rows), cautionNotes(rows, (row) => groupName(row.group))],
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
  const legend = [...groupBy(rows, changeVerdict)].map(([verdict, [row]]) => ({ label: verdict, paint: paint(row) }));
  return rows.length > 0 && figure({
    id: "change-group", layout: "wide", title: `Change by group and sex, ${periodName(view.from)} to ${periodName(view.period)}`, subtitle: subtitleOf(view, "area type"), marks,
    graphic: barChart({ bars, unit: "Years of life expectancy at birth", legend }),
    data: { rows, columns: [textColumn("Population", (row) => row.name), numberColumn("Change", (row) => row.change, { write: twoDigits }), marginColumn(), textColumn("Verdict", changeVerdict)] },
    notes: [comparabilityNote(rows), cautionNotes(rows, (row) => row.name)],
  });
}

function groupFigures(given) {
  // Groups within a state or county have fewer types of table than everyone together.
  const type = given.choices.type ? given.type : d3.greatest(given.types, (each) => groupsOf({ ...given, type: each }).length + (each === given.type) / 2);
  const view = { ...given, type };
  const groups = groupsOf(view);
  if (!groups.some((group) => group !== "all")) {
    const other = [view.area.parent, nation].find((area) => area !== view.area && area?.series.some((series) => series.group !== "all"));
    const withheld = view.area.tables.find((table) => table.group !== "all" && table.type === type && table.reason);
    const elsewhere = view.area.series.some((series) => series.group !== "all" && series.type);
    return absent("trend-group", "Race and Hispanic origin",
      elsewhere ? "The method that was chosen has no figures by group. "
        : withheld ? `Figures by group are withheld. ${plainReason(withheld.reason)} ` : "Deaths and population were not supplied by group for this place. ",
      other && link({ place: other.id, type: null }, `See the groups of ${inProse(other.name)}`));
  }
  const series = (rows) => groups.map((group) => ({ name: groupName(group), ...groupStyle(view, group), rows: rows(group) }));
  const subtitle = subtitleOf(view, "area sex type");
  const gapCauses = (group) => causeFigures(`group-causes-${groups.indexOf(group)}`, `${groupName(group)} minus ${WHITE}`,
    subtitleOf(view, "area period sex type"), causesBehind(tableAt(view, { group }), "group"),
    cautionNotes([group, "nh_white"].map((each) => tableAt(view, { group: each })), (table) => groupName(table.group)));
  return [
    trendFigure({ id: "trend-group", title: "Life expectancy at birth, by population group", subtitle, unit: "Years", series: series((group) => expectancies(view, { group })) }),
    trendFigure({
      id: "trend-group-gap", title: `Each group minus ${WHITE}`, subtitle, unit: "Years", write: signed, axis: { fromZero: true },
      series: series((group) => overTime(view, (period) => gapOf(tableAt(view, { group, period }), "group"), "gap")),
    }),
    groupDifferences(view, groups),
    changeByGroup(view, groups),
    (view.group === "all" ? groups : [view.group]).map(gapCauses),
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
    id: "by-age", layout: "wide", title: "Years still to live at each age", subtitle: subtitleOf(view, "area period type"), marks,
    data: { rows, columns: [textColumn("Age", (row) => row.name + marks.at(row)), ...ages.map((age) => numberColumn(`${age}`, (row) => row.values.get(age)))] },
    notes: cautionNotes(rows, (row) => row.name),
  });
}

function gapsPage(view) {
  if (!view.table) return [el("div.lead", {}, withoutFigure(view), leadCautions(view))];
  return [
    section("by-sex", "Females and males", sexFigures(view)),
    section("by-group", "Population groups", groupFigures(view)),
    section("at-each-age", "At each age", expectancyByAge(view)),
    methodChoice(view),
  ];
}
