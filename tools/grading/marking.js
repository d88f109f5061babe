// A mark is saved when its box is left, and never in the middle of typing. Whose a file is waits
// for its button. Each reply holds what is now stored, and the page then shows that.
const STOPPED = "the marking command has stopped. Start it again, and use the page that it opens";
const forms = [...document.forms];
const banner = document.querySelector("footer");
// For each form, what was stored when its boxes were last filled.
const shown = new Map(forms.map((form) => [form, read(form)]));
let pageTrouble = "";
let queue = Promise.resolve(); // one request at a time, so that replies come in order

function property(box) {
  return box.type === "checkbox" ? "checked" : "value";
}

function read(form) {
  const boxes = [...form.querySelectorAll("[name]")];
  return Object.fromEntries(boxes.map((box) => [box.name, box[property(box)]]));
}

function write(form, name, value) {
  const box = form.elements[name];
  if (box[property(box)] !== value) box[property(box)] = value; // or the cursor would move
}

function changes(form) {
  const boxes = Object.entries(read(form));
  return Object.fromEntries(boxes.filter(([name, value]) => value !== shown.get(form)[name]));
}

function isUnsaved(form) {
  return Object.keys(changes(form)).length > 0;
}

function said(form) {
  return form.querySelector("output").textContent;
}

function say(form, state, message) {
  form.className = state;
  form.querySelector("output").textContent = message;
  showBanner();
}

function sayUnsaved(form) {
  const how = form.dataset.question ? "leave the box, or press Save" : "press Confirm";
  say(form, "typing", `Not saved yet: ${how}`);
}

// The form that was refused may be out of view by now.
function showBanner() {
  const failed = document.querySelector("form.refused, form.warned");
  const [link, words] = banner.children;
  link.hidden = !failed;
  link.href = `#${failed?.id}`;
  words.textContent = pageTrouble;
  banner.hidden = !failed && !pageTrouble;
}

// Show what a newer page holds, but keep whatever has been typed and not saved.
function update(html, savedForm, saved) {
  const newer = new DOMParser().parseFromString(html, "text/html");
  for (const part of newer.querySelectorAll(".live")) {
    const old = document.getElementById(part.id);
    if (old && !old.isEqualNode(part)) old.replaceWith(part);
  }
  for (const stored of newer.forms) {
    const form = document.getElementById(stored.id);
    if (!form) continue;
    const [typed, before] = [read(form), shown.get(form)];
    if (form === savedForm) Object.assign(before, saved);
    for (const [name, value] of Object.entries(read(stored))) {
      if (typed[name] === before[name]) write(form, name, value);
      if (read(form)[name] === value || (form === savedForm && name in saved)) before[name] = value;
    }
    if (!isUnsaved(form)) say(form, stored.className, said(stored));
  }
  const isCurrent = newer.querySelector("footer").dataset.version === banner.dataset.version;
  pageTrouble = isCurrent
    ? ""
    : "The files have changed. Save what you typed, then reload the page.";
  showBanner();
}

async function request(address, options) {
  const reply = await fetch(address, options).catch(() => null);
  if (!reply) throw new Error(STOPPED);
  if (!reply.ok) throw new Error((await reply.text()) || "reload the page");
  return reply.text();
}

async function refresh() {
  try {
    update(await request(location.pathname));
  } catch (error) {
    pageTrouble = `This page may not show what is stored: ${error.message}.`;
    showBanner();
  }
}

async function save(form, typed, accepted) {
  const body = JSON.stringify({
    ...form.dataset,
    changes: typed,
    shown: shown.get(form),
    accepted,
  });
  let reply;
  try {
    reply = JSON.parse(await request("save", { method: "POST", body }));
  } catch (error) {
    return say(form, "refused", `Not saved: ${error.message}. Copy this entry before you leave.`);
  }
  const isSaved = ["saved", "total-waits"].includes(reply.state);
  update(reply.page, form, isSaved ? typed : {});
  if (isSaved && isUnsaved(form)) sayUnsaved(form);
  else say(form, reply.state, reply.message);
  // Whose a file is changes the whole page.
  if (isSaved && !form.dataset.question && !forms.some(isUnsaved)) location.reload();
}

function later(task) {
  queue = queue.then(task).catch(reportError);
}

function send(form, accepted) {
  const typed = changes(form); // now, since more may be typed before its turn comes
  later(() => save(form, typed, accepted));
}

for (const form of forms) {
  form.inert = false;
  form.addEventListener("input", () => {
    sayUnsaved(form);
    if (!isUnsaved(form)) later(refresh);
  });
  form.addEventListener("change", () => form.dataset.question && isUnsaved(form) && send(form));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(form, event.submitter?.matches(".accept") ? said(form) : undefined);
  });
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    for (const [name, value] of Object.entries(shown.get(form))) write(form, name, value);
    say(form, "", "");
    later(refresh);
  });
}

// A click on a link leaves a box too, so the link waits until that is saved.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  later(() => location.assign(link.href));
});
addEventListener("beforeunload", (event) => forms.some(isUnsaved) && event.preventDefault());
addEventListener("focus", () => later(refresh));
addEventListener("pageshow", (event) => event.persisted && later(refresh));
