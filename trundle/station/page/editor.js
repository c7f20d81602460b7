// Editing the mission's files, with the checker's findings.

import { byId, make, notify, setOptions } from "./dom.js";
import { ask } from "./link.js";
import { showTree } from "./panels.js";
import { on, store } from "./store.js";

const TYPING_MS = 250;
const [text, picker, gutter] = ["text", "file", "gutter"].map(byId);
let opened = { file: null, text: "" };
let findings = [];
let timer;

const isChanged = () => text.value !== opened.text;

async function open(file) {
  opened = { ...opened, file };
  const answer = await ask("open", { file });
  if (!answer) return;
  text.value = answer.text;
  adopt(answer);
}

function adopt(answer) {
  opened = answer;
  picker.value = answer.file;
  showFindings(answer);
}

async function check() {
  const answer = await ask("check", { file: opened.file, text: text.value });
  if (answer?.text === text.value) showFindings(answer);
}

async function save() {
  const answer = await ask("save", { file: opened.file, text: text.value, opened_as: opened.text });
  if (answer && answer.file !== opened.file) notify(`Saved as ${answer.file}, in the run's folder.`);
  if (answer) adopt(answer);
  return answer;
}

function showFindings(answer) {
  findings = answer.findings;
  const items = findings.map(({ file, line, cause }) => {
    const onclick = () => file === opened.file && selectLine(line);
    return make("li", { onclick }, `${file}${line ? `:${line}` : ""}: ${cause}`);
  });
  const sound = make("li", { className: "sound" }, "No mistakes.");
  byId("findings").replaceChildren(...(items.length ? items : [sound]));
  showLines();
}

function showLines() {
  const faulty = findings.filter(({ file }) => file === opened.file).map(({ line }) => line);
  const numbers = text.value.split("\n").map((_, index) => index + 1);
  gutter.replaceChildren(...numbers.map((n) => make(faulty.includes(n) ? "mark" : "span", {}, n)));
  gutter.scrollTop = text.scrollTop;
  byId("save").disabled = !isChanged();
}

function selectLine(number) {
  const lines = text.value.split("\n").slice(0, number);
  const end = lines.join("\n").length;
  text.focus();
  text.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
}

text.oninput = () => {
  showLines();
  clearTimeout(timer);
  timer = setTimeout(check, TYPING_MS);
};
text.onscroll = () => (gutter.scrollTop = text.scrollTop);
text.onkeydown = (event) => {
  if (event.key === "s" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    save();
  } else if (event.key === "Enter") {
    event.preventDefault();
    const indent = text.value.slice(0, text.selectionStart).split("\n").at(-1).match(/^ */)[0];
    document.execCommand("insertText", false, `\n${indent}`); // the one way that keeps undo
  }
};

const mayDiscard = () => !isChanged() || confirm(`Discard your changes to ${opened.file}?`);
picker.onchange = () => (mayDiscard() ? open(picker.value) : (picker.value = opened.file));
byId("reload").onclick = () => mayDiscard() && open(opened.file);
byId("save").onclick = save;
byId("run").onclick = async () => {
  if (isChanged() && !(await save())) return;
  if (findings.length) return notify("The mission has mistakes, so it is saved and not run.");
  showTree();
  ask("run");
};
addEventListener("beforeunload", (event) => isChanged() && event.preventDefault());

on("status", () => {
  const { files } = store.status;
  if (!files) return;
  setOptions(picker, files);
  if (files.includes(opened.file)) picker.value = opened.file;
  else if (!isChanged()) open(files[0]);
});
