// The shop and its schedules, as packing.py wrote them.

const data = JSON.parse(byId("data").textContent);
const shop = data.shop;
const DEPOT = -1;
const placeName = (machine) => (machine === DEPOT ? shop.depot : shop.machines[machine]);
const colourOf = (job) => shop.colours[job % shop.colours.length];

async function inflate(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
}

/** One schedule: its operations, also by job and by machine, and each machine's idle stretches and energy. */
async function unpack(index) {
  const columns = await inflate(data.schedules[index].packed);
  const routes = shop.jobs.map(() => []);
  const lanes = shop.machines.map((_, machine) => ({
    machine,
    operations: [],
    idle: columns.idleStart[machine].map((start, i) => ({ machine, start, end: start + columns.idleTime[machine][i] })),
    energy: columns.machineEnergy[machine],
  }));
  let job = 0;
  const operations = columns.start.map((start, i) => {
    job += columns.newJob[i];
    const [number, machine, energy] = [columns.number[i], columns.machine[i], columns.energy[i]];
    const operation = { job, number, machine, start, end: start + columns.time[i], energy };
    const before = routes[job].at(-1);
    if (before) before.next = operation;
    if (columns.tripTime[i] >= 0) {
      const [from, leaves] = before ? [before.machine, before.end] : [DEPOT, shop.releases[job]];
      operation.trip = { from, leaves, arrives: leaves + columns.tripTime[i], energy: columns.tripEnergy[i] };
    }
    routes[job].push(operation);
    lanes[machine].operations.push(operation);
    return operation;
  });
  for (const lane of lanes) lane.operations.sort((a, b) => a.start - b.start);
  for (const [i, tier] of columns.tiers) operations[i].tier = tier;
  for (const i of columns.critical) operations[i].critical = true;
  for (const [i, rules, messages] of columns.faults) operations[i].fault = { rules, messages };
  return { operations, routes, lanes, span: columns.span, transportEnergy: columns.transportEnergy };
}

/** A job's release and deadline, each with the operation that it bears on. */
function datesOf(schedule, job) {
  const route = schedule.routes[job];
  const dates = [];
  if (route.length && shop.releases[job]) dates.push({ kind: "release", time: shop.releases[job], at: route[0] });
  if (route.length && shop.deadlines[job] !== null) dates.push({ kind: "due", time: shop.deadlines[job], at: route.at(-1) });
  return dates;
}
