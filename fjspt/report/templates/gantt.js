// Draws the Gantt chart for a stretch of time. explorer.js decides which.

const MOST_TRIPS = 160; // more lines than this in view hide the bars and cannot be followed by eye
const MOST_LABELS = 1500;

/** Where things go when the chart runs from time `from` to `to`. */
function frameFor(from, to, tours) {
  const width = paper.active ? paper.width : byId("gantt").clientWidth;
  const depot = shop.depot ? 1 : 0;
  const rows = shop.machines.length + tours.length + depot;
  const onPaper = Math.min(36, (rows <= 45 ? 560 : 860) / rows); // on the first page, or else on one of its own
  const pitch = paper.active ? onPaper : clamp(Math.floor(440 / rows), 22, 48);
  const size = Math.min(12, pitch * 0.8);
  const longest = Math.max(...[...shop.machines, shop.depot ?? "", tours.at(-1)?.name ?? ""].map((name) => textWidth(name, size)));
  const left = Math.ceil(Math.min(Math.max(longest, shop.loadKinds ? 42 : 0), width * 0.24, 220)) + 10; // the load's scale shares it
  const scale = (width - left) / (to - from);
  return {
    from, to, width, left, pitch, size, scale,
    height: rows * pitch + 4,
    half: pitch * 0.31,
    x: (time) => left + (time - from) * scale,
    y: (row) => (row + depot + 0.5) * pitch + 2,
    timeAt: (x) => from + (x - left) / scale,
    rowAt: (y) => Math.floor((y - 2) / pitch) - depot,
    sees: (start, end) => end >= from && start <= to,
  };
}

/** The left edge and the width of the part of a span that is in view. */
function extent(frame, span) {
  const x = frame.x(Math.max(span.start, frame.from));
  const width = frame.x(Math.min(span.end, frame.to)) - x;
  return [x, width > 4 ? width - 1 : Math.max(width, 0.7)];
}

/** The top and the bottom of a span's bar. Operations that overlap share the height of their lane. */
function edges(frame, span) {
  const half = span.tier ? frame.half * 1.3 : span.kind === "empty" ? frame.half / 3 : frame.half;
  return (span.tier ?? [0, 1]).map((share) => frame.y(span.row) + half * (2 * share - 1));
}

/** A span's bar or, given a `band`, a strip of that height which starts `below` the bar's bottom. */
function barOf(frame, span, band, below) {
  const [x, width] = extent(frame, span);
  const [top, bottom] = edges(frame, span);
  return band ? box(x, bottom + below, width, band) : box(x, top, width, bottom - top);
}

/** The parts of a span that are in view and in open time, unless its pauses are too short to see. */
function piecesOf(frame, span) {
  if (!span.pieces || (span.end - span.start - openTime(span)) * frame.scale < 0.5) return [span];
  return span.pieces.filter(({ start, end }) => frame.sees(start, end)).map((piece) => ({ ...span, ...piece }));
}

const openBars = (frame, span) => (span.pieces ? piecesOf(frame, span).map((piece) => barOf(frame, piece)).join("") : barOf(frame, span));

/** The thin bar that joins the pieces of work that pauses. */
function thread(frame, span) {
  const [top, bottom] = edges(frame, span);
  const band = Math.max(1.5, (bottom - top) / 6);
  return span.pieces ? barOf(frame, span, band, -(bottom - top + band) / 2) : "";
}

/** The spans in view, less those that would add under half a pixel to what is drawn. */
function visible(frame, spans) {
  let drawn = -Infinity;
  return spans.filter((span) => {
    if (!frame.sees(span.start, span.end)) return false;
    if (!span.tier && (span.end - span.start) * frame.scale < 1 && (span.end - drawn) * frame.scale < 0.6) return false;
    drawn = span.end;
    return true;
  });
}

function bars(frame, operations, style = {}) {
  const byColour = shop.colours.map(() => []);
  for (const operation of operations) byColour[shop.jobColours[operation.job]].push(openBars(frame, operation) + thread(frame, operation));
  return byColour.map((parts, c) => path(parts, { fill: shop.colours[c][0], class: "bars", ...style }));
}

