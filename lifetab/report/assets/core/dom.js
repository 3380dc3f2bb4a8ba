// Builds elements. Text only ever becomes a text node, so a name cannot turn into markup.

import { present } from "core/lists.js";

export const IS_BRIEF = document.body.classList.contains("brief");
export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of present(children)) node.append(child);
  return node;
}

/** `el("p.note", { id }, "text", child)`. An attribute such as `onclick` adds a listener. */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return filled(document.createElement(tag), { class: present(classes).join(" ") || null, ...attributes }, children);
}

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const strong = (...text) => el("strong", {}, text);
export const note = (...text) => el("p.note", {}, text);
export const toned = (text, sign) => el(`strong.${sign < 0 ? "lower" : sign > 0 ? "higher" : ""}`, {}, text);
export const cautionNote = (text) => el("p.note.caution", {}, text);
export const button = (label, onclick, attributes = {}) => el("button.action", { type: "button", onclick, ...attributes }, label);

/** Parts stand two abreast. One that is left without a partner takes the whole width. */
export function section(id, title, ...given) {
  const parts = present(given);
  let single = null;
  for (const part of [...parts, null]) {
    if (part && !part.classList.contains("wide")) single = single ? null : part;
    else {
      single?.classList.add("wide");
      single = null;
    }
  }
  return parts.length ? el("section", { id }, el("h2", {}, title), el("div.pair", {}, parts)) : null;
}

export const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, font = "12px") {
  ruler.font = `${font} ${FONT}`;
  return ruler.measureText(text).width;
}

/** The text as lines no wider than `width`. Lines past `most` give way to an ellipsis. */
export function wrapped(text, width, font, most = Infinity) {
  const lines = [""];
  const fits = (line) => textWidth(line, font) <= width;
  for (const word of text.split(/ +/)) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (fits(longer)) lines[lines.length - 1] = longer;
    else {
      if (lines.at(-1)) lines.push("");
      for (const letter of word) {
        if (lines.at(-1) && !fits(lines.at(-1) + letter)) lines.push("");
        lines[lines.length - 1] += letter;
      }
    }
  }
  return lines.length > most ? [...lines.slice(0, most - 1), `${lines[most - 1].slice(0, -1)}…`] : lines;
}
