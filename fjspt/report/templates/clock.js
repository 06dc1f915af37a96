// Times and energy in the shop's terms, as units.py words them, and the ticks of clock.py.
// Only the UTC methods of Date are used, on the shop's own wall clock, so the browser's zone plays no part.

const clock = shop.clock;
const dated = Boolean(clock?.shifts);
const [DAY, MONTH] = [86400, 30 * 86400];
const MONDAY = Date.UTC(1970, 0, 5);
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** A time in hours, or an energy in kWh, if the shop has a unit. */
const inHours = (value) => (clock ? (value * clock.unit) / 3600 : value);
const rough = (value) => number(Math.abs(value) >= 10 ? Math.round(value * 10) / 10 : +value.toPrecision(3));
const energyText = (energy) => (clock ? `${rough(inHours(energy))} kWh` : number(energy));
const costText = (cost) =>
  (clock ? cost.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: Math.abs(cost) < 1 ? 4 : 2, signDisplay: "negative" }) : number(cost));

function lengthText(time) {
  if (!clock) return number(time);
  const exact = Math.abs(time) * clock.unit;
  const seconds = exact >= 60 ? Math.round(exact) : +exact.toPrecision(4);
  const parts = [[Math.floor(seconds / 3600), "h"], [Math.floor((seconds % 3600) / 60), "min"], [seconds % 60, "s"]];
  const text = parts.filter(([amount]) => amount >= 5e-7).map(([amount, unit]) => `${number(amount)} ${unit}`).join(" ");
  return text ? (time < 0 ? "-" : "") + text : "0 min";
}

const shiftAt = (time) => Math.max(0, clock.shifts.findLastIndex(([since]) => since <= time + 1e-3 / clock.unit));
const wallDate = (seconds) => new Date(MONDAY + Math.round(seconds) * 1000);
const two = (value) => String(value).padStart(2, "0");
const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`;
const clockText = (date, seconds = date.getUTCSeconds()) =>
  `${two(date.getUTCHours())}:${two(date.getUTCMinutes())}${seconds ? `:${two(date.getUTCSeconds())}` : ""}`;

/** The day and the time of day. A local time that is repeated has its offset from UTC. */
function dayAndTime(time) {
  const n = shiftAt(time);
  const shift = clock.shifts[n][1];
  const date = wallDate(time * clock.unit + shift);
  if (!(date.getUTCFullYear() > 0 && date.getUTCFullYear() < 10000)) return ["", `${lengthText(time)} from the start`];
  const repeated = [n - 1, n + 1].some((other) => clock.shifts[other] && shiftAt(time + (shift - clock.shifts[other][1]) / clock.unit) === other);
  const minutes = Math.round(Math.abs(shift - clock.utc) / 60);
  const offset = repeated ? ` (UTC${shift < clock.utc ? "-" : "+"}${two(Math.floor(minutes / 60))}${two(minutes % 60)})` : "";
  const year = date.getUTCFullYear() === clock.year ? "" : ` ${date.getUTCFullYear()}`;
  return [`${dayText(date)} ${MONTHS[date.getUTCMonth()]}${year}`, clockText(date) + offset];
}

/** The day is left out if it is that of the moment `beside` it. */
function momentText(time, beside) {
  if (!dated) return lengthText(time);
  const [day, hour] = dayAndTime(time);
  return beside !== undefined && dayAndTime(beside)[0] === day ? hour : `${day} ${hour}`.trim();
}

const periodText = (start, end) => `${momentText(start)} to ${momentText(end, start)}`;

function roundWalls(low, high, step) {
  if (step < MONTH) {
    const first = Math.ceil(low / step - 1e-9);
    return Array.from({ length: Math.max(0, Math.floor(high / step) - first + 1) }, (_, i) => (first + i) * step);
  }
  const [first, last] = [low, high].map((wall) => wallDate(wall).getUTCFullYear());
  return Array.from({ length: Math.max(0, last - first + 1) * 12 }, (_, i) => first * 12 + i)
    .filter((month) => month % (step / MONTH) === 0)
    .map((month) => (Date.UTC(Math.floor(month / 12), month % 12) - MONDAY) / 1000)
    .filter((wall) => low <= wall && wall <= high);
}

function tickLabels(date, step) {
  const [month, year] = [MONTHS[date.getUTCMonth()], String(date.getUTCFullYear())];
  if (step < DAY) return [clockText(date, step < 60), `${dayText(date)} ${month}`];
  return step < MONTH ? [dayText(date), `${month} ${year}`] : [month, year];
}

/** Round moments for an axis of so many pixels, each with its `label`. With dates, `above` is its day, month or year,
 *  and `begins` says that the label names the day or month that begins there. */
function timeTicks(from, to, pixels) {
  const step = clock?.steps.find((step) => step * Math.max(pixels / (dated ? 56 : 80), 1) >= (to - from) * clock.unit);
  if (!step || (dated && [from, to].some((time) => !dayAndTime(time)[0]))) {
    const room = textWidth(lengthText(Math.round(to))) + (to - from < 10 ? 70 : 34);
    return ticks(from, to, pixels / room).map((time) => ({ time, label: lengthText(time) }));
  }
  if (!dated) {
    const every = step / clock.unit;
    return roundWalls(from / every, to / every, 1).map((n) => ({ time: n * every, label: lengthText(n * every) }));
  }
  const found = [];
  clock.shifts.forEach(([since, shift], n) => {
    const until = clock.shifts[n + 1]?.[0] ?? Infinity;
    for (const wall of roundWalls(Math.max(since, from) * clock.unit + shift, Math.min(until, to) * clock.unit + shift, step)) {
      const time = (wall - shift) / clock.unit;
      const [label, above] = tickLabels(wallDate(wall), step);
      if (time < until && !((time - found.at(-1)?.time) * clock.unit < 0.6 * step)) found.push({ time, label, above, begins: step >= DAY });
    }
  });
  return found;
}

/** The ticks at which the day, month or year is named: where it changes, and the first if there is room. */
function headTicks(all, x) {
  const heads = all.filter((tick, n) => tick.above && tick.above !== all[n - 1]?.above);
  return heads.filter((tick, n) => !heads[n + 1] || x(heads[n + 1]) - x(tick) > textWidth(tick.above) * 1.15 + 4);
}