function labels(frame, operations) {
  const tall = ([top, bottom]) => bottom - top >= 11;
  const widest = (span) => piecesOf(frame, span).sort((a, b) => extent(frame, b)[1] - extent(frame, a)[1]).slice(0, 1);
  const roomy = operations.flatMap(widest).filter((operation) => extent(frame, operation)[1] > 15 && tall(edges(frame, operation)));
  if (roomy.length > MOST_LABELS) return [];
  return roomy.flatMap((operation) => {
    const [x, width] = extent(frame, operation);
    const name = shop.jobs[operation.job];
    const full = `${name} · ${operation.number}`;
    const uncut = [name, /\d{3,}$/.exec(name)?.[0]].find((words) => words && textWidth(words, 11) <= width - 3);
    const text = textWidth(full, 11) <= width - 4 ? full : (uncut ?? fitted(name, width - 3, 11, 4));
    const [top, bottom] = edges(frame, operation);
    const place = { x: px(x + width / 2), y: px((top + bottom) / 2 + 4) };
    return text ? [svg("text", { class: "label", fill: colourOf(operation.job)[1], ...place }, text)] : [];
  });
}

/** From the edge of the bar that the job leaves to the facing edge of the lane that it goes to. */
function trips(frame, operations, name) {
  const [lines, arrivals, waits] = [[], [], []];
  for (const { trip, machine, start } of operations) {
    const edge = machine > trip.from ? frame.half : -frame.half;
    const [x, y] = [frame.x(trip.arrives), frame.y(machine) - edge];
    lines.push(line(frame.x(trip.leaves), frame.y(trip.from) + (trip.from === DEPOT ? 0 : edge), x, y));
    arrivals.push(disc(x, y, 2));
    if (name === "route" && trip.run && trip.leaves > trip.ready && frame.sees(trip.ready, trip.leaves)) {
      const level = frame.y(trip.from) + (trip.from === DEPOT ? 0 : edge);
      waits.push(line(Math.max(frame.x(trip.ready), frame.left), level, Math.min(frame.x(trip.leaves), frame.width), level));
    }
    if (name === "route" && start > trip.arrives && frame.sees(trip.arrives, start)) {
      waits.push(line(Math.max(x, frame.left), y, Math.min(frame.x(start), frame.width), y));
    }
  }
  return [path(lines, { class: name }), path(waits, { class: "wait" }), path(arrivals, { class: "arrivals" })];
}

/** Set-ups and empty runs. */
function preparing(frame, spans) {
  const of = (kind) => spans.filter((span) => span.kind === kind).map((span) => openBars(frame, span));
  const paused = spans.filter((span) => span.pieces).map((span) => thread(frame, span));
  return spans.length ? [path(paused, { fill: "var(--setup)" }), path(of("setup"), { class: "setup" }), path(of("empty"), { class: "empty-run" })] : [];
}

/** A line while the machine is off, and a low bar for its restart. */
function switchOffs(frame, stretches, opacity) {
  const restarts = stretches.flatMap(({ restart }) => (frame.sees(restart.start, restart.end) ? piecesOf(frame, restart) : []));
  return [
    path(stretches.map(({ start, end, row }) => along(frame, start, end, frame.y(row))), { class: "off", opacity }),
    path(restarts.map((piece) => barOf(frame, piece, frame.half, -1.5 * frame.half)), { class: "restart", opacity }),
  ];
}

const setupStripes = () =>
  svg("pattern", { id: "stripes", width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: "rotate(-45)" },
    svg("rect", { width: 4, height: 4, fill: "#fff" }), svg("rect", { width: 3, height: 4, fill: "var(--setup)" }));

