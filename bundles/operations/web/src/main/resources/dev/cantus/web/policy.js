// The card that previews and switches the policy.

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
    showPolicies(await change("PUT", "policy", { name }));
  } catch (failure) {
    say(failure.message, true);
  }
}
