// Where a place's lives are lost, and what would save them. Every figure is the marts'.

import { areaById, detailPart, expectancyOf, familyPart, rowsOf, seriesRows, tableAt } from "core/data.js";
import { el, note, strong, toned } from "core/dom.js";
import { present, sortedBy } from "core/lists.js";
import { toPlace } from "core/view.js";
import { cautionNotes, causeName, fixed, inProse, listed, localName, marking, span, subtitleOf, twoDigits, whole } from "core/words.js";
import { barChart, signColour } from "figures/charts.js";
import { chooser, figure } from "figures/figure.js";
import { intervalColumn, numberColumn, textColumn } from "figures/grid.js";

const ARITHMETIC = "This is arithmetic, not a forecast: it leaves all other death rates as they are, and says nothing of what a program could achieve.";
const MOST_ROWS = 10;
const detail = (view, name, area = view.area) => seriesRows(detailPart(area, view.period), name, { ...view, area });
const isTotal = (row) => row.age_band === "all" && row.cause === "all";
const lives = (value) => (Math.abs(value) < 10 ? fixed : whole)(value);
const gainColumns = [
  numberColumn("Fewer deaths a year", (row) => row.deaths, { write: lives }), intervalColumn({ write: lives, isMinor: true }),
  numberColumn("Years gained", (row) => row.years, { write: (value) => fixed(value, 2) }),
];

function causesSentence(view) {
  if (!detail(view, "avoidable").some((row) => row.cause !== "all")) return null;
  const high = sortedBy(detail(view, "standings").filter((row) => row.is_unusually_high), (row) => row.ratio, -1);
  const unsure = detail(view, "standings").filter((row) => row.ratio && row.is_unusually_high == null).map((row) => row.cause);
  return el("li", { id: "unusual" }, high.length
    ? ["For its overall level of deaths, it has ", toned("unusually many", -1), " from ", listed(high.map((row) => `${row.cause} (${fixed(row.ratio)} times the number expected)`)), "."]
    : ["For its overall level of deaths, ", strong(`no cause is ${unsure.length ? "reliably found" : "unusually"} high`), "."],
  " That is against the larger area's rates at each age, allowing for the number of causes tested.",
  unsure.length > 0 && ` Deaths from ${listed(unsure)} look high, but their counts are in doubt.`);
}

function peersSentence(view) {
  const row = detail(view, "standings").find((each) => each.cause === "all");
  if (!row) {
    return view.area.type === "county" && !rowsOf(familyPart(view.area), "peers", view.area.index).length
      && el("li", { id: "against-peers" }, "There are no similar counties to compare it with. CDC's Social Vulnerability Index for counties, or another file of attributes, would give them.");
  }
  return el("li", { id: "against-peers" }, "Its life expectancy is ",
    row.peer_verdict === "no different" ? [strong("not clearly different"), " from"] : [toned(row.peer_verdict, row.peer_verdict === "lower" ? -1 : 1), " than"],
    ` the average of the places most like it (${fixed(row.peer_value)} years).`);
}

function benchmarkSentence(view, row) {
  const rates = row.benchmark === "parent" ? `the death rates of ${inProse(view.area.parent.name)}` : "the rates of the longest-lived fifth of those places";
  const [isClear, isOpposed] = [row.low > 0 || row.high < 0, row.years * row.deaths < 0];
  return el("li", { id: `at-${row.benchmark}` }, `At ${rates}, `,
    strong(`${lives(Math.abs(row.deaths))} ${row.deaths < 0 ? "more" : "fewer"} people would die each year`),
    ` (95% interval ${span(...d3.sort([row.low, row.high].map((end) => end * Math.sign(row.deaths))), lives)}${isClear ? "" : ", so there may be no difference"})`,
    Math.abs(row.years) >= 0.05 && [`, ${isOpposed ? "but" : "and"} life expectancy would be ${fixed(Math.abs(row.years))} years ${row.years < 0 ? "lower" : "higher"}`,
      isOpposed && ", as it gives more weight to deaths of the young"], ".");
}

function savedFigures(view, all) {
  const options = [["parent", view.area.parent?.name], ["best_peers", "Its best peers"]].filter(([id]) => all.some((row) => row.benchmark === id));
  const [benchmark, name] = options.find(([id]) => id === view.choices.against) ?? options[0] ?? [];
  const own = all.filter((row) => row.benchmark === benchmark && !isTotal(row));
  const start = ({ age_band: band }) => (band === "<1" ? 0 : parseInt(band, 10) || 200);
  const ageName = ({ age_band: band }) => ({ "<1": "Under 1", "other ages": "Ages with few deaths" }[band] ?? band.replace("-", "–"));
  const splits = [
    ["age", "Age", sortedBy(own.filter((row) => row.cause === "all"), start), ageName],
    ["cause", "Cause of death", sortedBy(own.filter((row) => row.cause !== "all"), (row) => Math.abs(row.deaths), -1).slice(0, MOST_ROWS), (row) => causeName(row.cause)],
  ];
  return splits.filter(([, , rows]) => rows.length > 2).map(([by, heading, rows, label], index) => figure({
    id: `saved-by-${by}`, title: `Lives that would be saved at the rates of ${benchmark === "parent" ? inProse(name) : "its best peers"}, by ${by}`,
    subtitle: subtitleOf(view, "area period sex group"), marks: marking(rows), controls: !index && chooser("against", "At the rates of", options, benchmark),
    graphic: barChart({ unit: "Fewer deaths a year", bars: rows.map((row) => ({ name: label(row), value: row.deaths, text: lives(row.deaths), colour: signColour(-row.deaths) })) }),
    data: { rows, columns: [textColumn(heading, label), ...gainColumns.slice(0, 2)] },
    notes: [by === "cause" && rows.length === MOST_ROWS && "These are the largest parts.", rows.some((row) => row.deaths < 0) && "A negative number is where this place already does better.", by === "cause" && cautionNotes(rows, label)],
  }));
}

