const MAX_ROWS = 300;
const timeline = new Timeline();
const plot = new Plot(byId("plot"));
let lastFrame = 0;
let tokenDeclined = false;

function showState(text, good) {
  byId("state").textContent = text;
  byId("state").className = `pill ${good ? "good" : "bad"}`;
}

function showBus(bus) {
  const lost = Object.values(bus.losses).reduce((sum, times) => sum + times, 0);
  const mastered = bus.timing === "master";
  showState(bus.state, bus.state === "running");
  byId("about").textContent = `${describeBus(bus)}; this is ${bus.name}${bus.duty ? `, the ${bus.duty}` : ""}`;
  fillTiles([
    ["Bus load", percent(bus.load), "in the last half second"],
    ["Spare hard capacity", percent(bus.spare_hard_capacity), !mastered ? "of the round" : bus.master ? `of a ${time(bus.hard_window_us)} window` : "only a master knows"],
    [mastered ? "Cycle" : "Round", time(bus.cycle_us), `number ${count(Math.max(0, bus.cycle))}${bus.lost_cycles ? `, ${count(bus.lost_cycles)} lost` : ""}`],
    ["Late wake-ups", flagged(count(bus.late_wake_ups), bus.late_wake_ups > 0), `beyond ${time(bus.host_latency_us)}`],
    ["Losses", flagged(count(lost), lost > 0), "on this gateway"],
  ]);
  byId("bridge-card").hidden = bus.bridges.length === 0;
  fillTable(byId("bridges"), [
    ["bridge", "", (bridge) => bridge.name],
    ["state", "text", (bridge) => flagged(bridge.problem ?? "connected", !bridge.connected)],
    ["up", "number", (bridge) => count(bridge.up)],
    ["down", "number", (bridge) => count(bridge.down)],
  ], bus.bridges);
}

function showProblems(problems) {
  byId("problem-card").hidden = problems.length === 0;
  fillTable(byId("problems"), [
    ["severity", "", (problem) => flagged(problem.severity, problem.severity === "down")],
    ["source", "text", (problem) => problem.source],
    ["cause", "text", (problem) => problem.cause],
    ["remedy", "text", (problem) => problem.remedy],
  ], problems);
}

function button(text, label, action) {
  const made = element("button", "small", text);
  made.setAttribute("aria-label", label);
  made.onclick = action;
  return made;
}

/** Returns the rows that pass the filter, and says in a note if there are too many to show. */
function filtered(rows, textOf, note) {
  const wanted = byId("filter").value.toLowerCase();
  const passing = rows.filter((row) => textOf(row).toLowerCase().includes(wanted));
  if (passing.length > MAX_ROWS) note.textContent = `the first ${MAX_ROWS} of ${count(passing.length)}`;
  return passing.slice(0, MAX_ROWS);
}

/** A field is a button, which adds it to the plot or takes it out. The table stays as it is, and only their texts change. */
function showSubjects({ subjects, complete, problem }) {
  byId("subject-note").textContent = problem ?? (complete ? "Choose a value to plot it." : "reading the master's directory…");
  const rows = filtered(subjects, (row) => `${row.subject} ${row.publishers} ${row.subscribers}`, byId("subject-note"));
  const nodes = (names) => (names == null ? "not known" : names.length ? names.join(", ") : element("span", "quiet", "nobody"));
  const fieldButton = (row, field) => {
    const made = button(field.name, `Plot ${row.subject} ${field.name}`, () => plot.toggle(row.subject, field));
    return Object.assign(made, { subject: row.subject, field });
  };
  fillOnChange(byId("subjects"), [
    ["subject", "text", (row) => row.subject],
    ["class", "", (row) => row.class ?? "–"],
    ["publishers", "text", (row) => nodes(row.publishers)],
    ["subscribers", "text", (row) => nodes(row.subscribers)],
    ["values", "text", (row) => element("span", "", ...(row.class === "call" ? [] : row.fields.map((field) => fieldButton(row, field))))],
    ["", "number", (row) => (row.class === "call" ? "" : button("Write", `Write ${row.subject}`, () => openWrite(row)))],
  ], rows.map((row) => ({ ...row, values: null })), "No subjects");
  const latest = new Map(rows.filter((row) => row.values).map((row) => [row.subject, row.values]));
  for (const shown of byId("subjects").querySelectorAll("button")) {
    if (!shown.field) continue;
    shown.textContent = describeValue(shown.field, latest.get(shown.subject)?.[shown.field.name]);
    shown.setAttribute("aria-pressed", plot.has(shown.subject, shown.field));
  }
}

function describeValue(field, value) {
  if (value === undefined) return field.name;
  return `${field.name} ${typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(5)) : value} ${field.unit}`.trim();
}

function fillOnChange(table, columns, rows, whenEmpty) {
  const key = JSON.stringify(rows);
  if (table.dataset.key !== key) fillTable(table, columns, rows, whenEmpty);
  table.dataset.key = key;
}

