// How numbers, ages and marks are written.

const MISSING = "–";
const NEEDS_AREAS = "Needs deaths and population by state, county or custom area.";
const NEEDS_SEXES = "Needs a table for males and one for females: deaths and population by sex, in numbers large enough to publish.";
const numberFormats = [0, 1, 2, 3, 4, 5, 6].map((digits) =>
  new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits }));

/** Values arrive cut off past the digits shown, so one that ends in 5 lay above the half. */
function fixed(value, digits = 1) {
  if (value == null) return MISSING;
  const text = numberFormats[digits].format(Math.abs(value) + 1e-9);
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

function signed(value, digits = 1) {
  const text = fixed(value, digits);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

const span = (low, high, digits = 1) => (low == null ? MISSING : `${fixed(low, digits)}–${fixed(high, digits)}`);
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const sentence = (text) => capitalised(text).replace(/\.?$/, ".");
const fromCode = (code) => capitalised(code.replaceAll("_", " "));
const groupName = (group) => GROUPS.get(group) ?? group;
const shortGroupName = (group) =>
  groupName(group).replace("Non-Hispanic", "NH").replace("American Indian and Alaska Native", "AIAN").replace(" and Pacific Islander", "/PI");
const atAge = (age) => (age === 0 ? "at birth" : `at age ${age}`);

/** Completed ages: 0, 1–4, 85+. */
function ageName({ age, age_width: width }) {
  if (width == null) return `${age}+`;
  return width === 1 ? `${age}` : `${age}–${age + width - 1}`;
}

/** The letters of MARKS that occur in any of the rows, or in all of them. */
function marksIn(rows, quantifier = "some") {
  const present = rows.filter(Boolean);
  return [...MARKS.keys()].filter((letter) => present.length && present[quantifier]((row) => row.marks.includes(letter)));
}

const markNames = (letters) => letters.map((letter) => MARKS.get(letter)[0]).join(", ");

const superscripts = (letters) => letters.map((letter) => el("abbr.mark", { title: markNames([letter]) }, letter));

/**
 * Marks a figure's rows: what all of them share is said in words in its subtitle, and the rest by
 * a letter at each value, which the subtitle explains.
 */
function marking(rows) {
  const shared = marksIn(rows, "every");
  const partial = marksIn(rows).filter((letter) => !shared.includes(letter));
  const letters = (...some) => marksIn(some).filter((letter) => partial.includes(letter));
  const words = [markNames(shared), partial.map((letter) => `${letter} = ${markNames([letter])}`).join(", ")];
  return {
    caption: el("em", {}, words.map((text, index) => text && ` ${index ? `${text}.` : sentence(text)}`)),
    at: (...some) => superscripts(letters(...some)),
    /** For a chart's labels, which are written in plotly's markup. */
    inChart: (...some) => (letters(...some).length ? `<sup>${letters(...some).join("")}</sup>` : ""),
  };
}

/** A subtitle: the view's keys that the figure keeps fixed, then its marks. */
function subtitleOf(view, keys, marks) {
  const words = {
    area: view.area.name,
    peers: view.peers?.name,
    period: view.period,
    sex: SEXES.get(view.sex).toLowerCase(),
    group: view.group === "all" ? null : groupName(view.group),
  };
  const fixedKeys = keys.split(" ").map((key) => words[key]).filter(Boolean);
  return [`${[...fixedKeys, `${view.type} tables`].join(", ")}.`, marks?.caption];
}

/** Why the view has no table, or no rows by age; nothing if it has them. */
function whyNoAges(view) {
  const table = plannedTable(view);
  if (!table) {
    return `No ${view.type} table was planned for this selection. Choose another table type, or add `
      + "deaths and population by age for this area, year, sex and group to the input.";
  }
  if (!table.is_built) return `No table. ${sentence(table.reason)}`;
  if (!table.has_ages) {
    return `Left out to keep this file small. A report made with --area ${view.area.code} --year ${view.period} has it.`;
  }
  if (table.is_restricted) {
    return "Withheld under strict disclosure: some ages rest on very few deaths. Pooling years or areas may release it.";
  }
  return undefined;
}

/** A note on the differences among `rows` that may come from a change of method. */
function comparabilityNote(rows, lead = "† Not comparable") {
  const reasons = unique(rows.map((row) => row?.incomparable_reason).filter(Boolean));
  return reasons.length ? note(`${lead}: ${reasons.map((text) => text.replace(/\.$/, "")).join("; ")}.`) : null;
}

const dagger = (row) => (row?.incomparable_reason ? "†" : "");

/** Each caution of these tables once, after the tables that have it. */
function cautionsOf(some, name, most = 12) {
  const byText = groupBy(unique(some.filter((table) => table?.caution)), (table) => table.caution);
  const lines = [...byText].map(([text, own]) => {
    const names = own.length > 4 ? `${own.length} tables` : own.map(name).join("; ");
    return el("p.note.caution", {}, el("b", {}, `Caution (${names}): `), text);
  });
  return [lines.slice(0, most), lines.length > most && note("Choose an area marked c to read its caution.")];
}

const areaAndPeriod = (table) => `${areas[table.area].name}, ${table.period}`;
