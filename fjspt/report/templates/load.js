// The plant's load under the prices, for the stretch of time that the Gantt chart shows.

const loadText = (power) => (clock ? `${rough(power)} kW` : number(power));

/** Steps `{start, end, values}` from the distances between their edges and a column for each value. */
function stepsFrom([distances, ...columns]) {
  let time = distances[0];
  return distances.slice(1).map((length, n) => ({ start: time, end: (time += length), values: columns.map((column) => column[n]) }));
}

const prices = shop.prices && stepsFrom(shop.prices);
const stepsInView = (frame, all) => all.slice(firstAfter(all, frame.from), firstAfter(all, frame.to) + 1).filter(({ start }) => start < frame.to);

/** Of the steps that begin within one pixel only the highest is kept, so that no peak is lost. */
function thinned(frame, all) {
  const kept = [];
  for (const step of all) {
    const last = kept.at(-1);
    if (!last || (step.end - last.start) * frame.scale > 1) kept.push({ ...step });
    else Object.assign(last, { end: step.end }, sum(step.values) > sum(last.values) && { values: step.values });
  }
  return kept;
}

/** The outline of the steps from the height `floor` and back to it. */
function skyline(frame, all, height, floor) {
  const x = (time) => px(frame.x(clamp(time, frame.from, frame.to)));
  return all.length ? [`M${x(all[0].start)} ${px(floor)}`, ...all.map((step) => `V${px(height(step))}H${x(step.end)}`), `V${px(floor)}`] : [];
}

/** A panel's scale for values from `low` to `high`, with its grid and its title. */
function panel(frame, [low, high], top, bottom, title) {
  const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - top);
  const rows = ticks(low, high, (bottom - top) / 19);
  const uprights = timeTicks(frame.from, frame.to, frame.width - frame.left).map(({ time }) => line(frame.x(time), top, frame.x(time), bottom));
  return [y, [
    path([...uprights, ...rows.map((value) => line(frame.left, y(value), frame.width, y(value)))], { class: "grid" }),
    rows.map((value) => svg("text", { class: "tick", x: frame.left - 6, y: y(value) + 4, "text-anchor": "end" }, number(value))),
    svg("text", { class: "tick", y: top - 9 }, title),
  ].flat()];
}

function pricePanel(frame, top, bottom) {
  const [low, high] = range([0, ...prices.map(({ values }) => values[0])]);
  const [y, backdrop] = panel(frame, [low, high > low ? high : 1], top, bottom, clock ? "Price per kWh" : "Price");
  const outline = skyline(frame, stepsInView(frame, prices), ({ values }) => y(values[0]), y(0));
  return [backdrop, path(outline, { class: "price" }), path([line(frame.left, y(0), frame.width, y(0))], { class: "zero" })];
}

/** Each kind is drawn from 0 up to its top, the highest first, so that no seams show between them. */
function loadPanel(frame, { load, peak }, top, bottom) {
  const [y, backdrop] = panel(frame, [0, 1.06 * (peak?.power ?? 1)], top, bottom, clock ? "Load (kW)" : "Load");
  const shown = thinned(frame, stepsInView(frame, load));
  const layers = shop.loadKinds.map(([, colour], k) => path(skyline(frame, shown, ({ values }) => y(sum(values.slice(0, k + 1))), y(0)), { fill: colour }));
  const marks = peak ? [path([line(frame.left, y(peak.power), frame.width, y(peak.power))], { class: "peak-level" })] : [];
  if (peak && frame.sees(peak.start, peak.end)) {
    marks.push(path([disc(frame.x(clamp((peak.start + peak.end) / 2, frame.from, frame.to)), y(peak.power), 3.5)], { class: "peak" }));
  }
  return [backdrop, layers.reverse(), marks];
}

function describeLoad(load, time) {
  const [level, price] = [load, prices ?? []].map((all) => all[firstAfter(all, time)]).map((step) => (step?.start <= time ? step : null));
  const parts = shop.loadKinds.map(([name], k) => level?.values[k] > 0 && `${name} ${loadText(level.values[k])}`).reverse();
  return [
    `Load ${loadText(sum(level?.values ?? []))}`, level && periodText(level.start, level.end), ...parts,
    price && `Price ${number(price.values[0])}${clock ? " per kWh" : ""}, ${periodText(price.start, price.end)}`,
  ];
}

function drawLoad(frame, schedule) {
  const [element, { load, peak, now }] = [byId("load-chart"), schedule];
  const top = prices ? 148 : 26;
  const bottom = top + (paper.active ? 130 : 170);
  drawAxis(frame, byId("load-axis"));
  repaint(element, frame.width, bottom + 8, [...(prices ? pricePanel(frame, 26, 112) : []), ...loadPanel(frame, schedule, top, bottom), past(frame, now, bottom)]);
  const used = shop.loadKinds.filter((_, k) => load.some(({ values }) => values[k] > 0)).reverse();
  byId("load-key").replaceChildren(...used.map(([name, colour]) => html("li", {}, swatch(colour), name)),
    ...(peak ? [html("li", {}, `● Peak load ${loadText(peak.power)}, ${periodText(peak.start, peak.end)}`)] : []));
  element.onpointermove = element.onclick = ({ clientX, clientY }) => {
    const x = clientX - element.getBoundingClientRect().left;
    tip(x >= frame.left ? describeLoad(load, frame.timeAt(x)) : null, clientX, clientY);
  };
  element.onpointerleave = () => tip(null);
}
