// The address holds what the reader chose. The view is that, with the rest filled in sensibly.

const KEYS = ["page", "place", "year", "from", "sex", "group", "type", "set", "measure", "show", "style", "ages", "sort"];

function chosen() {
  const address = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(KEYS.filter((key) => address.get(key)).map((key) => [key, address.get(key)]));
}

function addressOf(changes, choices = chosen()) {
  const all = { ...choices, ...changes };
  const pairs = KEYS.filter((key) => all[key]).map((key) => `${key}=${encodeURIComponent(all[key]).replaceAll("%3A", ":")}`);
  return `#${pairs.join("&")}`;
}

const go = (changes) => { location.hash = addressOf(changes); };
const link = (changes, ...text) => el("a", { href: addressOf(changes) }, text);

/** A place's own page. The years, sex and group go along; the method and the map start afresh. */
const toPlace = (area) => ({ place: area.id, page: null, type: null, set: null, measure: null, show: null, sort: null });

const HOME = areas.find((area) => area.is_named)
  ?? ["nation", "state"].map((type) => areas.filter((area) => area.type === type && area.series.length)).find((some) => some.length === 1)?.[0]
  ?? (SETS[0]?.members.length > 1 ? SETS[0].parent : null)
  ?? areas.find((area) => area.series.length) ?? areas[0];

/** The choice if it is among the values. If not, the first of them, and a notice that says so. */
function settle(view, choice, values, explain) {
  if (values.includes(choice)) return choice;
  if (choice && values.length) view.notices.push(explain(values[0]));
  return values[0];
}

function groupNotice(view, group, shown) {
  const has = (area) => area.series.some((series) => series.group === group);
  const other = [view.area.parent, nation, ...areas].find((area) => area && has(area));
  return [
    `There are no figures for the ${groupName(group)} population of ${inProse(view.area.name)}, so this shows ${shown === "all" ? "everyone" : groupName(shown)}. `,
    other && link({ ...toPlace(other), year: null, from: null }, `See ${inProse(other.name)}, which has them`), other && ".",
  ];
}

async function viewOf(choices) {
  const view = { choices, notices: [], page: PAGES.has(choices.page) ? choices.page : "place" };
  const area = view.area = areaById.get(choices.place) ?? HOME;
  if (choices.place && area.id !== choices.place) view.notices.push("The place in this link is not in this report.");
  const isMap = view.page === "map";
  view.set = (isMap && SETS.find((set) => set.id === choices.set)) || usualSet(area);

  // A place with no counts of its own, such as the state of a build of counties, goes by its parts.
  const scope = isMap || !(area.tables.length || area.series.length) ? [area, ...view.set?.members ?? []] : [area];
  const published = scope.flatMap((each) => each.series);
  const planned = [...published, ...scope.flatMap((each) => each.tables)];
  view.groups = inOrderOf(GROUPS, planned.map((each) => each.group));
  view.group = settle(view, choices.group, view.groups, (shown) => groupNotice(view, choices.group, shown)) ?? "all";
  view.sexes = inOrderOf(SEXES, planned.filter((each) => each.group === view.group).map((each) => each.sex));
  view.sex = settle(view, choices.sex, view.sexes, () => "There are no figures here for the sex that was chosen.") ?? "total";

  const periodsOf = (some) => latestFirst(some.filter((each) => each.sex === view.sex && each.group === view.group).map((each) => each.period));
  const own = builtTables(view);
  const mapped = isMap ? periodsOf(view.set?.members.flatMap((each) => each.series) ?? []) : [];
  const suitable = own.map((table) => table.period).filter((period) => !mapped.length || mapped.includes(period));
  view.periods = periodsOf(planned);
  view.period = settle(view, choices.year, unique([...suitable, ...mapped, ...periodsOf(published), ...view.periods]),
    (shown) => `There is no full figure here for ${periodName(choices.year)}, so this shows ${periodName(shown)}.`);

  const inView = isMap ? setTables(view) : own.filter((table) => table.period === view.period);
  view.types = inOrderOf(METHODS, inView.map((table) => table.type));
  await load(changesPart(view.period));
  const earlierBy = remembered((type) =>
    latestFirst(inView.filter((table) => table.type === type).flatMap(changesTo).map((row) => row.from_period)));
  // The year to compare with may have tables of another type only.
  const types = unique(present(isMap && setType(view), inView.map((table) => table.type)));
  view.usualType = types.find((type) => earlierBy(type).includes(choices.from)) ?? types[0];
  view.isTypeForFrom = view.usualType !== types[0];
  view.type = settle(view, choices.type, present(view.usualType, view.types),
    (shown) => `The method that was chosen gives no figure here, so this shows ${figuresOf(shown)}.`);
  view.table = tableAt(view);

  const holders = present(area, area.parent, areaById.get(comparisonOf(view.table)?.parent_id));
  await load(view.page === "about" && "build",
    holders.map((each) => [familyPart(each), detailPart(each, view.period)]));

  view.earlier = choices.type === view.type ? earlierBy(view.type) : latestFirst(types.flatMap(earlierBy));
  view.from = settle(view, choices.from, earlierBy(view.type),
    (shown) => `${periodName(view.period)} cannot be set against ${periodName(choices.from)} here, so it is compared with ${periodName(shown)}.`);
  return view;
}

/** The view as a map of its set has it: one type of table for every place. */
function setView(view, set = view.set) {
  const type = setType({ ...view, set });
  return { ...view, set, type, table: tableAt(view, { type }) };
}
