// The shop and its schedules, as packing.py wrote them.

const data = JSON.parse(byId("data").textContent);
const shop = data.shop;
const DEPOT = -1;
const EQUAL = 1e-6; // times no further apart are the same
const placeName = (machine) => (machine === DEPOT ? shop.depot : shop.machines[machine]);
const familyOf = ({ job, number }) => shop.families?.[shop.jobFamilies[job][number - 1]] ?? null;
/** An operation's entry in `stepNames`, `pins` or `waits`. */
const detail = (key, { job, number }) => shop[key]?.[job]?.[number - 1] ?? null;
/** Of a job that the shop no longer has, the number of operations is not known. */
const outOf = (job, joint) => (job < shop.sizes.length ? `${joint}${shop.sizes[job]}` : "");
const colourOf = (job) => shop.colours[shop.jobColours[job]];

async function inflate(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
}

/** One schedule: its operations, also by job and by machine, each machine's idle stretches and energy, and the vehicles.
 *  Every span has the `row` of the chart that it lies in: the machines come first, and then the vehicles in use. */
async function unpack(index) {
  const columns = await inflate(data.schedules[index].packed);
  const calendars = columns.closed?.map(closedSpans);
  const routes = shop.jobs.map(() => []);
  const lanes = shop.machines.map((_, machine) => ({
    machine,
    operations: [],
    setups: [],
    closed: calendars?.[columns.calendar[machine]] ?? [],
    use: columns.uses?.[machine],
    idle: columns.idleStart[machine].map((start, i) => ({ machine, row: machine, start, end: start + columns.idleTime[machine][i] })),
    energy: columns.machineEnergy[machine],
  }));
  columns.off?.forEach((own, machine) => {
    for (const [n, start, energy] of own) {
      const stretch = lanes[machine].idle[n];
      stretch.restart = { row: machine, start, end: stretch.end, energy };
    }
  });
  let job = 0;
  const operations = columns.start.map((start, i) => {
    job += columns.newJob[i];
    const [number, machine, energy] = [columns.number[i], columns.machine[i], columns.energy[i]];
    const operation = { job, number, machine, row: machine, start, end: start + columns.time[i], energy };
    const before = routes[job].at(-1);
    if (detail("waits", operation)) operation.wait = detail("waits", operation);
    if (columns.tripTime[i] >= 0) {
      const [from, leaves] = before ? [before.machine, before.end + (before.wait ?? 0)] : [DEPOT, shop.releases[job]];
      operation.trip = { from, ready: leaves, leaves, arrives: leaves + columns.tripTime[i], energy: columns.tripEnergy[i] };
    }
    if (columns.neverRun?.includes(i)) return operation; // only its trip took place
    if (before) before.next = operation;
    routes[job].push(operation);
    lanes[machine].operations.push(operation);
    return operation;
  });
  for (const lane of lanes) lane.operations.sort((a, b) => a.start - b.start);
  for (const [i, tier] of columns.tiers) operations[i].tier = tier;
  for (const [job, by, reason] of columns.late) routes[job].at(-1).late = { by, reason };
  for (const [i, machine, start] of columns.moved ?? []) operations[i].moved = { machine, start };
  for (const i of columns.critical) operations[i].critical = true;
  for (const [i, rules, messages] of columns.faults) operations[i].fault = { rules, messages };
  for (const setup of preparations("setup", columns.setups, operations, (operation) => operation)) {
    lanes[setup.row].setups.push((setup.serves.setup = setup));
  }
  for (const lane of lanes) {
    lane.off = lane.idle.filter(({ restart }) => restart);
    lane.restarts = lane.off.map(({ restart }) => restart);
    if (lane.closed.length) for (const span of [...lane.operations, ...lane.setups, ...lane.idle, ...lane.restarts]) cut(span, lane.closed);
    for (const run of lane.operations) if (run.start < columns.now && run.pieces?.length === 0) delete run.pieces; // overtime
    noteSwitching(lane);
    lane.operations.forEach(({ setup }, n) => {
      if (setup) setup.before = n ? familyOf(lane.operations[n - 1]) : shop.families?.[shop.firstFamilies[lane.machine]];
    });
  }
  const tours = columns.tours.map((tour, n) => unpackTour(tour, lanes.length + n, operations));
  const [dates, late] = [shop.jobs.flatMap((_, job) => datesOf({ routes }, job)), columns.late.map(([job]) => routes[job].at(-1))];
  const { span, transportEnergy, baseEnergy, costs, peak, now = null } = columns;
  const load = columns.load && stepsFrom(columns.load);
  return { operations, routes, lanes, tours, dates, late, rows: [...lanes, ...tours], span, transportEnergy, baseEnergy, costs, load, peak, now };
}

