// Sends the form to the server and shows what comes back. Text from a table is only ever set as
// text; the only HTML comes from the server's templates, which escape it.

const $ = (id) => document.getElementById(id);
const form = $("form");
const start = JSON.parse(document.body.dataset.start);
const token = new URLSearchParams(location.search).get("token");

const QUIET_MS = 300; // Quicker work shows no progress.
const ABOUT_THE_FILE = ["sheet", "encoding", "separator", "transpose"]; // These change which columns there are.
const ROLES = { item: "names", value: "results", cost: "costs", scenario: "task", time: "time", spread: "spread" };
const LISTED = ["empty", "word"]; // Several of each are typed in one box, with commas.
const ALL_BUT_THE_FILE = ["reading", "choosing", "answer"];
const LISTS = { include: "Locked in", exclude: "Dropped", why: "Asking about", quota: "Quota", slot: "Slot" };

const state = {
  files: [], // Each has a key and a name.
  costs: null,
  lists: [], // Each has a flag, a value, and the words for it.
  shape: null, // The header of the table as it was first guessed, by which a corrected copy is known.
  chosen: new Set(), // The controls about the table that the person has set.
  prices: [],
  about: null,
  suggestedBudget: "",
  wantsAlternatives: false,
  wantsTeam: false,
};

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Talking to the server

class Refusal extends Error {
  constructor({ error, control }) {
    super(error);
    this.control = control;
  }
}

let latest = new AbortController();

/** Runs `work` in place of whatever is running, and shows its progress and its errors. */
async function instead(work) {
  latest.abort();
  const own = (latest = new AbortController());
  const timer = setInterval(() => showProgress(own), QUIET_MS);
  clearErrors();
  $("answer").ariaBusy = "true";
  try {
    await work(own.signal);
  } catch (error) {
    if (!own.signal.aborted) showError(error);
  } finally {
    clearInterval(timer);
    if (own === latest) {
      own.abort();
      $("status").hidden = true;
      $("answer").ariaBusy = "false";
    }
  }
}

/** For work that a change to these parts would cancel and lose. They take no input meanwhile. */
function undisturbed(ids, work) {
  return instead(async (signal) => {
    const focused = document.activeElement;
    const release = () => ids.forEach((id) => ($(id).inert = false));
    ids.forEach((id) => ($(id).inert = true));
    signal.addEventListener("abort", release);
    try {
      await work(signal);
    } finally {
      if (!signal.aborted) release();
      if (document.activeElement === document.body) focused.focus({ preventScroll: true });
    }
  });
}

async function call(path, options, query = {}) {
  const response = await fetch(`${path}?${new URLSearchParams({ token, ...query })}`, options);
  const answer = await response.json();
  options.signal.throwIfAborted();
  if (!response.ok) throw new Refusal(answer);
  return answer;
}

function ask(path, signal, given = flags()) {
  const files = state.files.map((file) => file.key);
  return call(path, { method: "POST", signal, body: JSON.stringify({ files, costs: state.costs, flags: given }) });
}

async function upload(file, control, signal) {
  if (file.size > start.mostBytes) throw new Refusal({ error: start.tooLarge, control });
  const { key } = await call("upload", { method: "POST", signal, body: file }, { name: file.name });
  return { key, name: file.name };
}

async function showProgress({ signal }) {
  const { message, done, total } = await call("progress", { signal }).catch(() => ({}));
  if (signal.aborted) return;
  const bar = $("status").querySelector("progress");
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
  say(message ?? "Working");
}

function say(message) {
  $("status").querySelector("span").textContent = message;
  $("status").hidden = false;
}