function faults(frame, operations) {
  const stripes = svg("pattern", { id: "hatch", width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
    svg("rect", { width: 4, height: 4, fill: "#fff" }), svg("rect", { width: 2, height: 4, fill: "var(--fault)" }));
  const band = (operation) => Math.min(6, frame.half * (operation.tier ? 0.22 : 0.45));
  return [
    stripes,
    path(operations.map((operation) => barOf(frame, operation, band(operation), -band(operation))), { fill: "url(#hatch)" }),
    path(operations.map((operation) => barOf(frame, operation)), { class: "fault", "stroke-width": operations.length > 100 ? 0.6 : 1.5 }),
  ];
}

const upright = (frame, time, name) =>
  time !== null && frame.sees(time, time) && path([line(frame.x(time), 0, frame.x(time), frame.height)], { class: name });

function drawAxis(frame, element) {
  const all = timeTicks(frame.from, frame.to, frame.width - frame.left);
  const middle = ({ time, label, begins }) => frame.x(time) + (begins ? 4 + textWidth(label) / 2 : 0);
  const margins = (tick) => [middle(tick), frame.width - middle(tick)].map((x) => x - textWidth(tick.label) / 2);
  const whole = all.filter((tick) => Math.min(...margins(tick)) > 0);
  const y = dated ? 31 : 15;
  const title = !dated && (whole[0] ? margins(whole[0])[0] : frame.width) > 40 && svg("text", { class: "tick", y }, "Time");
  const texts = whole.map((tick) => svg("text", { class: "tick", x: middle(tick), y, "text-anchor": "middle" }, tick.label));
  const start = (tick) => Math.min(margins(tick)[0], frame.width - textWidth(tick.above) * 1.15); // it is bold
  const heads = headTicks(whole, start).map((tick) => svg("text", { class: "day", x: start(tick), y: 15 }, tick.above));
  const marks = all.filter(({ begins }) => begins).map(({ time }) => line(frame.x(time), y - 10, frame.x(time), y + 7));
  repaint(element, frame.width, y + 7, [title, texts, heads, path(marks, { stroke: "var(--muted)", "stroke-width": 0.6 })]);
  return path(all.map(({ time }) => line(frame.x(time), 0, frame.x(time), frame.height)), { class: "grid" });
}

function laneNames(frame, { rows, lanes, tours }) {
  const names = [...(shop.depot ? [DEPOT] : []), ...rows.keys()].map((row) => {
    const kind = row === DEPOT ? "tick" : row < lanes.length ? "machine" : "vehicle";
    const place = { y: frame.y(row) + frame.size / 3, "font-size": frame.size, class: kind };
    return svg("text", place, fitted(rows[row]?.name ?? placeName(row), frame.left - 8, frame.size));
  });
  const y = frame.y(lanes.length - 0.5);
  return tours.length ? [...names, path([line(0, y, frame.width, y)], { class: "divider" })] : names;
}

/** Draw everything, with `job` brought forward unless it is null. Returns whether there was room for the trips. */
function drawGantt(frame, schedule, job) {
  const inView = (operation) => frame.sees(operation.start, operation.end);
  const travels = ({ trip, start }) => trip && frame.sees(Math.min(trip.ready, trip.leaves), Math.max(trip.arrives, start));
  const lanes = (pick) => schedule.rows.flatMap((lane) => visible(frame, pick(lane) ?? []));
  const prepared = (lane) => lane.setups ?? lane.emptyRuns;
  const shown = lanes((lane) => lane.operations);
  const moving = schedule.operations.filter(({ trip }) => trip && frame.sees(trip.leaves, trip.arrives));
  const critical = [(lane) => lane.operations, prepared].flatMap((pick) => lanes((lane) => pick(lane).filter((span) => span.critical)));
  const underline = (span) => barOf(frame, span, Math.min(3, frame.pitch / 10), span.kind === "empty" ? 1 + (frame.half * 2) / 3 : 1);
  const [tripLines, , arrivals] = trips(frame, job === null && moving.length <= MOST_TRIPS ? moving : [], "trip");
  const layers = [
    closedTime(frame, schedule.lanes),
    drawAxis(frame, byId("axis")),
    shop.setups && setupStripes(),
    path(lanes((lane) => lane.idle?.filter(({ restart }) => !restart)).map((span) => openBars(frame, span)), { class: "idle", opacity: job === null ? 1 : 0.5 }),
    shop.restarts ? switchOffs(frame, lanes((lane) => lane.off), job === null ? 1 : 0.3) : [],
    svg("g", { class: job === null ? "all" : "all faded" },
      tripLines, preparing(frame, lanes(prepared)), bars(frame, shown), moves(frame, shown), arrivals, job === null ? labels(frame, shown) : [],
      path(critical.map(underline), { class: "critical" }),
      job === null && waits(frame, schedule.operations), job === null ? lateJobs(frame, schedule.late) : [], dates(frame, schedule.dates),
      faults(frame, lanes((lane) => lane.operations.filter((operation) => operation.fault)))),
    upright(frame, shop.deadline, "deadline"),
    past(frame, schedule.now, frame.height),
  ];
  if (job !== null) {
    const inRoute = (pick) => schedule.routes[job].flatMap(pick).filter((span) => span && inView(span));
    const own = inRoute((operation) => [operation.trip?.run, operation]);
    layers.push(
      upright(frame, shop.deadlines[job], "deadline"), upright(frame, shop.dues?.[job] ?? null, "due"),
      preparing(frame, inRoute(({ setup, emptyRun }) => [setup, emptyRun])),
      bars(frame, own, { class: "followed" }), moves(frame, own),
      faults(frame, own.filter((operation) => operation.fault)).slice(1),
      trips(frame, schedule.routes[job].filter(travels), "route"), labels(frame, own), waits(frame, schedule.routes[job]),
      lateJobs(frame, schedule.routes[job].filter(({ late }) => late)), dates(frame, datesOf(schedule, job)));
  }
  const margin = svg("rect", { width: frame.left - 2, height: frame.height, fill: "#fff" });
  repaint(byId("lanes"), frame.width, frame.height, [layers, path([], { class: "cursor" }), margin, laneNames(frame, schedule)]);
  return moving.length <= MOST_TRIPS;
}
