// The list at the side, the overview of findings, and the view of one file.

const [main, search, list] = ["main", "#search", "#list"].map((selector) => document.querySelector(selector));
// Long lists come in parts of this size, and long files in parts of so many lines.
const [ITEMS, LINES] = [200, 20000];
const state = { tab: "files", file: null, part: null, rule: "" };

data.files.forEach((file) => (file.findings = []));
data.findings.forEach((finding) => data.files[finding.link?.file]?.findings.push(finding));

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function tally(findings) {
  const counts = SEVERITIES.map((level) => [level, findings.filter((it) => it.severity === level).length]);
  return counts.filter(([, count]) => count);
}

function inWords(findings) {
  return tally(findings).map(([level, count]) => counted(count, level)).join(", ") || "No findings";
}

function appendInParts(parent, items, render, from = 0) {
  parent.append(...items.slice(from, from + ITEMS).map(render));
  if (from + ITEMS >= items.length) return;
  const more = element("button", { className: "more" }, `Show more (${items.length - from - ITEMS} left)`);
  more.onclick = () => {
    more.remove();
    appendInParts(parent, items, render, from + ITEMS);
  };
  parent.append(more);
}

function fileItem(file) {
  const { path, findings } = data.files[file];
  const badge = ([level, count]) => element("span", { className: "count " + level, title: counted(count, level) }, String(count));
  const item = element("a", { href: address({ file }), title: path, ariaCurrent: file === state.file ? "page" : null });
  item.append(element("code", { className: "name" }, path), ...tally(findings).map(badge));
  return item;
}

function predicateItem({ name, module, signature, link }) {
  return element("a", { href: address(link), title: `${signature}\n${data.files[link.file].path}:${link.line}` },
    element("code", { className: "name" }, name),
    element("small", { className: "faint" }, module === "user" ? data.files[link.file].path : module),
    element("code", { className: "signature" }, signature));
}

// Those with every word in their name, module or types. A name that starts with the first word ranks highest.
function matchingPredicates(words) {
  const rank = ({ name }) => {
    const at = name.toLowerCase().indexOf(words[0]);
    return at < 0 ? 3 : at > 0 ? 2 : name[words[0].length] === "/" ? 0 : 1;
  };
  const matching = data.predicates.filter((it) => {
    it.key ??= `${it.module}:${it.name} ${it.signature}`.toLowerCase();
    return words.every((word) => it.key.includes(word));
  });
  return words.length ? matching.sort((one, other) => rank(one) - rank(other)) : matching;
}

function showList(followMatches) {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = (file) => words.every((word) => data.files[file].path.toLowerCase().includes(word));
  const found = { files: [...data.files.keys()].filter(hasWords), predicates: matchingPredicates(words) };
  if (followMatches && words.length) state.tab = found.predicates.length || !found.files.length ? "predicates" : "files";
  for (const [tab, title] of [["files", "Files"], ["predicates", "Predicates"]]) {
    const button = document.getElementById("tab-" + tab);
    button.textContent = `${title} (${found[tab].length.toLocaleString("en")})`;
    button.ariaSelected = tab === state.tab;
    button.onclick = () => {
      state.tab = tab;
      showList(false);
    };
  }
  list.replaceChildren(...(found[state.tab].length ? [] : [element("p", { className: "faint" }, "Nothing matches.")]));
  appendInParts(list, found[state.tab], state.tab === "files" ? fileItem : predicateItem);
  list.scrollTop = 0;
}

function findingCard(finding) {
  const { link, start, end } = finding;
  if (!link) return element("section", {}, element("a", { className: "faint" }, finding.place), findingBox(finding));
  const excerpt = sourceView(link.file, start[0] - 2, Math.min(end[0], start[0] + 3), [finding]);
  return element("section", {}, linkTo(link, finding.place), excerpt);
}

function showOverview() {
  const rules = [...new Set(data.findings.map((it) => it.rule))].sort();
  const ofRule = (rule) => data.findings.filter((it) => !rule || it.rule === rule);
  const option = (rule) => new Option(`${rule || "All rules"} (${ofRule(rule).length})`, rule, false, rule === state.rule);
  const choice = element("select", { ariaLabel: "Rule" }, ["", ...rules].map(option));
  const hidden = data.known ? ` The baseline hides ${counted(data.known, "finding")}.` : "";
  const scope = `${counted(data.predicates.length, "predicate")} in ${counted(data.files.length, "file")}`;
  const page = element("div", { className: "overview" },
    element("h1", {}, inWords(data.findings)),
    element("p", { className: "faint" },
      `horntype ${data.version} checked ${scope}.${hidden} Point at a predicate or a variable to see its type.`),
    rules.length > 1 && choice);
  choice.onchange = () => {
    state.rule = choice.value;
    while (choice.nextSibling) choice.nextSibling.remove();
    showCards();
  };
  const bySeverity = (one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity);
  const showCards = () => appendInParts(page, ofRule(state.rule).sort(bySeverity), findingCard);
  showCards();
  main.replaceChildren(page);
}

function showFile(file, part) {
  const { path, findings } = data.files[file];
  const [first, last, length] = [part * LINES + 1, (part + 1) * LINES, linesOf(data.files[file]).length];
  const next = element("a", { id: "next" }, "Next finding");
  const header = element("header", {},
    element("h1", {}, path),
    element("span", { className: "faint" }, inWords(findings)),
    findings.length > 0 && next,
    first > 1 && linkTo({ file, line: first - 1 }, "Earlier lines"),
    last < length && linkTo({ file, line: last + 1 }, "Later lines"));
  main.replaceChildren(header, sourceView(file, first, last, findings));
}

function placeInAddress() {
  const [path, line] = location.hash.slice(1).split(":");
  const file = data.files.findIndex((_, file) => address({ file }) === "#" + path);
  return file < 0 ? { file: null } : { file, line: Math.min(Number(line) || 0, linesOf(data.files[file]).length) };
}

function route() {
  const { file, line } = placeInAddress();
  const part = file === null ? null : Math.floor(Math.max(line - 1, 0) / LINES);
  if (file === null) showOverview();
  else if (file !== state.file || part !== state.part) showFile(file, part);
  Object.assign(state, { file, part });
  document.title = [data.files[file]?.path, data.title, "horntype"].filter(Boolean).join(" · ");
  document.getElementById("tip").hidden = true;
  for (const item of state.tab === "files" ? list.querySelectorAll("a") : []) {
    item.ariaCurrent = file !== null && item.hash === address({ file }) ? "page" : null;
  }
  const next = document.getElementById("next");
  if (next) next.href = address((data.files[file].findings.find((it) => it.link.line > line) ?? data.files[file].findings[0]).link);
  main.querySelector(".chosen")?.classList.remove("chosen");
  const row = line && main.querySelector(`[data-line="${line}"]`);
  if (!row) return main.scrollTo(0, 0);
  row.classList.add("chosen");
  row.scrollIntoView({ block: "center" });
}

document.getElementById("home").append(data.title, element("span", { className: "faint" }, inWords(data.findings)));
search.oninput = () => showList(true);
search.addEventListener("keydown", (event) => event.key === "Enter" && list.querySelector("a")?.click());
addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.getElementById("tip").hidden = true;
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
  search.select();
});
addEventListener("mouseover", showTip);
addEventListener("focusin", showTip);
addEventListener("hashchange", route);
main.addEventListener("wheel", () => (document.getElementById("tip").hidden = true), { passive: true });
showList(false);
route();
