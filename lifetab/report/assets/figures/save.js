// Saves a figure as an image or its numbers as CSV, with its title, marks, notes and source.

import { LABELS } from "core/data.js";
import { el, FONT, textWidth, wrapped } from "core/dom.js";
import { present } from "core/lists.js";
import { markNames, marksIn, MISSING } from "core/words.js";
import { INK, MUTED, swatch } from "figures/paint.js";

function download(spec, suffix, blob) {
  const words = `${spec.title} ${spec.subtitle ?? ""}`.normalize("NFKD").toLowerCase().match(/[a-z0-9]+/g) ?? ["figure"];
  const anchor = el("a", { href: URL.createObjectURL(blob), download: `${words.join("-").slice(0, 110)}.${suffix}` });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function csvCell(value) {
  if (value == null || value === MISSING) return "";
  return value.number ?? `"${value.replace(/^\s*[=+\-@]|^[\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

/** The headings come first, so that a script can read the file; the words follow an empty line. */
export function saveTable(spec) {
  const { columns, rows } = spec.data;
  const fields = columns.flatMap((column) => column.fields ?? [[column.label, column.text]]);
  if (rows.some((row) => row.marks != null)) {
    fields.push(["Marks", (row) => markNames(row.marks ? marksIn([row]) : [])],
      ["Caution", (row) => present(row.caution, row.incomparable_reason && `Not comparable: ${row.incomparable_reason}.`).join(" ")]);
  }
  const lines = [
    fields.map(([label]) => label),
    ...rows.map((row) => fields.map(([, value]) => value(row))),
    [],
    ...present(spec.title, spec.caption, spec.notes, LABELS.source).map((text) => [text]),
  ];
  const text = lines.map((line) => line.map(csvCell).join(",")).join("\r\n");
  download(spec, "csv", new Blob(["\ufeff", text, "\r\n"], { type: "text/csv" }));
}

async function imageOf(node) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(node).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, ""))}`;
  await image.decode();
  return image;
}

/** The image has one size whatever the screen's. */
export async function saveImage(spec) {
  const [width, margin, scale] = [880, 28, 2];
  const steps = [];
  let top = margin;
  const write = (text, size, colour, weight = "") => {
    for (const line of wrapped(text, width, `${weight} ${size}px`)) {
      steps.push({ line, font: `${weight} ${size}px`, colour, x: margin, y: top + size });
      top += size * 1.4;
    }
    top += 4;
  };
  write(spec.title, 21, INK, "bold");
  write(spec.caption, 14, MUTED);
  const picture = spec.graphic.draw(width, true);
  const height = Number(picture.getAttribute("height"));
  steps.push({ image: await imageOf(picture), x: margin, y: top + 8, size: [width, height] });
  top += height + 20;
  let left = 0;
  for (const entry of spec.graphic.legend ?? []) {
    const room = 44 + textWidth(entry.label, "13px");
    if (left && left + room > width) [left, top] = [0, top + 22];
    steps.push({ image: await imageOf(swatch(entry)), x: margin + left, y: top, size: [22, 14] },
      { line: entry.label, font: "13px", colour: INK, x: margin + left + 28, y: top + 12 });
    left += room;
  }
  if (left) top += 28;
  for (const text of [...spec.notes, LABELS.source]) write(text, 12, MUTED);

  const canvas = el("canvas", { width: (width + 2 * margin) * scale, height: Math.ceil(top + margin - 8) * scale });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  for (const { image, size, line, font, colour, x, y } of steps) {
    if (image) pen.drawImage(image, x, y, ...size);
    else Object.assign(pen, { font: `${font} ${FONT}`, fillStyle: colour }).fillText(line, x, y);
  }
  canvas.toBlob((blob) => download(spec, "png", blob));
}
