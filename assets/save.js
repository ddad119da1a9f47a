// Gives every chart and block diagram a button that saves it as a slide. The server has no part in it.

const SLIDE = { width: 1280, height: 720, margin: 40 };
const PNG_SCALE = 2;
const MOST_PNG_SIDE = 8192; // larger canvases come out blank in some browsers
const CHART_SCALE = 1.5; // a chart is laid out small and enlarged, so that all its type grows alike
const DIAGRAM_SCALES = { least: 0.9, most: 2.2 }; // below the least, the slide grows instead
const FONT = "Arial, Helvetica, sans-serif";
const [INK, GREY, WIRE, ORANGE] = ["#1e293b", "#475569", "#64748b", "#d55e00"];
const PICTURES = ".rap-chart, .rap-diagram:not(.rap-picture *)"; // the welcome's are only illustrations

// ---- SVG. Names enter only as text nodes and attribute values.

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const text = (words, x, y, size, more = {}) =>
  shape("text", { x, y, "font-size": size, "text-anchor": "middle", fill: INK, ...more }, words);
const wire = (d, more = {}) => shape("path", { d, fill: "none", stroke: WIRE, "stroke-width": 1.6, ...more });
const box = (x, y, width, height, more) => shape("rect", { x, y, width, height, rx: 3, ...more });
const tinted = (colour) => ({ stroke: colour, fill: colour, "fill-opacity": 0.2 });
const moved = (x, y, children, scale = 1) => shape("g", { transform: `translate(${x} ${y}) scale(${scale})` }, ...children);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const most = (parts, side) => Math.max(0, ...parts.map((part) => part[side]));

const ruler = document.createElement("canvas").getContext("2d");
function widthOf(words, size) {
  ruler.font = `bold ${size}px ${FONT}`; // the wider weight, which leaves room for another viewer's font
  return ruler.measureText(words).width;
}

function wrapped(words, size, room) {
  const lines = [""];
  for (const word of words.trim().split(/\s+/)) {
    const pieces = widthOf(word, size) > room ? [" ", ...word] : [` ${word}`];
    for (const piece of pieces) {
      if (lines.at(-1) && widthOf((lines.at(-1) + piece).trim(), size) > room) lines.push("");
      lines[lines.length - 1] += piece;
    }
  }
  return lines.map((line) => line.trim()).filter(Boolean);
}

// `draw` is given the room between the title and the key, and returns a picture with its size.
async function slide(title, key, draw) {
  const { margin } = SLIDE;
  const room = SLIDE.width - 2 * margin;
  const [titles, keys] = [wrapped(title, 30, room), wrapped(key, 17, room)];
  const [top, bottom] = [margin + 36 * titles.length, margin / 2 + 24 * keys.length];
  const picture = await draw(room, SLIDE.height - top - bottom);
  const width = Math.max(SLIDE.width, Math.round(picture.width + 2 * margin));
  const height = Math.max(SLIDE.height, Math.round(picture.height + top + bottom));
  const left = { "text-anchor": "start" };
  return shape(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
    shape("title", {}, title),
    shape("rect", { width, height, fill: "#ffffff" }),
    ...titles.map((line, at) => text(line, margin, margin + 18 + 36 * at, 30, { ...left, "font-weight": "bold" })),
    moved((width - picture.width) / 2, top + (height - top - bottom - picture.height) / 2, picture.shapes, picture.scale),
    ...keys.map((line, at) => text(line, margin, height - bottom + 20 + 24 * at, 17, { ...left, fill: GREY })),
  );
}

// ---- Charts, as they stand, with any zoom.

// LibreOffice ignores an offset in ems, and would print a label's lines on top of each other.
function placeLine(line) {
  const size = parseFloat(line.closest("text").style.fontSize);
  line.setAttribute("y", Number(line.getAttribute("y")) + size * parseFloat(line.getAttribute("dy")));
  line.removeAttribute("dy");
}

