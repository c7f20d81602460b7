// The tree. A subtree, or an action that is made of nodes, unfolds while it runs,
// unless someone has folded or unfolded it.

import { byId, make, setText } from "./dom.js";
import { nameOf, on, set, store } from "./store.js";

const WORDS = { r: "running", s: "success", f: "failure", p: "interrupted", k: "skipped", "-": "idle" };
const chosenFolds = new Map();
let views = [];
let followed;

function build() {
  const root = make("ul");
  views = [];
  for (const node of store.mission?.nodes ?? []) {
    const view = viewOf(node);
    (views[node.parent]?.children ?? root).append(view.item);
    if (views[node.parent]) views[node.parent].fold.hidden = false;
    views.push(view);
  }
  byId("tree").replaceChildren(root);
}

function viewOf(node) {
  const subtree = node.kind === "flow" && node.subtrees[0];
  const box = make("button", { onclick: () => set({ selected: node.path }) }, nameOf(node));
  const [feedback, children] = [make("span", { className: "feedback" }), make("ul")];
  const fold = make("button", { className: "fold", hidden: true });
  fold.onclick = () => set({ folds: chosenFolds.set(node.path, !children.hidden) });
  const role = make("span", { className: "role", hidden: !node.role }, node.role);
  const details = [subtree && node.name, node.settings].filter(Boolean).join(" ");
  const settings = make("span", { className: "settings", title: details }, details);
  const row = make("div", { className: "row" }, role, box, fold, settings, feedback);
  return { node, subtree, box, fold, settings, feedback, children, item: make("li", {}, row, children) };
}

function update() {
  const { statuses = "", feedback = {} } = store.tree ?? {};
  const { breakpoints = [], hit } = store.status;
  const hitPath = store.isInPast ? undefined : hit?.path;
  let focus;
  views.forEach(({ node, subtree, box, fold, children, item, ...view }, number) => {
    const letter = statuses[number] ?? "-";
    const status = letter.toLowerCase();
    const classes = {
      [`node ${node.kind} ${status}`]: true,
      subtree,
      now: letter !== status,
      selected: node.path === store.selected,
      hit: node.path === hitPath,
      breaks: breakpoints.some(([path]) => path === node.path),
    };
    box.className = Object.keys(classes).filter((name) => classes[name]).join(" ");
    box.title = WORDS[status];
    item.classList.toggle("active", status === "r");
    const leadsToHit = hitPath?.startsWith(`${node.path}/`);
    const hasParts = node.kind === "action" && !fold.hidden;
    const isFolded = chosenFolds.get(node.path) ?? ((hasParts || (subtree && number > 0)) && status !== "r");
    children.hidden = Boolean(isFolded) && !leadsToHit;
    view.settings.hidden = !view.settings.title || (subtree && children.hidden);
    setText(fold, children.hidden ? "▸" : "▾");
    fold.ariaLabel = children.hidden ? "Unfold" : "Fold";
    const isTelling = "rsfp".includes(status) && (node.kind === "action" || status !== "s");
    const isToldBelow = hasParts && status === "r" && !children.hidden;
    setText(view.feedback, (isTelling && !isToldBelow && node.kind !== "condition" && feedback[number]) || "");
    if (hitPath ? classes.hit : status === "r") focus = box;
  });
  if (focus !== followed && !byId("tree").matches(":hover")) focus?.scrollIntoView({ block: "nearest" });
  followed = focus;
}

on("mission", build);
on("mission tree status selected folds", update);
