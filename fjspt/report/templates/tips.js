// What the Gantt chart says of the thing under the pointer.

const stepText = (operation) => (detail("stepNames", operation) === null ? "" : `: ${detail("stepNames", operation)}`);

/** What a job makes, as wording.lot has it. */
function lotText(job) {
  const [part, quantity] = [shop.parts?.[job] ?? null, shop.quantities?.[job] ?? null];
  return [quantity !== null && `${number(quantity)} ${part === null ? "pcs" : "×"}`, part].filter(Boolean).join(" ");
}

function dateText({ kind, time, at }) {
  const weight = kind === "due" && shop.weights[at.job] !== 1 ? `, weight ${number(shop.weights[at.job])}` : "";
  return `${{ release: "released at", limit: shop.dues ? "must end by" : "due by", due: "due", pin: "pinned to" }[kind]} ${momentText(time)}${weight}`;
}

const lateText = ({ late }) => html("span", { class: "broken" }, `Late by ${lengthText(late.by)}: ${late.reason}`);

/** The first lines of the tooltip of a set-up, a loaded run or an empty run. */
function service({ kind, serves, row, from, before }, { rows }) {
  const operation = `${shop.jobs[serves.job]}, operation ${serves.number}${stepText(serves)}`;
  if (kind === "setup") {
    const families = [before && `from ${before}`, familyOf(serves) && `to ${familyOf(serves)}`].filter(Boolean);
    return [`${shop.machines[row]} is set up for ${operation}`, families.length > 0 && `Family ${families.join(" ")}`];
  }
  const [origin, destination] = kind === "empty" ? [from, serves.trip.from] : [serves.trip.from, serves.machine];
  const doing = kind === "empty" ? "runs empty to collect" : "carries";
  return [`${rows[row].name} ${doing} ${operation}`, `From ${placeName(origin)} to ${placeName(destination)}`];
}

/** The tooltip of a lane or of any span in one. */
function describe(span, schedule) {
  const machine = shop.machines[span.machine];
  if (span.emptyRuns) return [span.name, `${count(span.trips, "trip")}, busy ${percent(span.share)} of the time`];
  if (span.operations) return [machine, count(span.operations.length, "operation")];
  const closed = span.pieces ? `, and ${lengthText(span.end - span.start - openTime(span))} closed` : "";
  const times = `${periodText(span.start, span.end)} (${lengthText(openTime(span))}${closed})`;
  if (span.kind === "closed") return [`${machine} is closed`, times];
  if (span.restart) {
    const { start, end, energy } = span.restart;
    return [`${machine} is switched off`, times, `Restart ${periodText(start, end)}, energy ${energyText(energy)}`];
  }
  if (span.job === undefined) return [`${machine} is idle`, times, `Energy ${energyText(openTime(span) * shop.idlePowers[span.machine])}`];
  const remarks = [
    span.critical && "On the critical path, which decides when the last job ends",
    ...(span.fault?.messages ?? []).map((message) => html("span", { class: "broken" }, message)),
  ];
  if (span.kind) return [...service(span, schedule), times, `Energy ${energyText(span.energy)}`, ...remarks];
  const { job, trip, setup } = span;
  const last = schedule.routes[job].at(-1);
  return [
    `${shop.jobs[job]}, operation ${span.number}${outOf(job, " of ")}${stepText(span)}`,
    lotText(job),
    job >= shop.sizes.length && "The job is finished or cancelled",
    `On ${machine}, ${times}`,
    span.moved && `Moved from ${span.moved.machine} at ${momentText(span.moved.start)}`,
    `Energy ${energyText(span.energy)}`,
    familyOf(span) && familyOf(span) !== shop.parts?.[job] && `Family ${familyOf(span)}`,
    setup && `Set-up from ${momentText(setup.start, span.start)} (${lengthText(openTime(setup))}), energy ${energyText(setup.energy)}`,
    trip && `Trip from ${placeName(trip.from)}${trip.run ? ` on vehicle ${trip.vehicle}` : ""}, ${periodText(trip.leaves, trip.arrives)}, energy ${energyText(trip.energy)}`,
    span.wait && `Then waits ${lengthText(span.wait)}, until ${momentText(span.end + span.wait, span.end)}`,
    ...datesOf(schedule, job).map((date) => (date.kind !== "pin" ? `Job ${dateText(date)}` : date.at === span && `Start ${dateText(date)}`)),
    last.late && lateText(last),
    ...remarks,
  ];
}