async function drawChart(node, roomWide, roomHigh) {
  const themeColour = node.layout.font.color;
  const inked = (name, value) => (name === "color" && value === themeColour ? INK : value);
  const { data, layout } = JSON.parse(JSON.stringify({ data: node.data, layout: node.layout }), inked);
  // A chart of many rows asks for more height, and gets it through smaller type.
  const scale = Math.max(1, Math.min(CHART_SCALE, roomHigh / (0.9 * (node.usualHeight ?? 0))));
  const size = { width: Math.floor(roomWide / scale), height: Math.floor(roomHigh / scale) };
  const figure = { data, layout: { ...layout, ...size, font: { ...layout.font, family: FONT } } };
  const source = await window.Plotly.toImage(figure, { format: "svg", imageDataOnly: true, ...size });
  const drawn = new DOMParser().parseFromString(source, "image/svg+xml");
  if (drawn.querySelector("parsererror")) throw new Error("A label holds a character that SVG cannot.");
  drawn.querySelectorAll("tspan.line").forEach(placeLine);
  return { shapes: [...drawn.documentElement.children], scale, width: roomWide, height: roomHigh };
}

// ---- Diagrams. They are laid out afresh from the markup of views/diagram.py, so that neither the
// window nor the theme matters. A part has its wire along y = 0, and reaches `up` and `down` from it.

const UNIT = { height: 21, gap: 4, type: 13 };
const [NAME_TYPE, NOTE_TYPE, LINE, LEAD] = [14, 12, 15, 9];
const [LEAST_BLOCK, MOST_WORDS] = [84, 130]; // widths: of a block, and of a line of its name or notes
const colourOf = (node) => node.style.getPropertyValue("--type").trim() || WIRE;

function unitLabel(unit) {
  const words = [...unit.childNodes].filter((node) => node.nodeName !== "INS").map((node) => node.textContent);
  return (unit.matches(".new") ? "NEW " : "") + words.join("").trim();
}

function unitShapes(unit, left, right, y) {
  const look = unit.matches(".spare, .open") ? { stroke: colourOf(unit), fill: "none", "stroke-dasharray": "4 3" } : tinted(colourOf(unit));
  const isNew = unit.matches(".new");
  return [
    wire(`M${left} ${y}h6M${right} ${y}h-6`),
    box(left + 6, y - UNIT.height / 2, right - left - 12, UNIT.height, isNew ? { ...look, stroke: INK, "stroke-width": 1.6 } : look),
    text(unitLabel(unit), (left + right) / 2, y + 4.5, UNIT.type, isNew ? { "font-weight": "bold" } : {}),
  ];
}

// Lines of text, and the bar of capacity as its element.
function notesOf(block) {
  const notes = [""];
  for (const node of block.querySelector("small")?.childNodes ?? []) {
    if (node.nodeName === "BR") notes.push("");
    else if (node.matches?.(".load")) notes.push(node, "");
    else if (node.matches?.(".out")) notes.push(node.textContent, "");
    else notes[notes.length - 1] += node.textContent;
  }
  return notes.flatMap((note) => (typeof note === "string" ? wrapped(note, NOTE_TYPE, MOST_WORDS) : [note]));
}

function capacityBar(bar, left, width, y) {
  const along = (percent) => (width * parseFloat(percent)) / 100;
  let x = left;
  const units = [...bar.querySelectorAll("i")].map((unit) => {
    const length = along(unit.style.width);
    x += length;
    return box(x - length, y - 8, Math.max(0.3, length - 1), 7, { rx: 0, fill: colourOf(unit) });
  });
  return [...units, wire(`M${left + along(bar.querySelector("u").style.left)} ${y - 11}v13`, { stroke: INK })];
}

