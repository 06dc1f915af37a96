// The smaller charts: the archive, the trade-off and the progress of the search.

const range = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

function padded([low, high], share, least = 0) {
  const margin = Math.max((high - low) * share, least) || Math.abs(high) * 0.01 || 1;
  return [low - margin, high + margin];
}

/** Scales, grid and titles. `finest` is 1 for counts, `below` is room for a colour scale, `moments` says that the xs are times,
 *  and `signed` that the ys may be negative. */
function axes(element, xs, ys, xTitle, yTitle, { finest, below = 0, moments, signed } = {}) {
  const width = paper.active ? paper.width / 2 : element.clientWidth;
  const height = clamp(width * 0.62, 260, 340);
  const [top, bottom] = [28, height - 42 - below];
  const rows = ticks(...ys, (bottom - top) / 36, finest).filter((value) => signed || value >= 0);
  const left = Math.max(12, ...rows.map((value) => textWidth(number(value)))) + 10;
  const x = (value) => left + ((value - xs[0]) / (xs[1] - xs[0])) * (width - left - 8);
  const y = (value) => bottom - ((value - ys[0]) / (ys[1] - ys[0])) * (bottom - top);
  const plain = () => ticks(...xs, (width - left) / (textWidth(number(Math.round(xs[1]))) + 44), finest).map((time) => ({ time, label: number(time) }));
  const columns = (moments ? timeTicks(...xs, width - left) : plain())
    .filter(({ time, label }) => time >= 0 && x(time) + textWidth(label) / 2 < width);
  const under = ({ time, above }) => Math.min(x(time), width - textWidth(above) / 2);
  const text = (words, atX, atY, anchor) => svg("text", { class: "tick", x: atX, y: atY, "text-anchor": anchor }, words);
  const backdrop = [
    path([...rows.map((v) => line(left, y(v), width, y(v))), ...columns.map(({ time }) => line(x(time), top, x(time), bottom))], { class: "grid" }),
    rows.map((value) => text(number(value), left - 6, y(value) + 4, "end")),
    columns.map(({ time, label }) => text(label, x(time), bottom + 16, "middle")),
    headTicks(columns, under).map((tick) => text(tick.above, under(tick), bottom + 32, "middle")),
    text(yTitle, 0, 18, "start"),
    !(moments && dated) && text(xTitle, (left + width) / 2, bottom + 34, "middle"),
  ];
  return { x, y, width, height, text, paint: (...marks) => repaint(element, width, height, [backdrop, marks]) };
}

/** Give each of `marks` ({x, y, view, lines}) a tooltip, and let a click within `reach` pixels open its view. */
function choosable(element, marks, reach, choose) {
  const nearest = (event) => {
    const { left, top } = element.getBoundingClientRect();
    const distance = (mark) => Math.hypot(left + mark.x - event.clientX, top + mark.y - event.clientY);
    const handicapped = (mark) => distance(mark) + (mark.view === null ? 3 : 0); // cells can be smaller than a pixel
    const mark = marks.reduce((a, b) => (handicapped(b) < handicapped(a) ? b : a));
    return distance(mark) <= reach ? mark : null;
  };
  element.onpointermove = (event) => {
    const mark = nearest(event);
    element.classList.toggle("pointing", Boolean(mark) && mark.view !== null);
    tip(mark && [...mark.lines(), mark.view === null && "Not in this file, so it cannot be opened"], event.clientX, event.clientY);
  };
  element.onpointerleave = () => tip(null);
  element.onclick = (event) => {
    const mark = nearest(event);
    if (mark && mark.view !== null) choose(mark.view);
    else element.onpointermove(event);
  };
}

function heat(share) {
  const stops = data.archive.heat;
  const at = Math.min(Math.floor(share * (stops.length - 1)), stops.length - 2);
  return `color-mix(in srgb, ${stops[at]}, ${stops[at + 1]} ${100 * (share * (stops.length - 1) - at)}%)`;
}

function star(x, y) {
  const corner = (i) => [Math.sin, Math.cos].map((f, axis) => px([x, y][axis] - (i % 2 ? 3.5 : 8) * f((i * Math.PI) / 5)));
  return path(["M", Array.from({ length: 10 }, (_, i) => corner(i)).join(" "), "z"], { fill: data.archive.star, stroke: "var(--ink)", class: "star" });
}

const endText = (makespan) => `${dated ? "ends" : "makespan"} ${momentText(makespan)}`;