function peerTable(view) {
  const rows = rowsOf(familyPart(view.area), "peers", view.area.index).map((peer) => {
    const area = areaById.get(`${view.area.type}:${peer.code}`);
    return { marks: "", ...peer, area, ...expectancyOf(tableAt(view, { area })) };
  });
  const marks = marking(rows.filter((row) => row.ex != null));
  return rows.length > 0 && figure({
    id: "peers", title: "The places most like it", subtitle: subtitleOf(view, "period sex group"), marks,
    data: { rows, columns: [
      textColumn("Place", (row) => row.name, { href: (row) => row.area && toPlace(row.area) }),
      numberColumn("Life expectancy", (row) => row.ex, { after: (row) => marks.at(row) }), intervalColumn({ isMinor: true }),
    ] },
    notes: "The most alike come first. They are chosen by the attributes that the build was given, such as size, poverty and age.",
  });
}

function partsTable(view) {
  if (view.set?.parent !== view.area || view.set.members.some((area) => area.parent !== view.area)) return null;
  const totals = present(view.set.members.map((area) =>
    detail(view, "avoidable", area).filter((row) => isTotal(row) && row.benchmark === "parent" && row.deaths > 0).map((row) => ({ ...row, area }))));
  const rows = sortedBy(totals, (row) => row.deaths, -1).slice(0, MOST_ROWS);
  return rows.length > 0 && figure({
    id: "most-lives", title: `Where most lives could be saved, at the rates of ${inProse(view.area.name)}`, subtitle: subtitleOf(view, "set period sex group"), marks: marking(rows),
    data: { rows, columns: [textColumn("Place", (row) => localName(row.area), { href: (row) => toPlace(row.area) }), ...gainColumns] },
    notes: ["This is not the list of the worst rates: a large place with a small gap can lose more lives.", cautionNotes(rows, (row) => row.area.name)],
  });
}

/** The curve through no cut and the mart's four, at any share. */
const between = (points, share, key) => d3.sum(points, (point) =>
  points.reduce((value, other) => (other === point ? value : value * (share - other.reduction) / (point.reduction - other.reduction)), point[key] * share / point.reduction));

function cutControl(view, rows) {
  const causes = d3.sort(d3.group(rows, (row) => row.cause), ([, points]) => -d3.max(points, (point) => point.deaths));
  if (!causes.length) return null;
  const select = el("select", { id: "cut-cause", onchange: update }, causes.map(([cause], index) => el("option", { value: index }, causeName(cause))));
  const slider = el("input", { id: "cut-share", type: "range", min: 0, max: 100, step: 5, value: 30, oninput: update });
  const [label, result, caution] = [el("span"), el("p", { id: "cut-result", role: "status" }), el("p.note.caution")];
  function update() {
    const [[cause, points], share] = [causes[select.value], slider.value / 100];
    result.replaceChildren(...present(`With ${slider.value}% fewer deaths from ${causeName(cause)}, `, strong(`${lives(between(points, share, "deaths"))} fewer people would die each year`),
      points.every((point) => point.years != null) && [", and life expectancy would rise by ", strong(`${twoDigits(between(points, share, "years")).replace("+", "")} years`)], "."));
    label.textContent = `Cut by ${slider.value}%`;
    caution.textContent = cautionNotes(points).join(" ");
    caution.hidden = !caution.textContent;
  }
  update();
  return el("div.what-if", { id: "what-if" }, el("h3", {}, "What if one cause were cut?"),
    el("div.toolbar", {}, el("label.chooser", {}, el("span", {}, "Cause"), select), el("label.chooser", {}, label, slider)),
    result, caution, note(ARITHMETIC));
}

export function livesFigures(view) {
  const avoidable = detail(view, "avoidable");
  const total = (benchmark) => present(avoidable.find((row) => isTotal(row) && row.benchmark === benchmark)).map((row) => benchmarkSentence(view, row));
  const points = present(total("parent"), causesSentence(view), peersSentence(view), total("best_peers"));
  const cuts = detail(view, "scenarios");
  const rows = cuts.filter((row) => row.scenario);
  return [
    points.length > 0 && el("ul.points.prose.wide", {}, points),
    savedFigures(view, avoidable), partsTable(view), peerTable(view), cutControl(view, cuts.filter((row) => !row.scenario)),
    rows.length > 0 && figure({
      id: "scenarios", title: "Scenarios", subtitle: subtitleOf(view, "area period sex group"), marks: marking(rows),
      data: { rows, columns: [textColumn("Scenario", (row) => row.scenario), ...gainColumns] }, notes: [ARITHMETIC, cautionNotes(rows, (row) => row.scenario)],
    }),
  ];
}
