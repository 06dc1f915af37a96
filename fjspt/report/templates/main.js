// Puts the parts together, and keeps them on the same schedule.

const all = (selector) => [...document.querySelectorAll(selector)];
const explorer = data.schedules.length ? new Explorer() : null;
const jobNumbers = new Map(shop.jobs.map((name, job) => [name, job]));
let shown = null;

function drawCharts() {
  if (data.archive) drawArchive(shown, choose);
  if (data.points) drawTradeoff(shown, choose);
  if (data.trace) drawTrace();
}

async function show(index) {
  shown = index;
  const schedule = await unpack(index);
  if (shown !== index) return; // another was chosen meanwhile
  document.body.classList.add("ready");
  byId("view").value = index;
  for (const element of all("[data-shown]")) element.textContent = data.schedules[index][element.dataset.shown];
  for (const element of all("[data-shown=warning]")) element.hidden = !element.textContent;
  for (const button of all("[data-view]")) button.setAttribute("aria-pressed", +button.dataset.view === index);
  byId("meters")?.replaceChildren(energyTable(schedule));
  byId("machines")?.replaceChildren(machineTable(schedule));
  byId("vehicles")?.replaceChildren(...vehicleTable(schedule));
  byId("setups")?.replaceChildren(setupTable(schedule));
  byId("lists").replaceChildren(...workLists(schedule));
  explorer.show(schedule);
  drawCharts();
  document.body.dataset.schedule = index;
}

async function choose(index) {
  await show(index);
  byId("schedule").scrollIntoView({ block: "nearest" });
}

/** The operations that a finding names, as [job, number]; a number of null stands for the whole job. */
function operationsOf(button) {
  return JSON.parse(button.dataset.steps).flatMap(([job, step]) =>
    (explorer.schedule.routes[jobNumbers.get(job)] ?? []).filter((operation) => step === null || operation.number === step));
}

async function showFinding(button) {
  if (shown !== 0) await show(0);
  const operations = operationsOf(button);
  byId("schedule").scrollIntoView();
  explorer.reveal(operations, operations.every(({ job }) => job === operations[0].job) ? operations[0].job : null);
  explorer.element.focus({ preventScroll: true });
  explorer.goTo(operations.at(-1));
}

function redraw() {
  explorer?.draw();
  drawCharts();
}

let folded = [];
function forPaper(active) {
  paper.active = active;
  if (active) folded = all("details:not([open])");
  for (const details of folded) {
    details.fill?.();
    details.open = active;
  }
  redraw();
}

if (explorer) {
  filled(byId("view"), {}, data.schedules.map(({ label }, index) => html("option", { value: index }, label)));
  byId("view").onchange = ({ target }) => show(+target.value);
  await show(data.first);
} else {
  document.body.classList.add("ready");
  drawCharts();
}
for (const button of all("[data-view]")) button.onclick = () => choose(+button.dataset.view);
for (const button of all("[data-steps]")) {
  button.hidden = !operationsOf(button).length;
  button.onclick = () => showFinding(button);
}
byId("only-held")?.addEventListener("change", drawCharts);
addEventListener("resize", redraw);
addEventListener("scroll", () => tip(null), { passive: true });
addEventListener("beforeprint", () => forPaper(true));
addEventListener("afterprint", () => forPaper(false));
