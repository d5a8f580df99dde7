// Lines of source, with their colours, findings and hovers. Data reaches the page only as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const KINDS = ["comment", "text", "number", "variable", "call", "head"];
const SEVERITIES = ["error", "warning", "note"];

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

// By path, so that a link still works in the next report.
function address({ file, line }) {
  return "#" + encodeURIComponent(data.files[file].path).replaceAll("%2F", "/") + (line ? ":" + line : "");
}

function linkTo(link, text) {
  return element(link ? "a" : "span", link ? { href: address(link) } : {}, text);
}

// Messages quote code in backquotes.
function prose(text) {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

function findingBox(finding) {
  const row = (word, ...rest) => element("div", {}, element("span", { className: "faint" }, word), ...rest);
  const summary = (data.rules[finding.rule] ?? "").replaceAll("\n", " ");
  const title = `${summary}\nhorntype explain ${finding.rule}`;
  return element("div", { className: "finding " + finding.severity },
    element("span", { className: "rule", title }, finding.rule),
    element("div", {}, element("b", {}, finding.severity), " ", prose(finding.message)),
    finding.label && row("", prose(finding.label)),
    finding.related.map((other) => row("see ", linkTo(other.link, other.place), ": ", prose(other.label))),
    finding.notes.map((note) => row("note: ", prose(note))),
    finding.help && row("help: ", prose(finding.help)));
}

// Gives a file its lines, each with the parts of the marks that lie on it.
function linesOf(file) {
  if (file.lines) return file.lines;
  const lines = file.text.split("\n").map((text) => ({ text, marks: [] }));
  let [number, lineStart, end] = [0, 0, 0];
  for (let at = 0; at < file.marks.length; at += 4) {
    const [gap, length, kind, tip] = file.marks.slice(at, at + 4);
    const start = end + gap;
    end = start + length;
    for (;;) {
      const next = lineStart + lines[number].text.length + 1;
      if (start < next) lines[number].marks.push({ start: start - lineStart, end: end - lineStart, kind, tip });
      if (end <= next) break;
      [number, lineStart] = [number + 1, next];
    }
  }
  if (lines.length > 1 && !lines.at(-1).text && !file.findings.some((it) => it.start[0] === lines.length)) lines.pop();
  return (file.lines = lines);
}

function piece(text, mark, severity) {
  if (!mark && !severity) return text;
  const link = mark?.tip && KINDS[mark.kind] === "call" && data.tips[mark.tip - 1].link;
  const node = linkTo(link, text);
  node.className = [mark && KINDS[mark.kind], severity && "marked " + severity].filter(Boolean).join(" ");
  if (mark?.tip) node.dataset.tip = mark.tip - 1;
  return node;
}

function codeOf({ text, marks }, number, findings) {
  const length = text.length - text.endsWith("\r");
  const underlines = findings.map(({ start, end, severity }) => ({
    start: start[0] === number ? start[1] : text.search(/\S|$/),
    end: end[0] === number ? end[1] : length,
    severity,
  }));
  const ends = [...marks, ...underlines].flatMap((range) => [range.start, range.end]);
  const cuts = [...new Set([0, length, ...ends])].filter((cut) => cut >= 0 && cut <= length).sort((a, b) => a - b);
  let next = 0;
  return cuts.slice(0, -1).map((cut, at) => {
    while (marks[next]?.end <= cut) next++;
    const over = underlines.filter((it) => it.start <= cut && cut < it.end);
    const severity = SEVERITIES.find((level) => over.some((it) => it.severity === level));
    return piece(text.slice(cut, cuts[at + 1]), marks[next]?.start <= cut && marks[next], severity);
  });
}

// The lines from `first` to `last`. Each finding stands under its first line, and a tall one marks only that.
function sourceView(file, first, last, findings) {
  const [lines, view, starting] = [linesOf(data.files[file]), element("div", { className: "source" }), new Map()];
  for (const it of findings) starting.set(it.start[0], [...(starting.get(it.start[0]) ?? []), it]);
  let open = [];
  for (let line = Math.max(first, 1); line <= Math.min(last, lines.length); line++) {
    const own = starting.get(line) ?? [];
    open = [...open.filter((it) => line <= it.end[0] && it.end[0] - it.start[0] < 8), ...own];
    const number = element("a", { href: address({ file, line }), tabIndex: -1 }, String(line));
    const row = element("div", { className: "line" }, number, element("span", {}, codeOf(lines[line - 1], line, open)));
    row.dataset.line = line;
    view.append(row, ...own.map(findingBox));
  }
  return view;
}

function showTip(event) {
  const [box, word] = [document.getElementById("tip"), event.target.closest?.("[data-tip]")];
  box.hidden = !word;
  if (!word) return;
  const { code, remark, comment } = data.tips[word.dataset.tip];
  const faint = (tag, text) => text && element(tag, { className: "faint" }, text);
  box.replaceChildren(...[element("pre", {}, code), faint("p", remark), faint("pre", comment)].filter(Boolean));
  box.style.left = 0;
  const [place, size] = [word.getBoundingClientRect(), box.getBoundingClientRect()];
  const fitsBelow = place.bottom + size.height + 8 < innerHeight;
  box.style.left = Math.max(0, Math.min(place.left, innerWidth - size.width - 8)) + "px";
  box.style.top = Math.max(0, fitsBelow ? place.bottom + 4 : place.top - size.height - 4) + "px";
}