/** Tell the operations on either side of each switch-off: one is `offAfter` it, and the other `onBefore`. */
function noteSwitching({ operations, off }) {
  let n = 0;
  for (const stretch of off) {
    while (operations[n]?.start < (stretch.start + stretch.end) / 2) n++;
    if (n) operations[n - 1].offAfter = stretch;
    if (operations[n]) operations[n].onBefore = stretch;
  }
}

function closedSpans(distances) {
  let time = 0;
  return Array.from({ length: distances.length / 2 }, (_, n) => ({ start: (time += distances[2 * n]), end: (time += distances[2 * n + 1]) }));
}

/** The index of the first of these spans, which lie in order, that ends after `time`. */
function firstAfter(spans, time) {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Give a span that meets closed time its `pieces` in open time. */
function cut(span, closed) {
  const pieces = [];
  let start = span.start;
  for (let n = firstAfter(closed, start + EQUAL); closed[n]?.start < span.end - EQUAL; n++) {
    pieces.push({ start, end: closed[n].start });
    start = closed[n].end;
  }
  if (pieces.length) span.pieces = [...pieces, { start, end: span.end }].filter(({ start, end }) => end > start + EQUAL);
}

const openTime = (span) => (span.pieces ?? [span]).reduce((time, { start, end }) => time + end - start, 0);

/** Set-ups or empty runs. Each ends at the start of the span that `next` gives for its operation, or so much `sooner`. */
function preparations(kind, [serves, times, energies, critical, sooner], operations, next) {
  return serves.map((i, n) => {
    const { job, row, start } = next(operations[i]);
    const end = start - (sooner?.[n] ?? 0);
    return { kind, job, row, serves: operations[i], start: end - times[n], end, energy: energies[n], critical: critical[n] === 1 };
  });
}

/** A vehicle's lane. Its `operations` are its loaded runs, which are drawn and visited as a machine's operations are. */
function unpackTour({ use, serves, departs, critical, empty }, row, operations) {
  const loaded = serves.map((i, n) => {
    const { job, number, trip, fault } = operations[i];
    Object.assign(trip, { vehicle: use.vehicle, leaves: departs[n], arrives: departs[n] + trip.arrives - trip.leaves });
    const own = fault?.rules.includes("vehicle") ? fault : undefined;
    return (trip.run = { kind: "loaded", job, number, row, serves: operations[i], start: trip.leaves, end: trip.arrives, energy: trip.energy, fault: own });
  });
  for (const n of critical) loaded[n].critical = true;
  const emptyRuns = preparations("empty", empty, operations, ({ trip }) => trip.run);
  for (const run of emptyRuns) run.serves.emptyRun = run;
  loaded.forEach(({ serves: { emptyRun } }, n) => {
    if (emptyRun) emptyRun.from = n ? loaded[n - 1].serves.machine : DEPOT;
  });
  return { ...use, name: `Vehicle ${use.vehicle}`, operations: loaded, emptyRuns };
}

/** A job's release, deadline, due date and pinned starts, each with the operation that it bears on. */
function datesOf(schedule, job) {
  const route = schedule.routes[job];
  const dates = [];
  if (route.length && shop.releases[job]) dates.push({ kind: "release", time: shop.releases[job], at: route[0] });
  if (route.length && shop.deadlines[job] !== null) dates.push({ kind: "limit", time: shop.deadlines[job], at: route.at(-1) });
  if (route.length && (shop.dues?.[job] ?? null) !== null) dates.push({ kind: "due", time: shop.dues[job], at: route.at(-1) });
  for (const at of shop.pins?.[job] ? route : []) if (detail("pins", at) !== null) dates.push({ kind: "pin", time: detail("pins", at), at });
  return dates;
}
