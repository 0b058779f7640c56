
const data = JSON.parse(byId("data").textContent);
const report = data.report;
const simulated = report.cycles != null;
const missed = report.channels.filter((channel) => channel.class === "hrt").reduce((sum, channel) => sum + (channel.missed ?? 0), 0);
const slack = (channel) => (channel.worst_case_us == null ? null : channel.deadline_us - channel.worst_case_us);
const slacks = report.channels.map(slack).filter((us) => us != null);

function slackBar(channel) {
  if (!channel.admitted) return flagged(`refused: ${channel.reason}`, true);
  if (slack(channel) == null) return "";
  return Object.assign(element("meter", ""), { max: channel.deadline_us, value: slack(channel), title: "the share of the deadline that is slack" });
}

document.title = `${data.name} – Cantus`;
byId("name").textContent = data.name;
byId("state").textContent = !report.schedulable ? "does not fit" : missed ? "missed hard deadlines" : "fits";
byId("state").classList.add(report.schedulable && !missed ? "good" : "bad");
byId("about").textContent = `${describeBus(report)}${report.policy ? `, policy ${report.policy}` : ""}; the timeline is simulated`;
byId("text").textContent = data.text;
fillTiles([
  ["Periodic load", percent(report.periodic_load), "of the bus, at worst"],
  [report.timing === "master" ? "Cycle" : "Round", time(report.cycle_us), `host latency ${time(report.host_latency_us)}`],
  ["Least slack", time(slacks.length ? slacks.reduce((least, us) => Math.min(least, us)) : null), "of a hard stream"],
  ...(simulated ? [
    ["Bus load", percent(report.busy), `over ${report.seconds} s`],
    ["Hard deadlines missed", flagged(count(missed), missed > 0), `${count(report.lost_cycles)} cycles lost`],
  ] : []),
]);
fillTable(byId("channels"), [
  ["subject", "text", (channel) => channel.subject],
  ["class", "", (channel) => channel.class],
  ["publisher", "", (channel) => channel.publisher],
  ["period", "number", (channel) => time(channel.period_us)],
  ["deadline", "number", (channel) => time(channel.deadline_us)],
  ["worst case", "number", (channel) => time(channel.worst_case_us)],
  ["stall tolerance", "number", (channel) => (channel.stall_tolerance_us === 0 ? "none" : time(channel.stall_tolerance_us))],
  ...(simulated ? [
    ["max latency", "number", (channel) => time(channel.max_latency_us || null)],
    ["missed", "number", (channel) => flagged(count(channel.missed), channel.missed > 0)],
  ] : []),
  ["slack", "number", (channel) => time(slack(channel))],
  ["", "text", slackBar],
], report.channels);

byId("timeline").hidden = !data.timeline;
if (data.timeline) {
  const timeline = new Timeline();
  timeline.add(data.timeline);
  timeline.pause(true);
  byId("pause").hidden = true;
}
