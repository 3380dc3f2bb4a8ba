// Builds elements. Text only ever enters the page as text nodes, never as markup.

/** An element from "tag.class.class", its attributes (on... are listeners) and its children. */
function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value != null) node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

const note = (...text) => el("p.note", {}, text);

/** Stands in for a figure that has no data, and says what would fill it. */
const empty = (...text) => el("p.empty", {}, text);

/** A titled figure. `layout` is "wide" for both columns; "wide.long" may also break over pages. */
function figure({ id, title, subtitle, layout = "" }, ...content) {
  const caption = el("figcaption", {}, el("strong", {}, title), el("span", {}, subtitle));
  return el(`figure.${layout}`, { id }, caption, content);
}
