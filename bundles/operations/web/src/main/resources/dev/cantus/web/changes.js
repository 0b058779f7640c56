// The dialogs that write a value and change a stream, and the rollback.

/** Runs a request, and shows in a line how it is going. The request resolves to a text, and whether that is bad news. */
async function report(line, meanwhile, request) {
  line.replaceChildren(meanwhile);
  const [text, bad] = await request().catch((failure) => [failure.message, true]);
  line.replaceChildren(flagged(text, bad));
}

function labelled(text, input) {
  return element("label", "", element("span", "", text), input);
}

function fieldInput(field) {
  const choices = field.type === "bool" ? ["false", "true"] : field.labels;
  const input = choices.length ? element("select", "", ...choices.map((choice) => new Option(choice))) : element("input", "");
  if (field.min != null || field.max != null) input.placeholder = `${field.min ?? "…"} to ${field.max ?? "…"}`;
  return input;
}

function openWrite({ subject, fields }) {
  const inputs = fields.length ? fields.map(fieldInput) : [element("input", "")];
  byId("write-title").textContent = `Write ${subject}`;
  byId("write-fields").replaceChildren(...inputs.map((input, i) =>
    labelled(fields[i] ? fields[i].name + (fields[i].unit ? ` in ${fields[i].unit}` : "") : "bytes in hex", input)));
  byId("write-outcome").replaceChildren();
  byId("write").onclick = (click) => {
    click.preventDefault();
    const content = fields.length ? { values: Object.fromEntries(fields.map((field, i) => [field.name, inputs[i].value])) } : { payload: inputs[0].value };
    report(byId("write-outcome"), "Sending…", async () => {
      const { note } = await change("POST", "publish", { subject, ...content });
      return note ? [`Sent, but ${note}`, true] : ["Sent."];
    });
  };
  byId("write-dialog").showModal();
}

/** With no channel, the dialog adds a stream. What it applies is always what it has just previewed. */
function openStream(channel, all) {
  const form = byId("stream-form");
  const outcome = byId("stream-outcome");
  const several = channel && all.filter((other) => other.subject === channel.subject).length > 1;
  const target = channel ? { subject: channel.subject, publisher: several ? channel.publisher : "" } : {};
  const edit = () => ({ action: channel ? "change" : "add", ...Object.fromEntries(new FormData(form)), ...target });
  const shown = channel ? [channel.period_us && "period", channel.min_interval_us && "min-interval", "deadline"] : ["subject", "period", "min-interval", "deadline", "fields", "bytes"];
  form.reset();
  for (const input of form.querySelectorAll("input")) input.disabled = input.parentElement.hidden = !shown.includes(input.name);
  if (channel?.period_us ?? channel?.min_interval_us) form.elements[channel.period_us ? "period" : "min-interval"].value = `${(channel.period_us ?? channel.min_interval_us) / 1000}ms`;
  byId("stream-title").textContent = channel ? `Change ${channel.subject} from ${channel.publisher}` : "Add a hard stream";
  byId("stream-remove").hidden = !channel;
  form.oninput = () => {
    byId("stream-apply").disabled = true;
    outcome.replaceChildren();
  };
  form.oninput();
  const withoutFlags = (failure) => Promise.reject(failure.status === 400 ? new Error(failure.message.replace(/(^| )--(?=[a-z])/g, "$1")) : failure);
  const apply = (wanted) => report(outcome, "Asking the master…", async () => {
    byId("stream-apply").disabled = true;
    const { subject, result } = await change("POST", "streams", wanted).catch(withoutFlags);
    return [`${subject} is ${result}.`];
  });
  byId("stream-preview").onclick = (click) => {
    click.preventDefault();
    const wanted = edit();
    report(outcome, "Asking the master…", async () => {
      const { admitted, reason, notes } = await ofBus("streams/preview", wanted).catch(withoutFlags);
      byId("stream-apply").disabled = !admitted || JSON.stringify(wanted) !== JSON.stringify(edit());
      if (!admitted) return [`It would be refused: ${reason}`, true];
      return [["It would be admitted, and every deadline would hold.", ...notes.map((note) => `But ${note}.`)].join(" "), notes.length > 0];
    });
  };
  byId("stream-apply").onclick = () => apply(edit());
  byId("stream-remove").onclick = () => confirm(`Take ${channel.subject} from ${channel.publisher}?`) && apply({ action: "remove", ...target });
  byId("stream-dialog").showModal();
}

function rollBack({ name }) {
  if (!confirm(`Take ${name} back to its version before?`)) return;
  report(byId("app-outcome"), `Rolling back ${name}…`, async () => {
    const app = await change("POST", "apps/rollback", { name });
    return [`${app.name} ${app.version} is ${app.state}.`];
  });
}

byId("add-stream").onclick = () => openStream();
