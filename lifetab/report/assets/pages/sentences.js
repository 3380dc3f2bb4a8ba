// The plain sentences that open a place's page and its brief. Every verdict in them is the marts'.

function whoOf({ sex, group }) {
  const people = { total: "people", male: "males", female: "females" }[sex];
  if (group === "all") return sex === "total" ? "" : ` for ${people}`;
  return ` for ${groupName(group).replace(/^Non-/, "non-")} ${people}`;
}

const toned = (text, sign) => el(`strong.${sign < 0 ? "lower" : sign > 0 ? "higher" : ""}`, {}, text);

function figureSentence(view) {
  const row = expectancyOf(view.table);
  return [
    `Life expectancy at birth${whoOf(view)} in ${inProse(localName(view.area))} was `, strong(`${fixed(row.ex)} years`),
    ` in ${periodName(view.period)}${row.marks.includes("p") ? ", on provisional counts" : ""}.`,
  ];
}

function certaintySentence(view) {
  const row = expectancyOf(view.table);
  const range = tenths(row.low) === tenths(row.high) ? "Chance moves it by less than 0.1 years"
    : `Allowing for chance, it probably lies between ${fixed(row.low)} and ${fixed(row.high)} (the 95% interval)`;
  return `That is how long a newborn would live, on average, if the death rates of ${yearsIn(view.period) > 1 ? "those years" : "that year"} never changed. ${range}.`;
}

/** Whether the parent's own page leads with a figure by another method than the one compared. */
function isParentMatched(view) {
  const row = comparisonOf(view.table);
  const area = areaById.get(row?.parent_id);
  return area && builtTables({ ...view, area }).find((table) => table.period === view.period).type !== row.parent_type;
}

function parentSentence(view) {
  const row = comparisonOf(view.table);
  if (!row) {
    const other = view.area.parent && expectancyOf(parentTable(view, view.area.parent));
    return other && `It compares with ${fixed(other.ex)} years in ${inProse(view.area.parent.name)}.`;
  }
  const parent = `${inProse(row.parent_name)} (${fixed(row.parent_ex)}${isParentMatched(view) ? " by a matching method" : ""})`;
  if (!row.verdict) return ["It ", strong("cannot be fairly compared"), ` with ${parent}, because ${row.incomparable_reason}.`];
  if (row.verdict === "no different") return ["It is ", strong("not clearly different"), ` from ${parent}: the gap of ${yearsText(row.difference)} could be chance.`];
  return ["It is ", toned(`${yearsText(row.difference)} ${row.verdict}`, row.difference), ` than in ${parent}. `,
    partsSentence(agesBehind(view.table, "area"), causesBehind(view.table, "area"), row.difference, "the gap")];
}

function rankSentence(view) {
  const set = peersOf(view.area);
  const among = set && (view.choices.type ? { ...view, set } : setView(view, set));
  const rank = set && rankOf(among.table, set.scope);
  if (!(rank?.ranked_count > 1)) return null;
  const plural = set.id === "states" && set.members.some((area) => area.code === "11" && tableAt(among, { area })) ? "states, counting D.C." : set.plural;
  const how = among.type === view.type ? "" : `, on ${figuresOf(among.type)}`;
  return ["It ranks ", strong(`${ordinal(rank.rank)} of ${whole(rank.ranked_count)}`), ` ${plural}${how}, where 1st is the longest-lived. `,
    rank.rank_lower === rank.rank_upper ? "Chance is unlikely to change that rank." : `Its true rank is probably between ${ordinal(rank.rank_lower)} and ${ordinal(rank.rank_upper)}.`];
}

function changeClause(view, from) {
  const row = changeOf(view.table, from);
  const then = `${periodName(from)} (${fixed(row.from_ex)})`;
  if (row.incomparable_reason) return ["It ", strong("cannot be fairly compared"), ` with ${then}, because ${row.incomparable_reason}. `];
  if (!row.is_significant) return ["There is ", strong("no clear change"), ` since ${then}: the difference of ${yearsText(row.change)} could be chance. `];
  return ["It ", toned(`${row.change < 0 ? "fell" : "rose"} by ${yearsText(row.change)}`, row.change), ` from ${then}. `,
    partsSentence(agesBehind(view.table, "period", from), causesBehind(view.table, "period", from), row.change, `the ${row.change < 0 ? "fall" : "rise"}`), " "];
}

/** The period to compare with; and unless the reader chose it, the baseline year if that is comparable. */
const quotedPeriods = (view) =>
  unique(present(view.from, !view.choices.from && changeOf(view.table, LABELS.baseline)?.is_significant != null && LABELS.baseline));

function changeSentence(view) {
  if (!view.from) {
    const single = yearsIn(view.period) > 1 && builtTables(view).find((table) => yearsIn(table.period) === 1 && likePeriods(table.period).length > 1);
    return [`There is no earlier ${yearsIn(view.period) > 1 ? "run of years" : "year"} to compare it with`,
      single && !IS_BRIEF && [", but you can ", link({ year: single.period, type: null }, "compare single years")], "."];
  }
  return quotedPeriods(view).map((from) => changeClause(view, from));
}

/** What a place with no life expectancy opens with. */
function withoutFigure(view) {
  const rate = view.period && deathRateOf(view);
  const isWithheld = withheldReason(view);
  const inside = setsInside(view.area).length > 0 && !view.area.tables.length && !view.area.series.length;
  const others = IS_BRIEF ? [] : nearestFigures(view);
  const name = inProse(localName(view.area));
  if (inside) return [el("p.headline", {}, `This report has figures for places in ${name}, but none for it as a whole.`), el("p", {}, "Choose one on the map, or search for it by name.")];
  return [
    el("p.headline", {}, `Life expectancy${whoOf(view)} in ${name} is ${isWithheld ? "withheld" : "not available"}${view.period ? ` for ${periodName(view.period)}` : ""}.`),
    el("p", { id: "why-none" }, whyNoFigure(view)),
    rate?.value != null && el("p", {}, "Its age-adjusted death rate was ", strong(`${fixed(rate.value)} per 100,000`),
      ` (95% interval ${span(rate.low, rate.high)})${rate.is_reliable ? "" : ", from too few deaths to be reliable"}.`),
    others.length > 0 && el("p", {}, "There is a figure for ", joined(others, " and for "), "."),
  ];
}

/** The cautions of every figure that the sentences quote. */
function leadCautions(view) {
  const comparison = comparisonOf(view.table);
  return cautionNotes([
    view.table && { name: periodName(view.period), caution: view.table.caution },
    comparison && { name: comparison.parent_name, caution: comparison.from_caution },
    quotedPeriods(view).map((from) => ({ name: periodName(from), caution: changeOf(view.table, from)?.from_caution })),
    { name: "early estimate", caution: nowcastOf(view)?.caution },
  ], (row) => row.name, Infinity).map((text) => el("p.note.caution", {}, text));
}

function leadOf(view) {
  const point = (id, words) => words && el("li", { id }, words);
  const nowcast = point("so-far", nowcastSentence(view));
  if (!view.table) return [withoutFigure(view), nowcast && el("ul.points", {}, nowcast), leadCautions(view)];
  return [
    el("p.headline", {}, figureSentence(view)),
    el("p", { id: "certainty" }, certaintySentence(view)),
    leadCautions(view),
    el("ul.points", {}, point("against-parent", parentSentence(view)), point("against-before", changeSentence(view)), point("rank", rankSentence(view)), nowcast),
  ];
}
