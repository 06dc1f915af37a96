// Building blocks. Users' text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const numerals = new Intl.NumberFormat("en-US", { maximumFractionDigits: 6 });
const number = (value) => numerals.format(Math.abs(value) < 5e-7 ? 0 : value.toPrecision(15));
const percent = (share) => `${number(Math.round(share * 1000) / 10)}%`;
const count = (amount, one, many = one + "s") => `${number(amount)} ${amount === 1 ? one : many}`;

// A chart is drawn for paper at this width, since the page is not yet laid out when printing is announced.
const paper = { active: false, width: 690 };

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) if (child !== null && child !== false) element.append(child);
  return element;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const SVG = document.querySelector("svg")?.namespaceURI;
const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

// Thousands of shapes of one style are quick as one path, and slow as elements.
const path = (parts, attributes) => svg("path", { d: parts.join(""), ...attributes });
const px = (value) => Math.round(value * 10) / 10;
const box = (x, y, width, height) => `M${px(x)} ${px(y)}h${px(width)}v${px(height)}h${-px(width)}z`;
const line = (x1, y1, x2, y2) => `M${px(x1)} ${px(y1)}L${px(x2)} ${px(y2)}`;
const disc = (x, y, r) => `M${px(x - r)} ${px(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

function repaint(element, width, height, children) {
  element.setAttribute("viewBox", `0 0 ${width} ${height}`);
  element.replaceChildren(svg("g", {}, children.flat(2)));
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text, size = 12) => (ruler.measureText(text).width * size) / 12;

/** The text, cut to fit `room` pixels as wording.shorten cuts it; "" if under `least` characters would remain. */
function fitted(text, room, size = 12, least = 2) {
  if (textWidth(text, size) <= room) return text;
  const letters = [...text];
  const ending = /(\d+|(?<![\p{L}\d])\p{L})$/u.exec(text)?.[0].length ?? 0;
  for (let keep = Math.min(letters.length - 1, Math.floor((3 * room) / size)); keep >= least; keep--) {
    const tail = Math.min(ending, Math.floor((keep + 1) / 2));
    const cut = letters.slice(0, keep - tail).join("").trimEnd() + "…" + letters.slice(letters.length - tail).join("");
    if (textWidth(cut, size) <= room) return cut;
  }
  return "";
}

/** About `wanted` round numbers from `low` to `high`, no closer than `finest`. */
function ticks(low, high, wanted, finest = 1e-6) {
  const rough = Math.max((high - low) / Math.max(wanted, 1), finest);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough * 0.999);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** `columns` are headings, with a leading # for a column of numbers. */
function table(columns, rows) {
  const style = columns.map((name) => (name[0] === "#" ? { class: "number" } : {}));
  const head = columns.map((name, c) => html("th", style[c], name.replace("#", "")));
  const cell = (value, c) => html("td", style[c], typeof value === "number" ? number(value) : value);
  const body = rows.map((row) => html("tr", {}, row.map(cell)));
  return html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body));
}

/** Show these lines beside a point of the window, or nothing without lines. */
function tip(lines, x, y) {
  const element = byId("tip");
  element.hidden = !lines;
  if (!lines) return;
  element.replaceChildren(...lines.filter(Boolean).map((text) => html("div", {}, text)));
  const { offsetWidth: width, offsetHeight: height } = element;
  element.style.left = clamp(x + 14, 8, document.documentElement.clientWidth - width - 8) + "px";
  element.style.top = Math.max(4, y + 22 + height < innerHeight ? y + 22 : y - height - 22) + "px";
}