function clearErrors() {
  for (const shown of document.querySelectorAll(".error")) shown.textContent = "";
  for (const control of document.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
}

function showError(error) {
  const isRefusal = error instanceof Refusal;
  const message = isRefusal ? error.message : "The app gave no answer. Check the window in which you started it.";
  const control = (isRefusal && error.control) || ($("answer").hidden && "files");
  if (control) showBeside(control, message);
  if (control && !form.contains($(`error-${control}`))) return;
  $("stale").textContent = control ? "There is no answer for these settings. See the message beside them." : message;
  $("answer").classList.add("is-stale");
  $("tools").hidden = true;
}

function showBeside(control, message) {
  const place = $(`error-${control}`);
  place.textContent = message;
  if ($(control)) $(control).ariaInvalid = "true";
  for (let fold = place.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  place.scrollIntoView({ block: "nearest" });
}

// The form

function flags() {
  const found = {};
  const add = (name, value) => (found[name] ??= []).push(value);
  for (const [name, value] of new FormData(form)) {
    const number = name === "objective" && $(`number-${value}`);
    if (LISTED.includes(name)) for (const word of value.match(/[^,\s]([^,]*[^,\s])?/g) ?? []) add(name, word);
    else if (value.trim()) add(name, number ? `${value}:${number.value.trim()}` : value);
  }
  for (const { flag, value } of state.lists) add(flag, value);
  if (state.wantsAlternatives) add("alternatives", "3");
  return found;
}

function flagsAboutTheFile(isWanted = () => true) {
  return Object.fromEntries(Object.entries(flags()).filter(([name]) => ABOUT_THE_FILE.includes(name) && isWanted(name)));
}

function offerColumns(header) {
  const names = [...new Set(header)].filter(Boolean);
  for (const select of form.querySelectorAll("[data-columns]:not(#cost)")) {
    const options = names.map((name) => new Option(name, name));
    if (select.id === "scenario" || select.id === "time") options.push(new Option("each column of results", "columns"));
    select.replaceChildren(select.options[0], ...options);
  }
  const box = (value, label) => element("label", {}, element("input", { type: "checkbox", name: "value", value }), ` ${label}`);
  $("value").replaceChildren(...names.map((name) => box(name, name)), box("*", "all other numbers"));
}

/** Beside a file of costs, the table's own columns stay on offer, to go back to. */
function offerPrices({ header, prices }) {
  const select = $("cost");
  const [before, names] = [select.value, new Set([...prices, ...(state.costs ? header : [])])];
  select.replaceChildren(select.options[0], ...[...names].filter(Boolean).map((name) => new Option(name, name)));
  select.value = names.has(before) ? before : "";
  state.prices = prices;
}

function dropCostsFile() {
  state.costs = null;
  $("costs").value = "";
}

function setReading(given) {
  for (const control of $("reading").querySelectorAll("[name]")) {
    const values = given[control.name] ?? [];
    if (control.name === "value") control.checked = values.includes(control.value);
    else if (control.type === "checkbox") control.checked = values.length > 0;
    else if (LISTED.includes(control.name)) control.value = values.join(", ");
    else control.value = values[control.id === "second-item" ? 1 : 0] ?? "";
  }
}

function showTable({ header, rows, columns, about, notes = [] }) {
  const roleOf = (name) => Object.keys(ROLES).find((role) => name && [columns[role]].flat().includes(name));
  const roles = header.map(roleOf);
  const cell = (tag, at, ...content) => element(tag, { className: roles[at] ? "has-role" : "" }, ...content);
  const head = header.map((name, at) => cell("th", at, element("small", {}, ROLES[roles[at]] ?? ""), name));
  const body = rows.map((row) => element("tr", {}, ...row.map((text, at) => cell("td", at, text))));
  $("preview").replaceChildren(element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body)));
  const size = about ? `: ${about.candidates.toLocaleString("en")} candidates, ${about.results.toLocaleString("en")} results` : "";
  $("summary").textContent = state.files.map((file) => file.name).slice(0, 3).join(", ") + size;
  $("notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
  $("reading").hidden = false;
}

function offerRules(about) {
  state.about = about;
  $("ids").replaceChildren(...about.ids.map((id) => new Option("", id)));
  const columns = Object.keys(about.groups);
  for (const select of [$("quota-column"), $("slot-column")]) select.replaceChildren(...columns.map((name) => new Option(name, name)));
  $("by-group").hidden = !columns.length;
  offerGroups();
  $("direction").textContent = about.direction;
  if ($("budget").value === state.suggestedBudget && !$("target").value) $("budget").value = state.suggestedBudget = spelt(about.budget);
  followBudget();
  $("choosing").hidden = false;
}

function offerGroups() {
  const options = (select) => (state.about.groups[select.value] ?? []).map((group) => new Option(group, group));
  $("quota-group").replaceChildren(new Option("each group", ""), ...options($("quota-column")));
  $("slot-offers").replaceChildren(...options($("slot-column")));
}

function spelt(amount) {
  return $("decimal").value === "comma" ? String(amount).replace(".", ",") : String(amount);
}

/** Only a plain number is read here. The server reads any other, and its answer moves the slider. */
function followBudget(budget = Number($("budget").value)) {
  $("slider").step = state.about.step;
  $("slider").max = Math.max(state.about.most, 1.5 * budget || 0);
  if (budget >= 0) $("slider").value = budget;
}

function showLists() {
  const chips = state.lists.map((entry) => {
    const words = `${LISTS[entry.flag]}: ${entry.words}`;
    const remove = element("button", { type: "button", ariaLabel: `Remove ${words}` }, "Remove");
    remove.onclick = () => {
      $("rules").focus({ preventScroll: true });
      setLists(state.lists.filter((other) => other !== entry));
    };
    return element("li", {}, element("span", {}, words), remove);
  });
  $("chips").replaceChildren(...chips);
}

function setLists(lists) {
  state.lists = lists;
  showLists();
  return instead(answer);
}

/** Locking or dropping someone undoes the other, and ends a why. There is one why at a time. */
function nameCandidate(flag, value) {
  const isSettled = (entry) => ["include", "exclude", "why"].includes(entry.flag) && entry.value === value;
  const isRival = (entry) => (flag === "why" ? entry.flag === "why" : isSettled(entry));
  return setLists([...state.lists.filter((entry) => !isRival(entry)), { flag, value, words: value }]);
}

// The steps

function useFiles(files, objective = "sum") {
  return undisturbed(ALL_BUT_THE_FILE, async (signal) => {
    const costs = $("costs").files.length ? state.costs : null;
    Object.assign(state, { files: await files(signal), costs: null });
    $("files").value = "";
    const table = await ask("guess", signal, {});
    if (JSON.stringify(table.header) === state.shape) return useCopy(costs, signal);
    state.shape = JSON.stringify(table.header);
    startOver(objective);
    await useTable(table, signal);
  });
}

/** A corrected copy keeps all that the person has set. The rest is guessed afresh. */
async function useCopy(costs, signal) {
  const own = flags();
  state.costs = costs;
  const table = await ask("guess", signal, flagsAboutTheFile((name) => state.chosen.has(name)));
  for (const name of state.chosen) table.flags[name] = own[name] ?? [];
  if (!costs && (table.flags["unit-cost"]?.length || table.header.includes(table.flags.cost?.[0]))) table.costs = null;
  setControls(table);
  await read(signal);
}

/** For when there are other columns, so that no choice among the former ones holds. */
async function guessAgain(signal) {
  if (!$("costs").files.length) state.costs = null;
  state.chosen = new Set(ABOUT_THE_FILE.filter((name) => state.chosen.has(name)));
  const own = flagsAboutTheFile();
  const table = await ask("guess", signal, own);
  const isOverruled = table.flags.transpose && !own.transpose && state.chosen.has("transpose");
  if (!isOverruled) return useTable(table, signal);
  setControls({ ...table, flags: own });
  await read(signal);
}

function startOver(objective) {
  form.reset();
  form.querySelector(`[name="objective"][value="${objective}"]`).checked = true;
  Object.assign(state, { lists: [], chosen: new Set(), suggestedBudget: "", wantsTeam: false });
  showLists();
  $("answer").hidden = $("choosing").hidden = true;
  $("columns").open = true;
}

function useUploads(files) {
  const chosen = [...files];
  if (chosen.length) useFiles((signal) => Promise.all(chosen.map((file) => upload(file, "files", signal))));
}

async function read(signal) {
  await useTable(await ask("columns", signal), signal);
}

function setControls(guess) {
  state.costs = guess.costs;
  offerColumns(guess.header);
  offerPrices(guess);
  setReading(guess.flags);
}

async function useTable(table, signal) {
  if (table.flags) setControls(table);
  else if (table.header.length) offerPrices(table);
  showTable(table);
  if (table.error) throw new Refusal(table);
  offerRules(table.about);
  await answer(signal);
}

// Pressing a button also ends a typed change. Its answer must not replace the button mid-click.
let pointerIsUp;
$("answer").onpointerdown = () => {
  pointerIsUp = new Promise((resolve) => (document.onpointerup = document.onpointercancel = () => setTimeout(resolve)));
};

async function answer(signal) {
  if (!state.wantsTeam) return;
  const team = await ask("team", signal);
  await pointerIsUp;
  signal.throwIfAborted();
  if (!$("slider").matches(":focus")) followBudget(team.budget);
  replaceKeepingFocus($("team"), team.html);
  replaceKeepingFocus($("more"), "");
  $("command").textContent = team.command;
  $("answer").classList.remove("is-stale");
  $("answer").ariaBusy = "false";
  if ($("answer").hidden) {
    $("answer").hidden = $("columns").open = false;
    $("answer").focus({ preventScroll: true });
    $("answer").scrollIntoView();
  }
  $("tools").hidden = false;
  try {
    $("more").innerHTML = (await ask("more", signal)).html;
  } catch (error) {
    const rest = state.lists.filter((entry) => entry.flag !== "why");
    if (error.control === "why" && rest.length < state.lists.length) {
      state.lists = rest;
      showLists();
      await answer(signal);
    }
    throw error;
  }
}

function replaceKeepingFocus(place, html) {
  const before = place.contains(document.activeElement) && document.activeElement.dataset;
  place.innerHTML = html;
  if (!before) return;
  const isSame = ({ dataset }) => dataset.item === before.item && dataset.toggle === before.toggle;
  ([...$("team").querySelectorAll("button")].find(isSame) ?? $("answer")).focus({ preventScroll: true });
}

function download(path, name, type, prefix = "") {
  return undisturbed(["downloads"], async (signal) => {
    const { text } = await ask(path, signal);
    const href = URL.createObjectURL(new Blob([prefix, text], { type }));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (!$("more").hasChildNodes()) await answer(signal);
  });
}

// What the person does

$("example").onclick = () => useFiles(async () => [{ key: "example", name: "The example" }], "max");
$("files").onchange = () => useUploads($("files").files);
document.ondragover = (event) => {
  event.preventDefault();
  $("drop").classList.add("is-over");
};
document.ondragleave = () => $("drop").classList.remove("is-over");
document.ondrop = (event) => {
  event.preventDefault();
  $("drop").classList.remove("is-over");
  useUploads(event.dataTransfer.files);
};
$("costs").onchange = () =>
  undisturbed(ALL_BUT_THE_FILE, async (signal) => {
    const [file] = $("costs").files;
    state.costs = file ? (await upload(file, "costs", signal)).key : null;
    $("cost").value = $("cost-rule").value = "";
    $("unit-cost").checked = false;
    await read(signal);
  });

$("slider").oninput = () => ($("budget").value = spelt($("slider").value));
$("target").oninput = () => {
  if ($("budget").value === state.suggestedBudget) $("budget").value = ""; // It would be a cap.
};
$("quota-column").onchange = $("slot-column").onchange = offerGroups;

form.onchange = ({ target }) => {
  if (target.type === "file" || target.closest("#by-group")) return;
  if (target.id === "budget") followBudget();
  if (target.name === "value" && target.value !== "*" && target.checked) $("value").querySelector('[value="*"]').checked = false;
  if (target.id === "cost" && target.value) {
    $("unit-cost").checked = false;
    if (!state.prices.includes(target.value)) dropCostsFile();
  }
  if (target.id === "unit-cost" && target.checked) {
    $("cost").value = $("cost-rule").value = "";
    $("only-priced").checked = false;
    dropCostsFile();
    state.chosen.add("cost").add("cost-rule");
  }
  if (target.closest("#reading")) state.chosen.add(target.name);
  if (ABOUT_THE_FILE.includes(target.name)) undisturbed(ALL_BUT_THE_FILE, guessAgain);
  else if (target.closest("#reading")) instead(read);
  else instead(answer);
};
form.onsubmit = (event) => {
  event.preventDefault();
  if ($("choosing").hidden) return;
  state.wantsTeam = true;
  instead(answer);
};

$("add-quota").onclick = () => {
  const [column, group, low, high] = ["column", "group", "low", "high"].map((name) => $(`quota-${name}`).value);
  if (!low && !high) return showBeside("quota", "Fill in At least, At most, or both.");
  const span = low === high ? low : [low && `at least ${low}`, high && `at most ${high}`].filter(Boolean).join(" and ");
  const value = `${column}${group && `:${group}`}=${low === high ? low : `${low}..${high}`}`;
  setLists([...state.lists, { flag: "quota", value, words: `${span} ${group ? `${group} by ${column}` : `from each ${column}`}` }]);
};
$("add-slot").onclick = () => {
  const [column, groups, count] = ["column", "groups", "count"].map((name) => $(`slot-${name}`).value.trim());
  const value = `${column}:${groups || "*"}=${count || 1}`;
  setLists([...state.lists, { flag: "slot", value, words: `${count || 1} for ${groups || "anyone"}` }]);
};
$("by-group").onkeydown = (event) => {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  event.target.closest("details").querySelector("button").click();
};

async function showWhy(item) {
  await nameCandidate("why", item);
  $("more").firstElementChild?.scrollIntoView({ block: "center" });
}

$("answer").onclick = ({ target }) => {
  if (!target.dataset.toggle) return;
  const [flag, item] = [target.dataset.toggle, JSON.parse(target.dataset.item)];
  const same = state.lists.find((entry) => entry.flag === flag && entry.value === item);
  if (flag === "why") showWhy(item);
  else if (same) setLists(state.lists.filter((entry) => entry !== same));
  else nameCandidate(flag, item);
};
$("ask").onsubmit = (event) => {
  event.preventDefault();
  const [flag, item] = [event.submitter.value, $("why").value];
  // A mistyped name must not become a rule. As a question, it gets the nearest name beside the box.
  const { ids, candidates } = state.about;
  if (flag === "why" || (ids.length === candidates && !ids.includes(item))) showWhy(item);
  else nameCandidate(flag, item);
};
$("alternatives").onclick = () => {
  state.wantsAlternatives = !state.wantsAlternatives;
  $("alternatives").ariaPressed = String(state.wantsAlternatives);
  instead(answer);
};
$("report").onclick = () => download("report", "team.html", "text/html");
// Without the mark, Excel would garble accents.
$("csv").onclick = () => download("csv", "team.csv", "text/csv", "\ufeff");
$("copy").onclick = async () => {
  getSelection().selectAllChildren($("command"));
  await navigator.clipboard.writeText($("command").textContent);
  $("copy").textContent = "Copied";
  setTimeout(() => ($("copy").textContent = "Copy the command"), 2000);
};

if (start.named.length) useFiles(async () => start.named);
