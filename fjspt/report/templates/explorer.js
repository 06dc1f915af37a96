// The Gantt chart's state: which schedule, which stretch of time, which job, and what is pointed at.

class Explorer {
  element = byId("gantt");
  schedule = null;
  job = null;
  cursor = null;

  constructor() {
    listenTo(this.element, {
      point: (event) => this.point(this.spanAt(event), event.clientX, event.clientY),
      leave: () => this.point(null),
      tap: (event) => {
        const span = this.spanAt(event);
        this.toggle(span);
        this.point(span, event.clientX, event.clientY);
      },
      pan: (pixels) => this.pan(pixels),
      zoom: (factor, x) => this.zoom(factor, this.frame.timeAt(x - this.element.getBoundingClientRect().left)),
      wantsWheel: (inwards) => !this.isTall() && (inwards || !this.isWhole()),
    });
    this.element.addEventListener("keydown", (event) => this.press(event));
    byId("zoom-in").onclick = () => this.zoom(2);
    byId("zoom-out").onclick = () => this.zoom(0.5);
    byId("zoom-all").onclick = () => this.look(...this.schedule.span);
    filled(byId("job"), {}, shop.jobs.map((name, job) => html("option", { value: job }, name, lotText(job) && ` (${lotText(job)})`)));
    if (shop.jobs.length <= shop.colours.length) {
      const entry = (name, job) => html("li", {}, swatch(colourOf(job)[0]), fitted(name, 200));
      byId("colours").append(...shop.jobs.map(entry));
    }
    byId("job").onchange = ({ target }) => (target.value ? this.reveal(this.schedule.routes[target.value], +target.value) : this.follow(null));
  }

  show(schedule) {
    this.schedule = schedule;
    [this.from, this.to] = schedule.span;
    const dates = schedule.dates.filter(({ time }) => time <= this.to);
    const has = (key) => schedule.operations.some((operation) => operation[key]) || dates.some(({ kind }) => kind === key);
    const inLanes = (test) => schedule.lanes.some(test);
    const always = {
      past: true,
      now: true,
      deadline: shop.deadline <= this.to,
      idle: inLanes((lane) => lane.idle.length > lane.off.length),
      off: inLanes((lane) => lane.off.length),
      restart: inLanes((lane) => lane.off.length),
      closed: inLanes((lane) => lane.closed.length),
      paused: inLanes((lane) => [...lane.operations, ...lane.setups].some((span) => span.pieces)),
    };
    for (const item of byId("key").children) item.hidden = !(always[item.dataset.key] ?? has(item.dataset.key));
    this.follow(this.job);
  }

  isWhole = () => this.to - this.from >= (this.schedule.span[1] - this.schedule.span[0]) * (1 - 1e-9);
  isTall = () => this.frame.height > innerHeight * 0.8;

  draw() {
    this.frame = frameFor(this.from, this.to, this.schedule.tours);
    byId("crowded").hidden = drawGantt(this.frame, this.schedule, this.job);
    if (this.schedule.load) drawLoad(this.frame, this.schedule);
    byId("control").hidden = !this.isTall();
    Object.assign(this.element.dataset, { from: this.from, to: this.to });
    this.markCursor();
  }

