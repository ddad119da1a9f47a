// Keeps the project in the browser: one copy for all tabs, and one for this tab alone.
// A tab writes the shared copy only over the revision that it last saw.

const PROJECT = "rapcore.project";
const REVISION = "rapcore.revision";
const UNSHARED = "rapcore.unshared";
const WELCOMED = "rapcore.welcomed";
const RESEND_MS = 3000;

function firstLook(visit) {
  if (sessionStorage.getItem(PROJECT) === null) {
    sessionStorage.setItem(REVISION, localStorage.getItem(REVISION) ?? "");
  }
  return { visit, stored: sessionStorage.getItem(PROJECT) ?? localStorage.getItem(PROJECT) };
}

function save(tab, { text, overwrites }, report) {
  const revision = localStorage.getItem(REVISION) ?? "";
  const shared = localStorage.getItem(PROJECT);
  const isChanged = text !== (sessionStorage.getItem(PROJECT) ?? tab.stored);
  if (!isChanged && !sessionStorage.getItem(UNSHARED)) return;
  sessionStorage.setItem(PROJECT, text);
  sessionStorage.setItem(UNSHARED, "yes");
  const isOurs = [sessionStorage.getItem(REVISION), overwrites].includes(revision);
  if (!isOurs && shared !== null && shared !== text) {
    if (tab.reported !== revision) report({ kind: "conflict", text: shared, revision });
    tab.reported = revision;
    return;
  }
  if (shared !== text) {
    localStorage.setItem(PROJECT, text);
    localStorage.setItem(REVISION, `${Date.now()}-${Math.random()}`);
  }
  sessionStorage.setItem(REVISION, localStorage.getItem(REVISION));
  sessionStorage.removeItem(UNSHARED);
}

// Streamlit reconnects to a restarted server in silence, and would spend the next click on waking it.
function wakeOnReconnect(report, state) {
  const app = document.querySelector(`[${state}]`);
  const watcher = new MutationObserver(() => {
    if (app.getAttribute(state) === "CONNECTED") setTimeout(report, 100, { kind: "reconnected" });
  });
  if (app) watcher.observe(app, { attributeFilter: [state] });
  window.rapcoreWatcher?.disconnect();
  window.rapcoreWatcher = watcher;
}

// The welcome is hidden unless this says so, so that a returning visitor never sees it flash by.
function welcome(isOffered) {
  const isNew = localStorage.getItem(WELCOMED) === null && localStorage.getItem(PROJECT) === null;
  document.documentElement.classList.toggle("rap-new", isOffered && isNew);
  if (isOffered) localStorage.setItem(WELCOMED, "yes");
}

export default function ({ data, setTriggerValue }) {
  const report = (event) => setTriggerValue("event", event);
  wakeOnReconnect(report, data.connection);
  let tab = window.rapcoreTab;
  try {
    // A new visit is a new page or a restarted server. Either way the server knows nothing yet.
    if (tab?.visit !== data.visit) {
      clearInterval(tab?.offering);
      tab = window.rapcoreTab = { visit: data.visit, stored: null };
      Object.assign(tab, firstLook(data.visit));
      welcome(data.welcomes);
    }
    if (tab.stored !== null && !data.restored) {
      const offer = () => report({ kind: "stored", text: tab.stored });
      if (!tab.offering) offer();
      clearInterval(tab.offering);
      tab.offering = setInterval(offer, RESEND_MS);
      return;
    }
    clearInterval(tab.offering);
    if (data.text === null) return;
    save(tab, data, report);
    if (tab.failed) report({ kind: "saved" });
    tab.failed = false;
  } catch {
    if (!tab.failed) report({ kind: "failed" });
    tab.failed = true;
  }
}
