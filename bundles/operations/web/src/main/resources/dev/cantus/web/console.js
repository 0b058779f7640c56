
const MAX_ROWS = 300;
const timeline = new Timeline();
let lastFrame = 0;
let tokenDeclined = false;

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function api(path, query = {}, options = {}) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {
    ...options,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(30000),
  });
  const body = await response.json();
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}

const ofBus = (path, query, options) => api(path, { bus: byId("bus").value, ...query }, options);

/** Resolves to whether the user has given one. */
function askForToken() {
  const dialog = byId("token-dialog");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      if (dialog.returnValue === "use") sessionStorage.setItem("token", byId("token").value.replace(/[^!-~]/g, ""));
      byId("token").value = "";
      resolve(dialog.returnValue === "use");
    }, { once: true }),
  );
}

/** Replaces an element's children only when they differ, so that a menu or a button is not pulled from under the user. */
function offer(parent, key, make) {
  if (parent.dataset.key !== key) parent.replaceChildren(...make());
  parent.dataset.key = key;
}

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

function showChannels(all) {
  const wanted = byId("filter").value.toLowerCase();
  const channels = all.filter((channel) => `${channel.subject} ${channel.publisher}`.toLowerCase().includes(wanted));
  byId("channel-note").textContent = channels.length > MAX_ROWS ? `the first ${MAX_ROWS} of ${count(channels.length)}` : "";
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
    ["last value", "code", (channel) => channel.last_value ?? "–"],
  ], channels.slice(0, MAX_ROWS), "No streams");
}

function showPolicies(policies) {
  byId("policy-card").hidden = !policies;
  if (!policies) return;
  offer(byId("policies"), JSON.stringify(policies), () => {
    say(policies.note ?? `${policies.active} orders the streams. Choose another to see what it would do.`, policies.note);
    return policies.available.map((name) => {
      const button = element("button", "", name);
      button.setAttribute("aria-pressed", name === policies.active);
      button.onclick = () => preview(name, button).catch((failure) => say(failure.message, true));
      return button;
    });
  });
}

function say(text, bad) {
  byId("verdict").replaceChildren(flagged(text, bad));
  byId("changes").replaceChildren();
  byId("switch").hidden = true;
}

async function preview(name, button) {
  for (const other of byId("policies").children) other.classList.toggle("chosen", other === button);
  say(`Trying ${name}…`);
  const { admitted, reason, changes } = await ofBus("policy/preview", { name });
  if (!admitted) return say(`${name} would be refused: ${reason}`, true);
  say(`Every deadline would hold under ${name}${changes.length ? ", with these bounds:" : ", and no bound would change."}`);
  if (changes.length) {
    fillTable(byId("changes"), [
      ["subject", "text", (change) => change.subject],
      ["now", "number", (change) => time(change.worst_case_us)],
      ["then", "number", (change) => time(change.new_worst_case_us)],
    ], changes);
  }
  Object.assign(byId("switch"), { hidden: false, textContent: `Switch to ${name}`, onclick: () => usePolicy(name) });
}

async function usePolicy(name) {
  try {
    delete byId("policies").dataset.key;
    showPolicies(await ofBus("policy", {}, { method: "PUT", body: JSON.stringify({ name }) }));
  } catch (failure) {
    if (failure.status === 401 && (await askForToken())) return usePolicy(name);
    say(failure.message, true);
  }
}

async function refreshTables() {
  const { buses, problems } = await api("status");
  showProblems(problems);
  const names = buses.map((bus) => bus.bus);
  offer(byId("bus"), names.join("\n"), () => names.map((name) => new Option(name, name)));
  const bus = buses.find((candidate) => candidate.bus === byId("bus").value);
  if (!bus) return showState("no bus is configured", false);
  showBus(bus);
  const [channels, nodes, faults, policies] = await Promise.all([ofBus("channels"), ofBus("nodes"), ofBus("faults"), bus.master && ofBus("policy")]);
  showChannels(channels);
  showPolicies(policies);
  fillTable(byId("nodes"), [
    ["name", "text", (node) => node.name],
    ["role", "", (node) => node.role ?? ""],
    ["state", "", (node) => element("span", { active: "good", quiet: "quiet" }[node.state] ?? "bad", node.state)],
  ], nodes);
  fillTable(byId("faults"), [
    ["last at", "", (fault) => new Date(fault.at).toLocaleTimeString("en-GB")],
    ["what", "text", (fault) => fault.text],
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

/** Asks again only once the last answer has come, so a slow gateway or a slow browser piles nothing up. */
async function poll(refresh, pauseMs, onFailure) {
  for (;;) {
    if (!document.hidden) await refresh().catch(onFailure);
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}

byId("ask-token").onclick = askForToken;
byId("bus").onchange = () => {
  lastFrame = 0;
  timeline.clear();
};
poll(refreshTimeline, 250, () => {}); // The tables' poll tells what is wrong.
poll(refreshTables, 1000, async (failure) => {
  showState(failure.status === 401 ? "needs the token" : failure instanceof Refusal ? failure.message : "no answer from the gateway", false);
  if (failure.status === 401 && !tokenDeclined && !byId("token-dialog").open) tokenDeclined = !(await askForToken());
});