  /** Show this stretch of time, kept within the schedule. Many calls between two frames draw once. */
  look(from, to) {
    const [first, last] = this.schedule.span;
    const length = Math.min(to - from, last - first);
    this.from = clamp(from, first, last - length);
    this.to = this.from + length;
    tip(null);
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw());
  }

  pan(pixels) {
    const shift = (pixels * (this.to - this.from)) / (this.frame.width - this.frame.left);
    this.look(this.from + shift, this.to + shift);
  }

  zoom(factor, around = (this.from + this.to) / 2) {
    const finest = Math.max(dated ? 10 / clock.unit : 1e-4, Math.abs(around) * 1e-11);
    const ratio = Math.max(1 / factor, finest / (this.to - this.from));
    this.look(around - (around - this.from) * ratio, around + (this.to - around) * ratio);
  }

  follow(job) {
    this.job = job;
    byId("job").value = job ?? "";
    byId("route").replaceChildren(...(job === null ? [] : routeTable(this.schedule, job)));
    this.point(null);
    this.draw();
  }

  toggle(span) {
    this.follow(span?.job === undefined || span.job === this.job ? null : span.job);
  }

  /** Follow `job`, and zoom in on these operations if they are too small to see or out of view. */
  reveal(operations, job = null) {
    const start = operations.reduce((least, operation) => Math.min(least, operation.start), Infinity);
    const end = operations.reduce((most, operation) => Math.max(most, operation.end), -Infinity);
    if (operations.length && (start < this.from || end > this.to || end - start < (this.to - this.from) / 12)) {
      this.look(start - (end - start) / 2, end + (end - start) / 2);
    }
    this.follow(job);
  }

  /** The operation under the pointer, or within a fingertip of it, or else the closed time or idle stretch. Set-ups and runs count too. */
  spanAt({ clientX, clientY, pointerType }) {
    const { left, top } = byId("lanes").getBoundingClientRect();
    const lane = this.schedule.rows[this.frame.rowAt(clientY - top)];
    if (!lane || clientY < byId("axis").getBoundingClientRect().bottom) return null;
    if (clientX - left < this.frame.left - 2) return lane;
    const time = this.frame.timeAt(clientX - left);
    const within = (pixels) => (span) => Math.max(span.start - time, time - span.end) * this.frame.scale <= pixels;
    const reach = pointerType === "touch" ? 8 : 2;
    const under = lane.operations.filter(within(0));
    const level = ([upper, lower]) => upper <= clientY - top && clientY - top <= lower;
    const operation = under.findLast((span) => level(edges(this.frame, span))) ?? under[0];
    const prepared = (lane.setups ?? lane.emptyRuns).find(within(0));
    const closed = lane.closed?.find(within(0));
    const shut = closed && { ...closed, kind: "closed", machine: lane.machine };
    return operation ?? prepared ?? lane.operations.find(within(reach)) ?? shut ?? lane.idle?.find(within(0)) ?? null;
  }

  point(span, x, y) {
    this.cursor = span?.job === undefined ? null : span;
    this.element.classList.toggle("pointing", Boolean(this.cursor));
    this.markCursor();
    tip(span && describe(span, this.schedule), x, y);
  }

  markCursor() {
    const shown = this.cursor && this.frame.sees(this.cursor.start, this.cursor.end);
    this.element.querySelector(".cursor")?.setAttribute("d", shown ? barOf(this.frame, this.cursor) : "");
  }

  /** Put the cursor on an operation and bring it into view. */
  goTo(operation) {
    if (!operation) return;
    const [middle, length] = [(operation.start + operation.end) / 2, this.to - this.from];
    if (middle < this.from || middle > this.to) this.look(middle - length / 2, middle + length / 2);
    this.cursor = operation;
    this.draw();
    const mark = this.element.querySelector(".cursor");
    mark.scrollIntoView({ block: "nearest" });
    const { left, width, bottom } = mark.getBoundingClientRect();
    // Scrolling hides the tip, so it waits for the frame in which the page scrolls.
    requestAnimationFrame(() => this.cursor === operation && this.point(operation, left + width / 2, bottom - 12));
  }

  /** The operation `along` places from the cursor on its machine, or the nearest on the next machine `across`. */
  neighbour(along, across) {
    const { cursor, schedule } = this;
    if (!cursor) return schedule.lanes.flatMap((lane) => lane.operations).find((operation) => operation.end > this.from);
    const own = schedule.rows[cursor.row].operations;
    const prepares = { setup: cursor.serves, empty: cursor.serves?.trip?.run }[cursor.kind];
    if (along) return prepares ? own[own.indexOf(prepares) + Math.min(along, 0)] : own[own.indexOf(cursor) + along];
    const busy = schedule.rows.filter((lane) => lane.operations.length);
    const lane = busy[busy.indexOf(schedule.rows[cursor.row]) + across];
    const distance = (operation) => Math.abs(operation.start - cursor.start);
    return lane?.operations.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  }

  press(event) {
    const { cursor } = this;
    const sideways = (way) => (event.shiftKey ? this.pan((way * this.frame.width) / 4) : this.goTo(this.neighbour(way, 0)));
    const zoom = (factor) => this.zoom(factor, cursor ? (cursor.start + cursor.end) / 2 : undefined);
    const action = {
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      ArrowUp: () => this.goTo(this.neighbour(0, -1)),
      ArrowDown: () => this.goTo(this.neighbour(0, 1)),
      Enter: () => (this.toggle(cursor), this.goTo(cursor)),
      Escape: () => this.follow(null),
      "+": () => zoom(2),
      "=": () => zoom(2),
      "-": () => zoom(0.5),
      0: () => this.look(...this.schedule.span),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
