// The route of the job that is followed, and the work lists.

const OPEN_LISTS = 600; // with more operations than this, a work list is only filled when it is opened

const whole = (text) => [" ", html("span", { class: "whole" }, text)];
const short = (name) => html("span", name.length <= 16 ? { class: "short" } : {}, name);
/** In a narrow column the time goes under its date. */
const wrapping = (moment) => [short(moment.replace(/ \d\d:.*/, "")), ...(/ (\d\d:.*)/.exec(moment)?.slice(1).flatMap(whole) ?? [])];
const remark = (text) => [" ", html("span", { class: text.length <= 16 ? "note whole" : "note" }, text)];

function flagged({ fault, late }) {
  const flags = [...(fault?.rules ?? []).map((rule) => rule.replace("deadline", "late")), ...(late ? ["late"] : [])];
  return flags.length > 0 && html("b", { class: "broken" }, ` (${[...new Set(flags)].join(", ")})`);
}

const origin = ({ trip, start }) =>
  trip ? [placeName(trip.from), ...whole(`at ${momentText(trip.arrives, start)}`), ...(trip.run ? whole(`on vehicle ${trip.vehicle}`) : [])] : "";

/** A table from its columns, each a heading and what it shows of a row. A column that is no pair is left out. */
function listing(rows, ...columns) {
  const given = columns.filter(Array.isArray);
  return table(given.map(([heading]) => heading), rows.map((row) => given.map(([, cell]) => cell(row))));
}

const START = ["#Start", (span) => [short(momentText(span.start)), ...(detail("pins", span) === null ? [] : remark("pinned")), ...(span.moved ? remark("moved") : [])]];
const END = ["#End", (span) => [...wrapping(momentText(span.end, span.start)), ...(span.pieces ? remark("pauses") : [])]];
const JOB = ["Job", (span) => [short(shop.jobs[span.job]), flagged(span)]];
const PART = shop.parts && ["Part", ({ job }) => short(shop.parts[job] ?? "")];
const QUANTITY = shop.quantities && ["#Qty", ({ job }) => shop.quantities[job] ?? ""];
const NUMBER = ["#Op.", ({ job, number }) => `${number}${outOf(job, "/")}`];
const STEP = shop.stepNames && ["Step", (span) => short(detail("stepNames", span) ?? "")];

function routeTable(schedule, job) {
  const route = schedule.routes[job];
  const dates = datesOf(schedule, job).filter(({ kind }) => kind !== "pin").map(dateText);
  return [
    html("h3", {}, swatch(colourOf(job)[0]), [shop.jobs[job], lotText(job), ...dates].filter(Boolean).join(", ")),
    ...(route.at(-1)?.late ? [html("p", {}, lateText(route.at(-1)))] : []),
    listing(route, ["Op.", (operation) => operation.number], STEP,
      ["Machine", (operation) => [shop.machines[operation.machine], flagged({ fault: operation.fault })]], ["Arrives from", origin], START, END,
      route.some(({ wait }) => wait) && ["#Then waits", ({ wait }) => (wait ? lengthText(wait) : "")]),
  ];
}

function tourTable({ operations }) {
  const before = ({ start, serves: { emptyRun } }) => (emptyRun ? [placeName(emptyRun.from), ...whole(`at ${momentText(emptyRun.start, start)}`)] : "");
  const element = listing(operations, ["#Depart", ({ start }) => momentText(start)], ["#Arrive", END[1]], JOB, PART, QUANTITY, NUMBER,
    ["From", ({ serves }) => placeName(serves.trip.from)], ["To", ({ serves }) => placeName(serves.machine)], ["Runs empty from", before]);
  element.classList.add("tour");
  return element;
}

function workTable(lane) {
  const setup = (operation) => (operation.setup ? [familyOf(operation) ?? "", ...whole(`at ${momentText(operation.setup.start, operation.start)}`)] : "");
  const onward = ({ job, number, next, machine, wait }) => [
    next ? (next.machine === machine ? "stays" : short(shop.machines[next.machine])) : number === shop.sizes[job] ? "done" : "",
    ...(wait ? remark(`after ${lengthText(wait)}`) : []),
  ];
  const on = ({ onBefore, start }) => (onBefore ? wrapping(momentText(onBefore.restart.start, start)) : "");
  const off = (operation) => {
    const { offAfter, start } = operation;
    const last = offAfter && operation === lane.operations.at(-1);
    return offAfter ? [...wrapping(momentText(offAfter.start, start)), ...(last ? remark(`on again at ${momentText(offAfter.restart.start, start)}`) : [])] : "";
  };
  const element = listing(lane.operations, START, END, JOB, PART, QUANTITY, NUMBER, STEP,
    ["Arrives from", origin], ["Goes to", onward], shop.restarts && ["Switch on", on], shop.setups && ["Set up", setup], shop.restarts && ["Switch off", off]);
  element.classList.toggle("with-setups", shop.setups);
  return element;
}

function workLists({ rows, operations, now }) {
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
      lane.operations.forEach(({ end }, n) => element.tBodies[0].rows[n].classList.toggle("done", now !== null && end <= now + EQUAL));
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
