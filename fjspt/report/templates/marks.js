// The marks around the bars of the Gantt chart: closed time, the past, moves, waits, dates and late jobs.

const MOST_DELAYS = 12; // more lines from a due date to a job's end could not be told apart

/** Bands of less than half a pixel are left out, since they would only tint the lane. */
function closedTime(frame, lanes) {
  const bands = lanes.flatMap(({ closed, machine }) =>
    closed.slice(firstAfter(closed, frame.from), firstAfter(closed, frame.to) + 1).flatMap(({ start, end }) => {
      const [left, right] = [frame.x(Math.max(start, frame.from)), frame.x(Math.min(end, frame.to))];
      return right - left >= 0.5 ? [box(left, frame.y(machine - 0.5), right - left, frame.pitch)] : [];
    }));
  return bands.length > 0 && path(bands, { class: "closed" });
}

/** A veil over what lies before `now`, and a line at that moment. */
function past(frame, now, height) {
  if (now === null || now < frame.from) return [];
  const x = frame.x(Math.min(now, frame.to));
  return [path([box(frame.left, 0, x - frame.left, height)], { class: "past" }), path(now <= frame.to ? [line(x, 0, x, height)] : [], { class: "now" })];
}

/** A folded corner on each operation that has moved. */
function moves(frame, operations) {
  const corners = operations.filter(({ moved }) => moved).map((operation) => {
    const [x, width] = extent(frame, piecesOf(frame, operation)[0] ?? operation);
    const side = Math.min(8, frame.half);
    return `M${px(x)} ${px(edges(frame, operation)[0])}h${px(clamp(width, 3, side))}L${px(x)} ${px(edges(frame, operation)[0] + side)}z`;
  });
  return corners.length > 0 && path(corners, { class: "moved" });
}

const along = (frame, start, end, y) => line(frame.x(Math.max(start, frame.from)), y, frame.x(Math.min(end, frame.to)), y);

function waits(frame, operations) {
  const inView = operations.filter(({ end, wait }) => wait && frame.sees(end, end + wait));
  const lines = inView.map(({ end, wait, row }) => along(frame, end, end + wait, frame.y(row) + frame.pitch * 0.45));
  return lines.length > 0 && lines.length <= MOST_TRIPS && path(lines, { class: "resting" });
}

const markSize = (frame, amount) => (amount > 100 ? 2 : Math.min(4.5, frame.pitch / 6));

const DATE_SHAPES = {
  release: (x, y, r) => disc(x, y - r * 0.8, r * 0.8),
  limit: (x, y, r) => `M${x} ${y}l${-r} ${-1.7 * r}h${2 * r}z`,
  due: (x, y, r) => `M${x} ${y + r * 0.3}l${-r} ${-1.1 * r}l${r} ${-1.1 * r}l${r} ${1.1 * r}z`,
  pin: (x, y, r) => box(x - 0.8 * r, y - 1.6 * r, 1.6 * r, 1.6 * r),
};

function dates(frame, all) {
  const inView = all.filter(({ time }) => frame.sees(time, time));
  const r = markSize(frame, inView.length);
  const byColour = shop.colours.map(() => []);
  for (const { kind, time, at } of inView) {
    byColour[shop.jobColours[at.job]].push(DATE_SHAPES[kind](px(frame.x(time)), frame.y(at.machine) - frame.half, r));
  }
  return byColour.map((parts, c) => path(parts, { class: "date", fill: shop.colours[c][0] }));
}

/** Given the last operations of late jobs, worst first: a flag at each end, and for the worst a line from the due date. */
function lateJobs(frame, operations) {
  const inView = operations.filter(({ end, late }) => frame.sees(end - late.by, end));
  const r = Math.max(2.5, markSize(frame, inView.length));
  const level = ({ row }) => px(frame.y(row) - frame.half - r * 0.8);
  const lines = inView.slice(0, MOST_DELAYS).map((last) => along(frame, last.end - last.late.by, last.end, level(last)));
  const flags = inView.filter(({ end }) => end <= frame.to).map((last) => `M${px(frame.x(last.end))} ${level(last)}l${-1.8 * r} ${-r}v${2 * r}z`);
  return inView.length ? [path(lines, { class: "delay" }), path(flags, { class: "late" })] : [];
}
