// The tables that change with the schedule shown: a job's route, the energy, and the work lists.

const OPEN_LISTS = 600; // with more operations than this, a work list is only filled when it is opened

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });
const flagged = ({ fault }) => Boolean(fault) && html("b", { class: "broken" }, ` (${fault.rules.join(", ").replace("deadline", "late")})`);
const origin = ({ trip }) => (trip ? [placeName(trip.from), " ", html("span", { class: "whole" }, `at ${number(trip.arrives)}`)] : "");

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

function energyTable({ lanes, transportEnergy }) {
  const parts = ["processing", "idle", "transport"].map((part) => `var(--${part}-energy)`);
  const sum = (values) => values.reduce((a, b) => a + (b ?? 0), 0);
  const rows = [...lanes.map((lane) => [shop.machines[lane.machine], ...lane.energy, null]), ["All trips", null, null, transportEnergy]];
  const most = Math.max(...rows.map((row) => sum(row.slice(1)))) || 1;
  const meter = (values) => html("div", { class: "meter" },
    values.map((value, p) => html("span", { style: `width:${(100 * value) / most}%;background:${parts[p]}` })));
  const totals = parts.map((_, p) => sum(rows.map((row) => row[p + 1])));
  // One number of decimals for the whole table: those that its figures have, up to six digits in the total.
  const needed = Math.max(...rows.flatMap((row) => row.slice(1).map((value) => number(value ?? 0).split(".")[1]?.length ?? 0)));
  const decimals = clamp(5 - Math.floor(Math.log10(sum(totals) || 1)), 0, needed);
  const fixed = (value) => value?.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? "";
  const figures = (values) => [...values, sum(values)].map(fixed);
  const element = table(["Machine", "#Processing", "#Idle", "#Transport", "#Total", ""], [
    ...rows.map(([name, ...values]) => [name, ...figures(values), meter(values)]),
    ["Total", ...figures(totals), ""],
  ]);
  parts.forEach((colour, p) => element.tHead.rows[0].cells[p + 1].prepend(swatch(colour)));
  return element;
}

function workTable(lane) {
  const onward = ({ job, number, next, machine }) =>
    next ? (next.machine === machine ? "stays" : shop.machines[next.machine]) : number === shop.sizes[job] ? "done" : "";
  const rows = lane.operations.map((operation) => [
    operation.start, operation.end, [shop.jobs[operation.job], flagged(operation)],
    `${operation.number}/${shop.sizes[operation.job]}`, origin(operation), onward(operation),
  ]);
  const element = table(["#Start", "#End", "Job", "#Op.", "Arrives from", "Goes to"], rows);
  // A table's head is repeated on every sheet, so that no sheet is without its machine.
  element.tHead.prepend(html("tr", { class: "paper" }, html("th", { colspan: 6 }, shop.machines[lane.machine])));
  return html("div", { class: "scroll" }, element);
}

function workLists({ lanes, operations }) {
  return lanes.map((lane) => {
    const amount = lane.operations.length;
    const note = html("span", { class: "note" }, amount ? count(amount, "operation") : "is not used");
    const heading = [html("b", { class: "machine" }, shop.machines[lane.machine]), " ", note];
    if (!amount) return html("p", {}, heading);
    const list = html("details", {}, html("summary", {}, heading));
    list.fill = () => list.children.length === 1 && list.append(workTable(lane));
    list.ontoggle = () => list.open && list.fill();
    list.open = operations.length <= OPEN_LISTS;
    if (list.open) list.fill();
    return list;
  });
}