function block(node) {
  const units = [...node.querySelectorAll(".units > *")];
  const names = wrapped((node.querySelector(".twin") ? "* " : "") + node.querySelector("b").textContent, NAME_TYPE, MOST_WORDS);
  const notes = notesOf(node);
  const [hasSwitch, hasCommonCause] = [node.querySelector(".switch"), node.querySelector(".shared")];
  const [before, after] = [LEAD + (hasSwitch ? 20 : 0), LEAD + (hasCommonCause ? 25 : 0)];
  const width = Math.max(
    LEAST_BLOCK,
    ...units.map((unit) => widthOf(unitLabel(unit), UNIT.type) + 20 + before + after),
    ...names.map((line) => widthOf(line, NAME_TYPE) + 12),
    ...notes.map((note) => (typeof note === "string" ? widthOf(note, NOTE_TYPE) + 8 : 0)),
  );
  const [right, pitch] = [width - after, UNIT.height + UNIT.gap];
  const rail = ((units.length - 1) * pitch) / 2;
  const edge = rail + UNIT.height / 2;
  const [up, down] = [edge + LINE * names.length + 8, edge + LINE * notes.length + 8];
  const shapes = [
    wire(`M0 0h${LEAD}M${width} 0h${-LEAD}M${before} ${-rail}V${rail}M${right} ${-rail}V${rail}`),
    ...units.flatMap((unit, at) => unitShapes(unit, before, right, at * pitch - rail)),
    ...names.map((line, at) => text(line, width / 2, LINE * (at + 1) - up + 2, NAME_TYPE, { "font-weight": "bold" })),
    ...notes.flatMap((note, at) => {
      const y = edge + LINE * (at + 1);
      return typeof note === "string" ? text(note, width / 2, y, NOTE_TYPE, { fill: GREY }) : capacityBar(note, 14, width - 28, y);
    }),
  ];
  if (node.matches(".marked")) shapes.unshift(box(1, -up, width - 2, up + down, { fill: "#fbefd4" }));
  if (hasSwitch) shapes.push(shape("circle", { cx: LEAD, r: 2.5, fill: INK }), wire(`M${LEAD} 0l14 -9`, { stroke: INK }), wire(`M${before} 0h-5`));
  if (hasCommonCause) shapes.push(wire(`M${right} 0h7`), box(right + 7, -9, 18, 18, tinted(ORANGE)), text("β", right + 16, 4, NOTE_TYPE));
  return { width, up, down, shapes };
}

function inSeries(parts, gap = 0) {
  let x = 0;
  const shapes = parts.map(({ width, shapes }) => {
    x += width + gap;
    return moved(x - width - gap, 0, shapes);
  });
  return { width: x - gap, up: most(parts, "up"), down: most(parts, "down"), shapes };
}

function inParallel(parts, vote) {
  const [left, right] = [LEAD, most(parts, "width") + 2 * LEAD];
  let bottom = 0;
  const levels = parts.map(({ up, down }) => (bottom += up + down) - down);
  const middle = (levels[0] + levels.at(-1)) / 2;
  const shapes = parts.flatMap((part, at) => {
    const [x, y] = [(left + right - part.width) / 2, levels[at] - middle];
    return [wire(`M${left} ${y}H${x}M${x + part.width} ${y}H${right}`), moved(x, y, part.shapes)];
  });
  const [rail, voteWidth] = [middle - levels[0], vote ? widthOf(vote, UNIT.type) + 14 : 0];
  const width = right + LEAD + (vote ? voteWidth + LEAD : 0);
  shapes.push(wire(`M0 0H${left}M${left} ${-rail}V${rail}M${right} ${-rail}V${rail}M${right} 0H${width}`));
  if (vote) {
    shapes.push(box(right + LEAD, -12, voteWidth, 24, { rx: 12, fill: "#ffffff", stroke: WIRE, "stroke-width": 1.6 }));
    shapes.push(text(vote, right + LEAD + voteWidth / 2, 4.5, UNIT.type, { "font-weight": "bold" }));
  }
  return { width, up: middle, down: bottom - middle, shapes };
}

