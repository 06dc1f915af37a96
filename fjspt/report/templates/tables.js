// The tables that change with the schedule shown: a job's route, the energy, vehicles, set-ups and work lists.

const OPEN_LISTS = 600; // with more operations than this, a work list is only filled when it is opened

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });
const flagged = ({ fault }) => Boolean(fault) && html("b", { class: "broken" }, ` (${fault.rules.join(", ").replace("deadline", "late")})`);
const whole = (text) => [" ", html("span", { class: "whole" }, text)];
const origin = ({ trip }) => (trip ? [placeName(trip.from), ...whole(`at ${number(trip.arrives)}`), ...(trip.run ? whole(`on vehicle ${trip.vehicle}`) : [])] : "");
const sum = (values) => values.reduce((a, b) => a + (b ?? 0), 0);
const energyOf = (spans) => sum(spans.map(({ energy }) => energy));
const meter = (values, colours, most) => html("div", { class: "meter" },
  values.map((value, p) => html("span", { style: `width:${(100 * value) / most}%;background:${colours[p]}` })));

function routeTable(schedule, job) {
  const dates = datesOf(schedule, job).map(({ kind, time }) => `${kind === "due" ? "due by" : "released at"} ${number(time)}`);
  const rows = schedule.routes[job].map((operation) => [
    operation.number, [shop.machines[operation.machine], flagged(operation)], origin(operation), operation.start, operation.end,
  ]);
  return [
    html("h3", {}, swatch(colourOf(job)[0]), [shop.jobs[job], ...dates].join(", ")),
    table(["Op.", "Machine", "Arrives from", "#Start", "#End"], rows),
  ];
}

function energyTable({ lanes, tours, transportEnergy }) {
  const parts = ["processing", "idle", "transport"].map((part) => `var(--${part}-energy)`);
  const rows = [...lanes.map((lane) => [shop.machines[lane.machine], ...lane.energy, null]), ["All trips", null, null, transportEnergy]];
  const most = Math.max(...rows.map((row) => sum(row.slice(1)))) || 1;
  const totals = parts.map((_, p) => sum(rows.map((row) => row[p + 1])));
  // One number of decimals for the whole table: those that its figures have, up to six digits in the total.
  const needed = Math.max(...rows.flatMap((row) => row.slice(1).map((value) => number(value ?? 0).split(".")[1]?.length ?? 0)));
  const decimals = clamp(5 - Math.floor(Math.log10(sum(totals) || 1)), 0, needed);
  const fixed = (value) => value?.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? "";
  // What set-ups and empty runs add stands beside the part that holds it.
  const split = [...lanes.map((lane) => [energyOf(lane.setups), null]), [null, energyOf(tours.flatMap((tour) => tour.emptyRuns))]];
  const columns = (processing, idle, transport, [setups, empty]) =>
    [processing, ...(shop.setups ? [setups] : []), idle, transport, ...(shop.vehicles ? [empty] : [])];
  const within = (value) => html("span", { class: "split" }, fixed(value));
  const figures = (values, own) => [...columns(...values.map(fixed), own.map(within)), fixed(sum(values))];
  const colours = columns(...parts, ["var(--setup-energy)", "var(--empty_runs-energy)"]);
  const bar = ([processing, idle, transport], own) => meter(columns(processing - own[0], idle, transport - own[1], own), colours, most);
  const headings = columns("#Processing", "#Idle", "#Transport", ["#of which set-ups", "#of which empty"]);
  const element = table(["Machine", ...headings, "#Total", ""], [
    ...rows.map(([name, ...values], r) => [name, ...figures(values, split[r]), bar(values, split[r])]),
    ["Total", ...figures(totals, [0, 1].map((p) => sum(split.map((own) => own[p])))), ""],
  ]);
  colours.forEach((colour, p) => element.tHead.rows[0].cells[p + 1].prepend(swatch(colour)));
  return element;
}

function vehicleTable({ tours }) {
  const colours = ["var(--accent)", "var(--empty-run)", "var(--idle)"];
  const rows = tours.map(({ name, trips, loaded, empty, waiting, share }) =>
    [html("span", { class: "whole" }, name), trips, loaded, empty, waiting, percent(share), meter([loaded, empty], colours, loaded + empty + waiting)]);
  const element = table(["Vehicle", "#Trips", "#Loaded", "#Empty", "#Waiting", "#Busy", ""], rows);
  colours.forEach((colour, p) => element.tHead.rows[0].cells[p + 2].prepend(swatch(colour)));
  const unused = shop.vehicles - tours.length;
  return [element, ...(unused ? [html("p", { class: "note" }, `${count(unused, "vehicle is", "vehicles are")} not used.`)] : [])];
}

function setupTable({ lanes }) {
  const row = (name, setups) => [name, setups.length, sum(setups.map(({ start, end }) => end - start)), energyOf(setups)];
  const rows = lanes.filter((lane) => lane.setups.length).map((lane) => row(shop.machines[lane.machine], lane.setups));
  return table(["Machine", "#Set-ups", "#Time", "#Energy"], [...rows, row("Total", lanes.flatMap((lane) => lane.setups))]);
}

function tourTable({ operations }) {
  const rows = operations.map((run) => {
    const { machine, trip, emptyRun } = run.serves;
    const before = emptyRun ? [placeName(emptyRun.from), ...whole(`at ${number(emptyRun.start)}`)] : "";
    return [run.start, run.end, [shop.jobs[run.job], flagged(run)], `${run.number}/${shop.sizes[run.job]}`, placeName(trip.from), placeName(machine), before];
  });
  return filled(table(["#Depart", "#Arrive", "Job", "#Op.", "From", "To", "Runs empty from"], rows), { class: "tour" }, []);
}

function workTable(lane) {
  const setup = (operation) => (operation.setup ? [familyOf(operation) ?? "", ...whole(`at ${number(operation.setup.start)}`)] : "");
  const onward = ({ job, number, next, machine }) =>
    next ? (next.machine === machine ? "stays" : shop.machines[next.machine]) : number === shop.sizes[job] ? "done" : "";
  const rows = lane.operations.map((operation) => [
    operation.start, operation.end, [shop.jobs[operation.job], flagged(operation)],
    `${operation.number}/${shop.sizes[operation.job]}`, origin(operation), onward(operation), ...(shop.setups ? [setup(operation)] : []),
  ]);
  const element = table(["#Start", "#End", "Job", "#Op.", "Arrives from", "Goes to", ...(shop.setups ? ["Set up"] : [])], rows);
  if (shop.setups) element.className = "with-setups";
  return element;
}

function workLists({ rows, operations }) {
  return rows.map((lane) => {
    const [name, kind, noun, draw] = lane.emptyRuns ? [lane.name, "vehicle", "trip", tourTable] : [shop.machines[lane.machine], "machine", "operation", workTable];
    const amount = lane.operations.length;
    const note = html("span", { class: "note" }, amount ? count(amount, noun) : "is not used");
    const heading = [html("b", { class: kind }, name), " ", note];
    if (!amount) return html("p", {}, heading);
    const list = html("details", {}, html("summary", {}, heading));
    list.fill = () => {
      if (list.children.length > 1) return;
      const element = draw(lane);
      // A table's head is repeated on every sheet, so that no sheet is without its machine or vehicle.
      element.tHead.prepend(html("tr", { class: "paper" }, html("th", { colspan: element.rows[0].cells.length }, name)));
      list.append(html("div", { class: "scroll" }, element));
    };
    list.ontoggle = () => list.open && list.fill();
    list.open = operations.length <= OPEN_LISTS;
    if (list.open) list.fill();
    return list;
  });
}
