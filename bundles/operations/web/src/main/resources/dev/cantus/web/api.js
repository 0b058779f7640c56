// How the console talks to its gateway.

const CHANGE_PATIENCE_MS = 180000; // A rollback waits until the bundle has proved itself.

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function api(path, query = {}, options = {}, patienceMs = 30000) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {
    ...options,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(patienceMs),
  });
  const body = await response.json();
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}

const ofBus = (path, query, ...rest) => api(path, { bus: byId("bus").value, ...query }, ...rest);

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

/** Makes a change, and asks for the token if that is needed. */
async function change(method, path, body) {
  try {
    return await ofBus(path, {}, { method, body: JSON.stringify(body) }, CHANGE_PATIENCE_MS);
  } catch (failure) {
    if (failure.status === 401 && (await askForToken())) return change(method, path, body);
    throw failure;
  }
}

/** Replaces an element's children only when they differ, so that a menu or a button is not pulled from under the user. */
function offer(parent, key, make) {
  if (parent.dataset.key !== key) parent.replaceChildren(...make());
  parent.dataset.key = key;
}

/** Asks again only once the last answer has come, so a slow gateway or a slow browser piles nothing up. */
async function poll(refresh, pauseMs, onFailure) {
  for (;;) {
    if (!document.hidden) await refresh().catch(onFailure);
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}
