// The headline figures of the chosen area, and the key to their marks.

function card(label, row, value, detail) {
  return el("div.card", {}, el("span", {}, label),
    el("span.value", {}, value, dagger(row), superscripts(marksIn([row]))), el("span.note", {}, row ? detail(row) : "No figure"));
}

function expectancyCard(view, table, age) {
  const row = expectancyOf(table, age);
  const rank = rankOf(table, rankedAmong(view)?.scope, age);
  return card(`Life expectancy ${atAge(age)}`, row, fixed(row?.ex), () => [
    `95% interval ${span(row.ex_lower, row.ex_upper)}`,
    rank && [el("br"), `Rank ${fixed(rank.rank, 0)} of ${fixed(rank.ranked_count, 0)}`],
  ]);
}

const verdict = (change) =>
  change.is_significant == null ? "Not comparable" : change.is_significant ? "Significant" : "Not significant";

function summary(view) {
  const table = tableAt(view);
  const heading = el("h2", {}, subtitleOf(view, "area period sex group")[0].slice(0, -1));
  if (!table) return [heading, empty(whyNoAges(view))];
  const [earlier] = earlierPeriods([table]);
  const [birth, change, gap] = [expectancyOf(table), changeOf(table, earlier), sexGapOf(view)];
  const key = marksIn([birth, change, gap]).map((letter) =>
    [el("b", {}, letter), ` ${sentence(MARKS.get(letter).join(": "))} `]);
  return [
    heading,
    el("div.cards", {},
      expectancyCard(view, table, 0),
      expectancyCard(view, table, 65),
      card(earlier ? `Change since ${earlier}` : "Change", change, signed(change?.change), () => ["Years at birth", el("br"), verdict(change)]),
      card("Female minus male", gap, fixed(gap?.gap), () => "Years at birth")),
    note(key, birth.expected_error > 0
      && `Nine times in ten, the official method would give a value at birth within ${fixed(birth.expected_error, 2)} years of this one.`),
    cautionsOf(
      [table, change && tableAt(view, { period: earlier }), ...(gap ? ["male", "female"] : []).map((sex) => tableAt(view, { sex }))],
      (each) => `${each.period}, ${SEXES.get(each.sex).toLowerCase()}`),
    comparabilityNote([change, gap]),
  ];
}