// Too many paths to wire: its blocks stand unconnected in a frame, under its formula.
function network(node) {
  const blocks = [...node.querySelectorAll(".block")].map(block);
  const rows = inRows(blocks, 700).map((row) => inSeries(row, 12));
  const width = Math.max(400, most(rows, "width")) + 2 * LEAD;
  const formula = wrapped(`A network: ${node.querySelector("details").lastChild.textContent}`, NOTE_TYPE, width - 2 * LEAD);
  const shapes = formula.map((line, at) => text(line, width / 2, LINE * (at + 1), NOTE_TYPE));
  let y = LINE * formula.length + 8;
  for (const row of rows) shapes.push(moved(LEAD, (y += row.up + row.down) - row.down, row.shapes));
  shapes.push(box(0, 0, width, y, { fill: "none", stroke: WIRE }));
  return { width, up: y / 2, down: y / 2, shapes: [moved(0, -y / 2, shapes)] };
}

function partsIn(node) {
  return [...node.children].flatMap((child) => {
    if (child.matches(".block")) return [block(child)];
    if (child.matches(".network")) return [network(child)];
    if (!child.matches(".fork")) return partsIn(child);
    const branches = [...child.querySelector(".branches").children].map((branch) => inSeries(partsIn(branch)));
    return [inParallel(branches, child.querySelector(":scope > .vote")?.textContent)];
  });
}

function inRows(parts, room) {
  const rows = [[]];
  for (const part of parts) {
    if (rows.at(-1).length && sum([...rows.at(-1), part].map(({ width }) => width)) > room) rows.push([]);
    rows.at(-1).push(part);
  }
  return rows;
}

function drawDiagram(node, roomWide, roomHigh) {
  const [parts, turn, between] = [partsIn(node), 12, 18];
  const heightOf = (rows) => sum(rows.map((row) => most(row, "up") + most(row, "down") + between)) - between;
  let scale = DIAGRAM_SCALES.most;
  const rowsNow = () => inRows(parts, roomWide / scale - 2 * turn);
  const fits = () => heightOf(rowsNow()) * scale <= roomHigh && (most(parts, "width") + 2 * turn) * scale <= roomWide;
  while (scale > DIAGRAM_SCALES.least && !fits()) scale -= 0.05;
  const rows = rowsNow().map((row) => inSeries(row));
  const width = most(rows, "width") + 2 * turn;
  let top = 0;
  const shapes = rows.flatMap((row, at) => {
    const [y, next] = [top + row.up, rows[at + 1]];
    top = y + row.down + between;
    const drawn = [moved(turn, y, row.shapes)];
    if (!next) return drawn;
    const back = `M${turn + row.width} ${y}H${width}V${top - between / 2}H0V${top + next.up}H${turn}m-6 -4l5 4l-5 4`;
    return [...drawn, wire(back)];
  });
  return { shapes, scale, width: width * scale, height: (top - between) * scale };
}

function diagramKey(node) {
  const meanings = {
    ".spare": "Dashed: a spare, behind its switch",
    ".new": "NEW: a unit to buy",
    ".shared": "β: common cause",
    ".load": "Bar: capacity, with a mark at the demand",
    ".vote": "k/n: k of the n branches must work",
    ".twin": "* marks one subsystem, in several places",
    ".marked": "Shaded: differs from the design that it is compared with",
    ".link:first-child > .continued, .link:last-child > .continues": "Only a part of the system is shown",
  };
  return Object.keys(meanings).filter((look) => node.querySelector(look)).map((look) => `${meanings[look]}.`).join(" ");
}

// ---- Files

