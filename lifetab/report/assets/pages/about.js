// Sources and terms, and for the analyst the build's checks, warnings and files.

import { LABELS, MARKS, rowsOf } from "core/data.js";
import { el, section } from "core/dom.js";
import { sortedBy } from "core/lists.js";
import { capitalised, INTERVAL, sentence, whole } from "core/words.js";
import { figure } from "figures/figure.js";
import { numberColumn, textColumn } from "figures/grid.js";
import { RATE_MEASURES } from "figures/rates.js";

const STAGES = new Map([["staging", "The files as read"], ["counts", "Deaths and population"], ["rates", "Death rates"], ["tables", "Life tables"], ["marts", "Published figures"]]);
const TERMS = [
  ["Life expectancy", "How long people would live, on average, if the death rates of one period never changed. It sums up that period; it is no forecast for anyone."],
  ["95% interval", `${INTERVAL} It does not cover errors in population estimates, which can be the larger ones in a small place.`],
  ["Higher, lower, rose, fell", "Said only of a difference that is larger than its margin of error, which allows for chance and for the error of the method (statistically significant at 5%)."],
  ["Official scale", "Census counts overstate how many very old people there are, so the official tables correct the oldest ages. Counties, groups and recent months take their state's correction."],
  ["Not comparable", "The two figures are truly unlike, as when race was recorded in two ways, so no difference is claimed."],
  ["Census vintage", "The Census Bureau revises its population estimates each year. Figures from different revisions, or vintages, can differ for that reason alone."],
  ["Protected counts", "Where deaths come from confidential records, each count is given a little random noise and rounded to 5, and a small one is hidden. Most are within 4 of the true count."],
  ["Person-years", "A place's population, added up over the years that a figure covers."],
  ["Withheld", "A figure is left out when it would mislead, or could reveal a small number of deaths."],
];

const glossary = (entries) => el("dl.terms", {}, entries.map(([term, meaning]) => el("div", {}, el("dt", {}, term), el("dd", {}, meaning))));

function buildRecord() {
  const checks = rowsOf("build", "checks");
  const warnings = rowsOf("build", "warnings");
  return [
    figure({
      id: "checks", title: "Automatic checks", subtitle: "Figures are published only if every check passes.",
      data: { rows: sortedBy(checks, (row) => [...STAGES.keys()].indexOf(row.layer)), columns: [
        textColumn("Stage", (row) => STAGES.get(row.layer)),
        numberColumn("Run", (row) => row.run, { write: whole }), numberColumn("Passed", (row) => row.passed, { write: whole }),
      ] },
    }),
    warnings.length > 0 && figure({ id: "warnings", layout: "wide", title: "Notes on the data", data: { rows: warnings, columns: [textColumn("Note", (row) => row.message)] } }),
    figure({
      id: "inputs", layout: "wide", title: "Files used",
      data: { rows: rowsOf("build", "inputs"), columns: [textColumn("File", (row) => row.path), textColumn("What it holds", (row) => row.description)] },
    }),
  ];
}

export function aboutPage() {
  return [
    section("sources", "Sources", el("div.prose.wide", {},
      el("p", {}, LABELS.source),
      el("p", {}, "The method follows that of the National Center for Health Statistics (NCHS), part of the Centers for Disease Control and Prevention (CDC), which has not reviewed these figures. Outlines of states and counties are the U.S. Census Bureau's."),
      LABELS.omissions.map((text) => el("p.omission", {}, text)))),
    section("terms", "Terms", glossary([...TERMS, ...[...MARKS].map(([letter, [name, meaning]]) => [`${capitalised(name)} (${letter})`, sentence(meaning)])]),
      glossary([...RATE_MEASURES.values()])),
    el("details.record", {}, el("summary", {}, "For analysts: checks, notes and files"), section("record", "How these figures were built", buildRecord())),
  ];
}
