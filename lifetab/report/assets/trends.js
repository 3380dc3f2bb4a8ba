// Life expectancy over time, by sex and by population group, and the gaps between them.

const NEEDS_GROUPS = "Needs deaths and population by Hispanic origin and race, or by a population_group column, "
  + "for this area. Groups within a state or county have abridged tables only.";
const GROUP_KEY = "NH: non-Hispanic. AIAN: American Indian and Alaska Native. ";

const groupStyle = (view, group) => seriesStyle(inOrderOf(GROUPS, [...GROUPS.keys(), ...groupsOf(view)]).indexOf(group));

/** An axis of years, with the marks of each year's rows at its tick. */
function periodAxis(shown, ticked) {
  const every = Math.ceil(shown.length / (yearsIn(shown[0]) > 1 ? 4 : 8));
  const ticks = shown.filter((_, index) => (shown.length - 1 - index) % every === 0);
  return { tickvals: ticks.map(lastYear), ticktext: ticks.map(ticked), showgrid: false };
}

/** Each series has a `name`, a `style`, and `read(period)`, which gives a row or nothing. */
function trendFigure(view, { id, title, keys, unit, series, value, write = fixed, needs, y = {}, footnote }) {
  const lines = series
    .map((each) => ({ ...each, points: likePeriods(view).map((period) => ({ period, row: each.read(period) })) }))
    .filter((line) => line.points.some((point) => point.row));
  if (!lines.length) return figure({ id, title, subtitle: subtitleOf(view, keys) }, empty(needs));
  const points = lines.flatMap((line) => line.points).filter((point) => point.row);
  const marks = marking(points.map((point) => point.row));
  const shown = likePeriods(view).filter((period) => points.some((point) => point.period === period));
  // A mark that holds along a whole line goes at its name, and any other at its year.
  const along = (own) => marksIn(own.map(({ row }) => row), "every");
  const marksAt = (period) => lines.map(({ points: own }) =>
    ({ marks: marksIn([own.find((point) => point.period === period).row]).filter((letter) => !along(own).includes(letter)) }));
  const traces = lines.map(({ name, style, points: own, errors }) => ({
    ...style,
    name: literal(name) + marks.inChart({ marks: along(own) }),
    mode: "lines+markers",
    x: own.map(({ period }) => lastYear(period)),
    y: own.map(({ row }) => (row ? value(row) : null)),
    error_y: errors?.(own.map(({ row }) => row)),
    hovertext: own.map(({ period, row }) => (row ? `${period}: ${write(value(row))}${dagger(row)}${marks.inChart(row)}` : "")),
    hoverinfo: "text+name",
  }));
  const ticked = (period) => period + marks.inChart(...marksAt(period));
  return figure({ id, title, subtitle: subtitleOf(view, keys, marks) },
    chart(title, traces, { x: periodAxis(shown, ticked), y: { ...axisTitle(unit), ...y }, showlegend: series.length > 1 }),
    shown.length === 1 && note("A trend needs deaths and population for more years."),
    footnote,
    comparabilityNote(points.map((point) => point.row), "Some gaps are not comparable"));
}

/** Names the steps of a trend that a change of method could explain. */
function breaksNote(view, variants) {
  const steps = likePeriods(view).flatMap((period, index, all) => variants.map((variant) =>
    ({ ...changeOf(tableAt(view, { ...variant, period }), all[index - 1]), period })));
  const broken = steps.filter((step) => step.incomparable_reason);
  return comparabilityNote(broken, `Not comparable with the period before (${unique(broken.map((step) => step.period)).join(", ")})`);
}

function trendBySex(view) {
  return trendFigure(view, {
    id: "trend-sex", title: "Life expectancy at birth, by sex", keys: "area group", unit: "Years",
    value: (row) => row.ex,
    needs: whyNoAges(view),
    footnote: breaksNote(view, [...SEXES.keys()].map((sex) => ({ sex }))),
    series: [...SEXES].map(([sex, name], index) =>
      ({ name, style: seriesStyle(index), read: (period) => expectancyOf(tableAt(view, { sex, period })) })),
  });
}

function trendOfSexGap(view) {
  return trendFigure(view, {
    id: "trend-sex-gap", title: "Female minus male life expectancy at birth", keys: "area group", unit: "Years",
    value: (row) => row.gap,
    y: { rangemode: "tozero" },
    needs: NEEDS_SEXES,
    series: [{ name: "Gap", style: seriesStyle(0), read: (period) => sexGapOf(view, { period }) }],
  });
}

function groupSeries(view, groups, read) {
  return groups.map((group) => ({
    name: shortGroupName(group), style: groupStyle(view, group), read: (period) => read(tableAt(view, { group, period })),
  }));
}