async function asPng(svg, source) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}`;
  await image.decode();
  const [width, height] = ["width", "height"].map((side) => Number(svg.getAttribute(side)));
  const scale = Math.min(PNG_SCALE, MOST_PNG_SIDE / Math.max(width, height));
  const canvas = Object.assign(document.createElement("canvas"), { width: width * scale, height: height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}

const titleOf = (picture) => picture.getAttribute("aria-label") || "Chart";

async function save(picture, format) {
  const [title, isChart] = [titleOf(picture), picture.matches(".rap-chart")];
  if (isChart && !picture.layout) throw new Error("The chart is not drawn yet.");
  const draw = isChart ? drawChart : drawDiagram;
  const svg = await slide(title, isChart ? "" : diagramKey(picture), (...room) => draw(picture, ...room));
  const source = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(svg)}`;
  const file = format === "png" ? await asPng(svg, source) : new Blob([source], { type: "image/svg+xml" });
  const stem = (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["picture"]).join("-").slice(0, 60);
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `${stem}.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// ---- The button. It follows its picture and takes no room. A shadow root keeps it from the
// diagram editor, which takes every button that it finds for one of its own.

const CONTROL = `<style>
  :host { display: block; position: relative; height: 0; }
  @media print { :host { display: none; } }
  div { position: absolute; right: 0; bottom: 0; z-index: 2; display: flex; align-items: center; border-radius: 6px; }
  div:has([aria-expanded="true"]) { background: white; color: ${INK}; box-shadow: 0 0 0 1px #8a94a6; }
  button { all: unset; padding: 4px 8px; font-size: 14px; line-height: 16px; border-radius: 6px; cursor: pointer; }
  button:hover { background: #8a94a633; }
  button:focus-visible { outline: 2px solid #6366f1; outline-offset: -2px; }
  [aria-expanded] { padding: 4px; color: #8a94a6; }
  svg { display: block; }
  output { font-size: 13px; }
  @media (pointer: coarse) { button { padding: 12px; } [aria-expanded] { padding: 18px 2px 2px 18px; } }
</style><div>
  <button aria-expanded="false" title="Save as a picture"><svg width="16" height="16" fill="none" stroke="currentColor"
    stroke-width="1.6" aria-hidden="true"><path d="M8 2v8M4.5 6.5 8 10l3.5-3.5M2.5 11v3h11v-3"/></svg></button>
  <span hidden><button value="png">PNG</button><button value="svg">SVG</button><output></output></span>
</div>`;

class SaveButton extends HTMLElement {
  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.innerHTML = CONTROL;
    const [opener, ...formats] = root.querySelectorAll("button");
    const [menu, output] = [root.querySelector("span"), root.querySelector("output")];
    const show = (isOpen) => {
      menu.hidden = !isOpen;
      opener.ariaExpanded = String(isOpen);
      output.value = "";
    };
    const close = () => {
      opener.focus({ preventScroll: true });
      show(false);
    };
    opener.onclick = () => {
      opener.focus({ preventScroll: true });
      show(menu.hidden);
    };
    for (const button of formats) {
      button.onpointerdown = (event) => event.preventDefault(); // Safari would drop the focus, and so close the menu
      button.onclick = () => save(this.previousElementSibling, button.value).then(close, (error) => (output.value = `Not saved. ${error.message}`));
    }
    root.addEventListener("keydown", ({ key }) => key === "Escape" && close());
    root.addEventListener("focusout", ({ relatedTarget }) => root.contains(relatedTarget) || show(false));
  }

  describe(picture) {
    const [opener, label] = [this.shadowRoot.querySelector("button"), `Save as a picture: ${titleOf(picture)}`];
    if (opener.ariaLabel !== label) opener.ariaLabel = label;
  }
}

function placeButtons() {
  for (const button of document.querySelectorAll("rap-save")) {
    if (!button.previousElementSibling?.matches(PICTURES)) button.remove();
  }
  for (const picture of document.querySelectorAll(PICTURES)) {
    if (!picture.nextElementSibling?.matches("rap-save")) picture.after(document.createElement("rap-save"));
    picture.nextElementSibling.describe(picture);
  }
}

export default function () {
  if (customElements.get("rap-save")) return;
  customElements.define("rap-save", SaveButton);
  new MutationObserver(placeButtons).observe(document.body, { childList: true, subtree: true });
  placeButtons();
}
