// The search for a place by name or code.

import { areas, nation } from "core/data.js";
import { byId, el } from "core/dom.js";
import { present, remembered } from "core/lists.js";
import { whole } from "core/words.js";

const MOST_MATCHES = 40;
const wordsOf = (text) => text.normalize("NFKD").replace(/[\p{M}'’]/gu, "").toLowerCase().replace(/\bsaint\b/g, "st").match(/[\p{L}\p{N}]+/gu) ?? [];
const kindName = (area) => area.grouping ?? { nation: "Nation", state: "State", county: "County", custom: "Local area" }[area.type];

const searchIndex = remembered(() => areas.map((area) => ({
  area,
  name: wordsOf(area.name).join(" "),
  words: wordsOf(present(area.name, area.code, area.postal_code, area.type !== "state" && area.parent_name, area === nation && "USA", area.postal_code === "DC" && "Washington").join(" ")),
})));

/** Each word typed must start a word of the place's name, code or parent. Whole and early matches come first. */
function placesMatching(text) {
  const typed = wordsOf(text);
  const [phrase, literal] = [typed.join(" "), text.trim().toLowerCase()];
  const readings = [typed, [typed.slice(0, 2).join(""), ...typed.slice(2)]]; // De Kalb or DeKalb
  const startsRun = (start, words) => words.some((_, index) => words.slice(index).join("").startsWith(start));
  const found = searchIndex().filter(({ area, words }) =>
    (typed.length ? readings.some((starts) => starts.every((start) => startsRun(start, words))) : area.name.includes(literal)));
  const closeness = ({ area, name }) =>
    (name === phrase || [area.code, area.postal_code].some((code) => code?.toLowerCase() === literal) ? 0 : name.startsWith(phrase) ? 1 : name.includes(phrase) ? 2 : 3);
  return d3.sort(found, closeness, ({ area }) => ["nation", "state", "county", "custom"].indexOf(area.type), ({ name }) => name).map(({ area }) => area);
}

export function startSearch(choose) {
  const [input, list, status] = ["search", "matches", "search-status"].map(byId);
  let [matches, active] = [[], 0];

  function show(isOpen) {
    list.hidden = !isOpen || !matches.length;
    input.setAttribute("aria-expanded", !list.hidden);
    input.setAttribute("aria-activedescendant", list.hidden ? "" : `match-${active}`);
    list.replaceChildren(...matches.map((area, index) =>
      el("li", { id: `match-${index}`, role: "option", "aria-selected": index === active, onclick: () => pick(area) }, el("span", {}, area.name), el("small", {}, kindName(area)))));
    list.scrollTop = (list.children[active]?.offsetTop ?? 0) - list.clientHeight / 2;
    if (!isOpen) status.textContent = "";
  }

  function find() {
    const all = placesMatching(input.value);
    [matches, active] = [all.slice(0, MOST_MATCHES), 0];
    status.textContent = all.length ? `${whole(all.length)} ${all.length > 1 ? "places match" : "place matches"}.`
      : "No place in this report has that name. Try its county or state.";
    status.classList.toggle("unseen", all.length > 0);
    show(true);
  }

  function pick(area) {
    input.value = "";
    show(false);
    choose(area);
  }

  input.addEventListener("input", find);
  input.addEventListener("click", find);
  input.addEventListener("blur", () => show(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps the focus
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && list.hidden) find();
    else if (step) {
      active = (active + step + matches.length) % matches.length;
      show(true);
    } else if (event.key === "Enter" && !list.hidden) pick(matches[active]);
    else if (event.key === "Escape") show(false);
    else return;
    event.preventDefault();
  });
}
