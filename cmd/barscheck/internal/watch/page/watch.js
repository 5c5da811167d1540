// @ts-check
// A plain `go build` embeds this file, so its types are comments. tsc checks them as strictly as the site's.

/**
 * @typedef {{ exchange: number, kind: string, time: string, grade: string, subject: string, summary: string, notes: string[] }} Entry
 * @typedef {{ to: string, hasPlayground: boolean, entries: Entry[], seen: number, forgotten: number }} News
 */

/** @type {Record<string, string>} */
const grades = { pass: "Pass", warn: "Warning", fail: "Fail", unchecked: "Not checked" };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Strings become text nodes, never markup. @param {string} tag @param {string} className @param {(Node | string)[]} children */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @param {string} text @param {string} href */
const link = (text, href) => Object.assign(make("a", "", text), { href, target: "_blank" });

/** @param {Entry} entry @param {boolean} hasPlayground */
function newCard({ exchange, time }, hasPlayground) {
  const title = make("h2", "", exchange ? `Exchange ${exchange}` : "Skipped traffic");
  const header = make("div", "heading", title, make("span", "time", new Date(time).toLocaleTimeString("en-GB")));
  const card = make("article", "", header);
  if (exchange) {
    card.id = `exchange-${exchange}`;
    if (hasPlayground) header.append(link("Open in the playground", `exchanges/${exchange}/playground`));
    header.append(link("Show the text", `exchanges/${exchange}`));
  }
  byId("exchanges").prepend(card);
  return card;
}

/** @param {Entry} entry @param {boolean} hasPlayground @param {number} position */
function show(entry, hasPlayground, position) {
  const card = document.getElementById(`exchange-${entry.exchange}`) ?? newCard(entry, hasPlayground);
  const about = make("div", "");
  if (entry.kind) {
    about.append(make("h3", "", entry.kind === "request" ? "Request " : "Response ", make("code", "", entry.subject)));
  }
  about.append(make("p", "", entry.summary.charAt(0).toUpperCase() + entry.summary.slice(1)));
  if (entry.notes.length > 0) about.append(make("ul", "", ...entry.notes.map((note) => make("li", "", note))));
  card.querySelector(".waiting")?.remove();
  card.append(make("div", `entry ${entry.grade}`, make("strong", "grade", grades[entry.grade] ?? ""), about));
  if (entry.kind === "request") card.append(make("p", "waiting", "Waiting for the response."));
  card.dataset.position = String(position);
}

/** @param {string} text */
function say(text) {
  if (byId("status").textContent !== text) byId("status").textContent = text;
}

/** @param {News} news */
function update({ to, hasPlayground, entries, seen, forgotten }) {
  if (byId("to").textContent !== to) byId("to").textContent = to;
  byId("no-playground").hidden = hasPlayground;
  for (const [i, entry] of entries.entries()) show(entry, hasPlayground, seen - entries.length + i);
  for (const card of document.querySelectorAll("article")) {
    if (Number(card.dataset.position) < forgotten) card.remove();
  }
  const count = document.querySelectorAll("article[id]").length;
  const failed = document.querySelectorAll("article:has(.fail)").length;
  const tally = `${count} ${count === 1 ? "exchange" : "exchanges"}, newest first. ${failed} failed.`;
  if (seen === 0) say("Nothing yet. Point your sender at the address that the terminal shows.");
  else say(forgotten > 0 ? `${tally} Older ones are no longer kept.` : tally);
}

try {
  for (let seen = 0; ; await new Promise((resolve) => setTimeout(resolve, 300))) {
    /** @type {News} */
    const news = await (await fetch(`entries?seen=${seen}`)).json();
    update(news);
    seen = news.seen;
  }
} catch {
  say("The watcher has stopped. Start it again, then reload this page.");
}

export {};