function drawArchive(shown, choose) {
  const SHADES = 32;
  const { objective, opened, size } = data.archive;
  const cells = data.archive.cells.filter((cell) => cell[4] !== null || !byId("only-held")?.checked);
  const [xs, ys] = [0, 1].map((c) => padded(range(cells.map((cell) => cell[c])), 0.03, 0.9));
  const chart = axes(byId("cells"), xs, ys, "Times that a machine stands idle", "Times that a job changes machine", { finest: 1, below: 26 });
  const valueOf = (cell) => cell[{ energy: 2, makespan: 3, tardiness: 5, cost: 6 }[objective]];
  const valueText = { energy: energyText, cost: costText }[objective] ?? lengthText;
  const [best, worst] = [valueOf(cells[0]), valueOf(cells.at(-1))];
  const [w, h] = [chart.x(1) - chart.x(0), chart.y(0) - chart.y(1)].map((side) => (side > 6 ? side - 1 : Math.max(side, 3)));
  const marks = cells.map(([idle, moves, energy, makespan, view, tardiness = null, cost = null]) => ({
    x: chart.x(idle), y: chart.y(moves), view,
    lines: () => [tardiness !== null && `Tardiness ${lengthText(tardiness)}`, cost !== null && `Cost ${costText(cost)}`,
      `Energy ${energyText(energy)}, ${endText(makespan)}`,
      `Machines stand idle ${count(idle, "time")}, and jobs move ${count(moves, "time")}`],
  }));
  const square = ({ x, y }) => box(x - w / 2, y - h / 2, w, h);
  const shades = Array.from({ length: SHADES }, () => []);
  const shareOf = (cell) => (valueOf(cell) - best) / (worst - best || 1);
  cells.forEach((cell, i) => shades[Math.round(Math.sqrt(shareOf(cell)) * (SHADES - 1))].push(square(marks[i])));
  const dotted = opened < size ? marks.filter((mark) => mark.view !== null) : [];
  const [middle, foot] = [chart.width / 2 + 30, chart.height - 5];
  chart.paint(
    shades.map((parts, s) => path(parts, { fill: heat(s / (SHADES - 1)) })).reverse(),
    path(dotted.map(({ x, y }) => disc(x, y, px(clamp(Math.min(w, h) / 5, 0.8, 2.5)))), { fill: "#fff", class: "screen" }),
    path(marks.filter((mark) => mark.view === shown).map(({ x, y }) => box(x - w / 2 - 2, y - h / 2 - 2, w + 4, h + 4)), { class: "cursor" }),
    star(marks[0].x, marks[0].y),
    worst > best && shades.map((_, s) => path([box(middle - 48 + 3 * s, foot - 9, 3.5, 9)], { fill: heat(Math.sqrt(s / (SHADES - 1))) })),
    worst > best && chart.text(`${objective[0].toUpperCase()}${objective.slice(1)} ${valueText(best)}`, middle - 54, foot, "end"),
    worst > best && chart.text(valueText(worst), middle + 54, foot, "start"),
  );
  choosable(byId("cells"), marks, Math.max(10, Math.hypot(w, h) / 2), choose);
}

/** A line that keeps each value until the next point, since nothing is known in between. */
const steps = (points, name) => path(points.map(([x, y], i) => (i ? `H${px(x)}V${px(y)}` : `M${px(x)} ${px(y)}`)), { class: name });

function drawTradeoff(shown, choose) {
  const [name, scaled, text] = shop.prices ? ["Cost", Number, costText] : ["Energy", inHours, energyText];
  const xs = padded(range(data.points.map((point) => point[0])), 0.06);
  const ys = padded(range(data.points.flatMap((point) => point.slice(1, 3)).filter((value) => value !== null).map(scaled)), 0.08);
  const chart = axes(byId("points"), xs, ys, "Makespan", clock && !shop.prices ? "Energy (kWh)" : name, { moments: Boolean(clock), signed: shop.prices });
  const marks = data.points.map(([makespan, value, bound, view], i) => ({
    x: chart.x(makespan), y: chart.y(scaled(value)), bound: bound === null ? null : chart.y(scaled(bound)), view,
    lines: () => [`Point ${i + 1}`, `${name} ${text(value)}, ${endText(makespan)}`, bound !== null && `Nothing that ends as soon gets below ${text(bound)}`],
  }));
  let labelled = -Infinity;
  chart.paint(
    steps(marks.map(({ x, y }) => [x, y]), "line"),
    path(marks.filter(({ bound }) => bound !== null).map(({ x, bound }) => line(x - 7, bound, x + 7, bound)), { class: "bound" }),
    marks.map(({ x, y, view }) => svg("circle", { cx: x, cy: y, r: 5, class: view === null ? "point closed" : "point" })),
    path(marks.filter((mark) => mark.view === shown).map(({ x, y }) => disc(x, y, 9)), { class: "cursor" }),
    marks.map(({ x, y }, i) => x - labelled > 16 && chart.text(String(i + 1), (labelled = x) + 9, y - 8, "start")),
  );
  choosable(byId("points"), marks, 24, choose);
}

function drawTrace() {
  const element = byId("trace");
  const signed = element.dataset.objective === "Cost";
  const scaled = signed ? Number : inHours;
  const values = data.trace.flatMap((moment) => moment.slice(1)).filter((value) => value !== null).map(scaled);
  const chart = axes(element, [0, data.trace.at(-1)[0] * 1.02 || 1], padded(range(values), 0.05), "Seconds", element.dataset.objective, { signed });
  const series = (c) => data.trace.filter((moment) => moment[c] !== null).map((moment) => [chart.x(moment[0]), chart.y(scaled(moment[c]))]);
  chart.paint(steps(series(2), "bound"), steps(series(1), "line"), path(series(1).slice(-1).map(([x, y]) => disc(x, y, 3)), { class: "point" }));
}
