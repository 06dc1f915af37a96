// The tables that change with the schedule shown: the energy, the machines, the vehicles and the set-ups.

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });
const sum = (values) => values.reduce((a, b) => a + (b ?? 0), 0);
const energyOf = (spans) => sum(spans.map(({ energy }) => energy));
const meter = (values, colours, most) => html("div", { class: "meter" },
  values.map((value, p) => html("span", { style: `width:${(100 * value) / most}%;background:${colours[p]}` })));

function energyTable({ lanes, tours, transportEnergy, baseEnergy, costs }) {
  const parts = ["processing", "idle", "transport"].map((part) => `var(--${part}-energy)`);
  const base = (...entries) => (shop.basePower ? entries : []);
  const rows = [...lanes.map((lane) => [shop.machines[lane.machine], ...lane.energy.map(inHours), null]),
    ...base(["Base load", null, inHours(baseEnergy), null]), ["All trips", null, null, inHours(transportEnergy)]];
  const most = Math.max(...rows.map((row) => sum(row.slice(1)))) || 1;
  const totals = parts.map((_, p) => sum(rows.map((row) => row[p + 1])));
  // One number of decimals for the whole table: those that its figures have, up to six digits in the total.
  const needed = Math.max(...rows.flatMap((row) => row.slice(1).map((value) => number(value ?? 0).split(".")[1]?.length ?? 0)));
  const decimals = clamp(5 - Math.floor(Math.log10(sum(totals) || 1)), 0, clock ? Math.min(needed, sum(totals) < 10 ? 4 : 1) : needed);
  const fixed = (value) => value?.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? "";
  // What set-ups, restarts and empty runs add stands beside the part that holds it.
  const split = [...lanes.map((lane) => [inHours(energyOf(lane.setups)), inHours(energyOf(lane.restarts)), null]),
    ...base([null, null, null]), [null, null, inHours(energyOf(tours.flatMap((tour) => tour.emptyRuns)))]];
  const columns = (processing, idle, transport, [setups, restarts, empty]) =>
    [processing, ...(shop.setups ? [setups] : []), idle, ...(shop.restarts ? [restarts] : []), transport, ...(shop.vehicles ? [empty] : [])];
  const within = (value) => html("span", { class: "split" }, fixed(value));
  const figures = (values, own) => [...columns(...values.map(fixed), own.map(within)), fixed(sum(values))];
  const colours = columns(...parts, ["var(--setup-energy)", "var(--restart)", "var(--empty_runs-energy)"]);
  const bar = ([processing, idle, transport], own, r) => (shop.basePower && r === lanes.length ? meter([idle], ["var(--base_load-energy)"], most)
    : meter(columns(processing - own[0], idle - own[1], transport - own[2], own), colours, most));
  const headings = columns("#Processing", "#Idle", "#Transport", ["#of which set-ups", "#of which restarts", "#of which empty"]);
  const paid = costs && [...costs.slice(0, -2), ...base(costs.at(-2)), costs.at(-1), sum(costs)].map(costText);
  const cost = (r) => (paid ? [paid.at(r)] : []);
  const element = table(["Machine", ...headings, "#Total", ...(paid ? ["#Cost"] : []), ""], [
    ...rows.map(([name, ...values], r) => [name, ...figures(values, split[r]), ...cost(r), bar(values, split[r], r)]),
    ["Total", ...figures(totals, [0, 1, 2].map((p) => sum(split.map((own) => own[p])))), ...cost(-1), ""],
  ]);
  colours.forEach((colour, p) => element.tHead.rows[0].cells[p + 1].prepend(swatch(colour)));
  return element;
}

function machineTable({ lanes }) {
  const colours = ["var(--accent)", "var(--empty-run)"];
  const rows = lanes.map(({ machine, use: [open, working, settingUp, share] }) => [
    shop.machines[machine], ...[open, working, ...(shop.setups ? [settingUp] : [])].map(lengthText), percent(share),
    meter([working, settingUp], colours, Math.max(open, working + settingUp) || 1),
  ]);
  const element = table(["Machine", "#Open", "#Working", ...(shop.setups ? ["#Setting up"] : []), "#Busy", ""], rows);
  colours.slice(0, 1 + shop.setups).forEach((colour, p) => element.tHead.rows[0].cells[p + 2].prepend(swatch(colour)));
  return element;
}

function vehicleTable({ tours }) {
  const colours = ["var(--accent)", "var(--empty-run)", "var(--idle)"];
  const rows = tours.map(({ name, trips, loaded, empty, waiting, share }) =>
    [html("span", { class: "whole" }, name), trips, ...[loaded, empty, waiting].map(lengthText), percent(share), meter([loaded, empty], colours, loaded + empty + waiting)]);
  const element = table(["Vehicle", "#Trips", "#Loaded", "#Empty", "#Waiting", "#Busy", ""], rows);
  colours.forEach((colour, p) => element.tHead.rows[0].cells[p + 2].prepend(swatch(colour)));
  const unused = shop.vehicles - tours.length;
  return [element, ...(unused ? [html("p", { class: "note" }, `${count(unused, "vehicle is", "vehicles are")} not used.`)] : [])];
}

function setupTable({ lanes }) {
  const row = (name, setups) => [name, setups.length, lengthText(sum(setups.map(openTime))), energyText(energyOf(setups))];
  const rows = lanes.filter((lane) => lane.setups.length).map((lane) => row(shop.machines[lane.machine], lane.setups));
  return table(["Machine", "#Set-ups", "#Time", "#Energy"], [...rows, row("Total", lanes.flatMap((lane) => lane.setups))]);
}
