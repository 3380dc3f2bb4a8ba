// The frame around every chart, map and table: its title, legend, notes and ways to save it.

import { button, el, IS_BRIEF } from "core/dom.js";
import { present } from "core/lists.js";
import { go } from "core/view.js";
import { captionOf } from "core/words.js";
import { grid } from "figures/grid.js";
import { swatch } from "figures/paint.js";
import { saveImage, saveTable } from "figures/save.js";

const graphics = new WeakMap();

/**
 * `data` has the `columns` and `rows` of grid.js. A figure with no `graphic` shows them; one with a
 * graphic, which has `draw(width)` and a `legend`, shows them on request.
 */
export function figure({ id, layout = "", marks, controls, ...given }) {
  const spec = { ...given, caption: captionOf(given.subtitle, marks?.shared), notes: present(given.notes, marks?.key) };
  const { title, graphic, data } = spec;
  const holder = graphic && el("div.graphic");
  if (graphic) graphics.set(holder, spec);
  const numbers = graphic && el("div.numbers");
  const toggleNumbers = ({ target }) => {
    const shows = !numbers.hasChildNodes();
    numbers.replaceChildren(...(shows ? present(grid(title, data)) : []));
    target.setAttribute("aria-expanded", shows);
  };
  const action = (label, onclick, more) => button(label, onclick, { "aria-label": `${label}: ${title}`, ...more });
  return el(`figure.${layout}`, { id },
    el("figcaption", {}, el("h3", {}, title), spec.caption && el("p", {}, spec.caption)),
    controls,
    holder ?? grid(title, data),
    graphic?.legend?.length > 0 && el("ul.legend", {}, graphic.legend.map((entry) => el("li", {}, swatch(entry), entry.label))),
    spec.notes.map((text) => el(`p.note.${text.startsWith("Caution") ? "caution" : ""}`, {}, text)),
    !IS_BRIEF && el("div.actions", {},
      graphic && action("Save image", () => saveImage(spec)),
      action("Save CSV", () => saveTable(spec)),
      graphic && !spec.hasOwnTable && action("Show numbers", toggleNumbers, { "aria-expanded": false })),
    numbers);
}

/** Stands where a figure would, and says why there is none. */
export const absent = (id, title, ...why) => el("div.absent", { id }, el("h3", {}, title), el("p", {}, why));

/** Graphics are drawn at the width that the page gives them, so that their text keeps its size. A brief's is smaller. */
export function drawGraphics(root) {
  const holders = [...root.querySelectorAll(".graphic")].map((holder) => [holder, Math.round(holder.clientWidth * (IS_BRIEF ? 1.2 : 1))]);
  for (const [holder, width] of holders) {
    if (!width || width === Number(holder.firstChild?.getAttribute("width"))) continue;
    const { title, caption, graphic } = graphics.get(holder);
    const picture = graphic.draw(width);
    picture.setAttribute("aria-label", `${title}. ${caption}`);
    holder.replaceChildren(picture);
  }
}

/** A labelled list of choices for one key of the address. `options` are values with their labels. */
export function chooser(key, label, options, value, change = (choice) => go({ [key]: choice })) {
  if (options.length < 2) return null;
  return el("label.chooser", {}, el("span", {}, label),
    el("select", { id: key, onchange: ({ target }) => change(target.value) }, options.map(([each, text, isOff]) =>
      el("option", { value: each, selected: each === value ? "" : null, disabled: isOff ? "" : null }, text))));
}