function showChannels(all) {
  byId("channel-note").textContent = "";
  const channels = filtered(all, (channel) => `${channel.subject} ${channel.publisher}`, byId("channel-note"));
  if (byId("channels").matches(":active")) return; // A button must not be replaced between its press and its release.
  fillTable(byId("channels"), [
    ["subject", "text", (channel) => channel.subject],
    ["class", "", (channel) => channel.class],
    ["publisher", "", (channel) => flagged(channel.publisher + (channel.silent ? " (silent)" : ""), channel.silent)],
    ["period", "number", (channel) => (channel.min_interval_us ? `≥ ${time(channel.min_interval_us)}` : time(channel.period_us))],
    ["phase", "number", (channel) => time(channel.phase_us)],
    ["delivery", "number", (channel) => (channel.deadline_us == null ? "–" : `${channel.period_us ? "at" : "within"} ${time(channel.deadline_us)}`)],
    ["end to end", "number", (channel) => time(channel.end_to_end_us)],
    ["bound", "number", (channel) => time(channel.worst_case_us)],
    ["stall tolerance", "number", (channel) => (channel.stall_tolerance_us === 0 ? "none" : time(channel.stall_tolerance_us))],
    ["max latency", "number", (channel) => flagged(time(channel.max_latency_us || null), channel.max_latency_us > (channel.worst_case_us ?? Infinity))],
    ["missed", "number", (channel) => flagged(count(channel.missed), channel.missed > 0)],
    ["last bytes", "code", (channel) => channel.last_value ?? "–"],
    ["", "number", (channel) => button("Change", `Change ${channel.subject}`, () => openStream(channel, all))],
  ], channels, "No streams");
}

async function refreshGateway() {
  const [apps, lines] = await Promise.all([api("apps").catch(() => null), api("log")]);
  byId("app-card").hidden = !apps;
  fillOnChange(byId("apps"), [
    ["name", "text", (app) => element("span", "", `${app.name} ${app.version}`, element("div", "quiet", app.problem ?? ""))],
    ["state", "", (app) => flagged(app.state, app.state === "failed")],
    ["", "number", (app) => button("Roll back", `Roll back ${app.name}`, () => rollBack(app))],
  ], apps ?? [], "None is deployed");
  const log = byId("log");
  const following = log.scrollHeight - log.scrollTop - log.clientHeight < 20;
  offer(log, lines.join("\n"), () => [lines.join("\n")]);
  if (following) log.scrollTop = log.scrollHeight;
}

async function refreshTables() {
  const { buses, problems } = await api("status");
  showProblems(problems);
  const names = buses.map((bus) => bus.bus);
  offer(byId("bus"), names.join("\n"), () => names.map((name) => new Option(name, name)));
  const bus = buses.find((candidate) => candidate.bus === byId("bus").value);
  if (!bus) return showState("no bus is configured", false);
  showBus(bus);
  const [subjects, channels, nodes, faults, policies] = await Promise.all([ofBus("subjects"), ofBus("channels"), ofBus("nodes"), ofBus("faults"), bus.master && ofBus("policy")]);
  showSubjects(subjects);
  showChannels(channels);
  showPolicies(policies);
  fillTable(byId("nodes"), [
    ["name", "text", (node) => node.name],
    ["role", "", (node) => node.role ?? ""],
    ["state", "", (node) => element("span", { active: "good", quiet: "quiet" }[node.state] ?? "bad", node.state)],
  ], nodes);
  fillTable(byId("faults"), [
    ["last at", "", (fault) => new Date(fault.at).toLocaleTimeString("en-GB")],
    ["what", "text", (fault) => (!fault.subject || fault.text.startsWith(`${fault.subject} `) ? fault.text : `${fault.subject}: ${fault.text}`)],
    ["times", "number", (fault) => count(fault.count)],
  ], faults.slice(0, 8));
}

async function refreshTimeline() {
  if (timeline.paused || !byId("bus").value) return;
  const news = await ofBus("timeline", { after: lastFrame });
  const restarted = news.last < lastFrame || news.frames[0]?.end_us < timeline.frames.at(-1)?.end_us;
  if (restarted) timeline.clear();
  lastFrame = news.last;
  timeline.add(news);
}

byId("ask-token").onclick = askForToken;
byId("bus").onchange = () => {
  lastFrame = 0;
  timeline.clear();
  plot.clear();
};
poll(refreshTimeline, 250, () => {}); // The tables' poll tells what is wrong.
poll(() => plot.refresh(), 200, () => {});
poll(refreshGateway, 2000, () => {});
poll(refreshTables, 1000, async (failure) => {
  showState(failure.status === 401 ? "needs the token" : failure instanceof Refusal ? failure.message : "no answer from the gateway", false);
  if (failure.status === 401 && !tokenDeclined && !byId("token-dialog").open) tokenDeclined = !(await askForToken());
});