function trendByGroup(view, groups) {
  return trendFigure(view, {
    id: "trend-group", title: "Life expectancy at birth, by population group", keys: "area sex", unit: "Years",
    value: (row) => row.ex,
    needs: NEEDS_GROUPS,
    footnote: [note(GROUP_KEY, groups.includes("nh_api") && "PI: Pacific Islander."), breaksNote(view, groups.map((group) => ({ group })))],
    series: groupSeries(view, groups, expectancyOf),
  });
}

function trendOfGroupGaps(view, groups) {
  return trendFigure(view, {
    id: "trend-group-gap", title: "Each group minus the non-Hispanic White population", keys: "area sex", unit: "Years at birth",
    value: (row) => row.gap,
    write: signed,
    y: { rangemode: "tozero" },
    needs: "Needs tables for the non-Hispanic White population and for another group.",
    series: groupSeries(view, groups, (table) => gapOf(table, "group")),
  });
}

/** Any two groups differ by the difference of their gaps to the non-Hispanic White population. */
function groupDifferences(view, groups) {
  const entries = groups.filter((group) => group !== "all").map((group) => {
    const table = tableAt(view, { group });
    return { group, row: group === "nh_white" && table ? { gap: 0, marks: table.marks } : gapOf(table, "group") };
  }).filter(({ row }) => row);
  if (entries.length < 2) return null;
  const title = "Differences between groups";
  const rows = entries.map(({ row }) => row);
  const marks = marking(rows);
  const against = (other) => ({
    label: shortGroupName(other.group),
    show: ({ row }) => (row === other.row ? "" : [signed(row.gap - other.row.gap), dagger(row) || dagger(other.row), marks.at(row, other.row)]),
  });
  return figure({ id: "group-differences", title, subtitle: subtitleOf(view, "area period sex", marks) },
    grid(title, [{ label: "Group", isText: true, show: ({ group }) => shortGroupName(group) }, ...entries.map(against)], entries),
    note("Years of life expectancy at birth: the row's group minus the column's."), comparabilityNote(rows));
}

function changeByGroup(view, groups, earlier, index) {
  const changeFor = (group, sex) => changeOf(tableAt(view, { group, sex }), earlier);
  const shown = groups.filter((group) => [...SEXES.keys()].some((sex) => changeFor(group, sex)));
  const rows = shown.flatMap((group) => [...SEXES.keys()].map((sex) => changeFor(group, sex)));
  const marks = marking(rows);
  const traces = [...SEXES].map(([sex, name], position) => {
    const own = shown.map((group) => changeFor(group, sex));
    return bars(shown.map((group) => literal(shortGroupName(group))), own.map((row) => row?.change),
      own.map((row) => (row ? signed(row.change) + dagger(row) + marks.inChart(row) : "")), SERIES_COLOURS[position], name);
  });
  const title = `Change by group and sex, ${earlier} to ${view.period}`;
  return figure({ id: index ? `change-group-${earlier}` : "change-group", title, subtitle: subtitleOf(view, "area", marks) },
    barChart(title, traces, "Years of life expectancy at birth", { showlegend: true }), comparabilityNote(rows));
}

function expectancyByAge(view) {
  const heading = { id: "by-age", title: "Life expectancy by age, group and sex", layout: "wide" };
  const lines = groupsOf(view).flatMap((group) => [...SEXES].map(([sex, name]) => {
    const table = tableAt(view, { group, sex });
    const label = group === "all" ? name : `${shortGroupName(group)}, ${name.toLowerCase()}`;
    return { label, table, values: new Map(rowsFor("ages", table).map((row) => [row.age, row.ex])) };
  })).filter((line) => line.values.size);
  if (!lines.length) return figure(heading, empty(whyNoAges(view)));
  const marks = marking(lines.map((line) => line.table));
  const ages = sortedBy(unique(lines.flatMap((line) => [...line.values.keys()])), Number)
    .filter((age) => age === 1 || age % 5 === 0);
  return figure({ ...heading, subtitle: subtitleOf(view, "area period", marks) },
    grid(heading.title, [
      { label: "Population", isText: true, show: ({ label, table }) => [label, marks.at(table)] },
      ...ages.map((age) => ({ over: "Years still to live at age", label: String(age), show: ({ values }) => fixed(values.get(age)) })),
    ], lines));
}

function trends(view) {
  const groups = groupsOf(view);
  const earlier = earlierPeriods(groups.map((group) => tableAt(view, { group })));
  const byGroup = groups.some((group) => group !== "all")
    ? [trendByGroup(view, groups), trendOfGroupGaps(view, groups),
      ...earlier.map((period, index) => changeByGroup(view, groups, period, index)), groupDifferences(view, groups)]
    : [figure({ id: "trend-group", title: "Trends and gaps by population group" }, empty(NEEDS_GROUPS))];
  return [trendBySex(view), trendOfSexGap(view), ...byGroup, expectancyByAge(view)];
}
