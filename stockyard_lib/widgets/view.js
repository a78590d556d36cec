// The one view that every widget shares. Python draws; this patches the page in place, so
// nothing flickers, and reports clicks, drags and keys as cells.

const SVG = "http://www.w3.org/2000/svg";
const UNIT = 60;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const keyOf = (node) => node?.getAttribute?.("data-key");

/** Make the children of `live` like those of `wanted`, keeping the nodes that can stay. */
function patch(live, wanted) {
  const targets = [...wanted.childNodes];
  const needed = new Set(targets.map(keyOf));
  const keyed = new Map();
  for (const node of [...live.children].filter(keyOf)) {
    if (needed.has(keyOf(node))) keyed.set(keyOf(node), node);
    else node.remove();
  }
  let here = live.firstChild;
  for (const target of targets) {
    const old = keyOf(target) ? keyed.get(keyOf(target)) : keyOf(here) ? null : here;
    if (old?.nodeName !== target.nodeName) {
      live.insertBefore(target, here);
      continue;
    }
    if (old === here) here = here.nextSibling;
    else live.insertBefore(old, here);
    if (!old.isEqualNode(target)) revise(old, target);
  }
  while (live.childNodes.length > targets.length) live.lastChild.remove();
}

function revise(old, target) {
  if (old.nodeType === Node.TEXT_NODE) {
    old.nodeValue = target.nodeValue;
    return;
  }
  if (old.matches(".tile")) glide(old, target);
  for (const name of old.getAttributeNames()) {
    // The reader, and not Python, opens a <details>.
    if (!target.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const name of target.getAttributeNames()) {
    const value = target.getAttribute(name);
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patch(old, target);
}

/** Let a tile slide to where `target` is. */
function glide(tile, target) {
  const [from, to] = [tile, target].map((node) => node.querySelector("rect"));
  const [dx, dy] = ["x", "y"].map((axis) => from.getAttribute(axis) - to.getAttribute(axis));
  if ((!dx && !dy) || matchMedia("(prefers-reduced-motion)").matches) return;
  const transform = [`translate(${dx}px, ${dy}px)`, "none"];
  tile.animate({ transform }, { duration: 150, easing: "ease-out" });
}

function render({ model, el }) {
  const root = document.createElement("div");
  root.className = "stockyard-view";
  el.append(root);
  const mode = model.get("mode");
  const yard = () => root.querySelector("svg.yard");
  const pair = (text) => text.split(",").map(Number);
  const cursor = document.createElementNS(SVG, "rect");
  cursor.setAttribute("class", "cursor");
  let focus = [1, 1];
  let press = null;

  function showCursor() {
    if (mode === "still" || !yard()) return;
    const box = { x: (focus[1] - 1) * UNIT, y: (focus[0] - 1) * UNIT, width: UNIT, height: UNIT };
    for (const [name, value] of Object.entries(box)) cursor.setAttribute(name, value);
    yard().append(cursor);
  }

  function update() {
    const template = document.createElement("template");
    template.innerHTML = model.get("html");
    cursor.remove();
    patch(root, template.content);
    showCursor();
  }

  function pointOf(event) {
    const matrix = yard().getScreenCTM().inverse();
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix);
  }

  function cellOf(point) {
    const cell = [Math.floor(point.y / UNIT) + 1, Math.floor(point.x / UNIT) + 1];
    return pair(yard().dataset.size).every((n, i) => cell[i] >= 1 && cell[i] <= n) ? cell : null;
  }

  function release() {
    press?.ghost?.remove();
    press = null;
  }

  model.on("change:html", update);
  update();
  if (mode === "still") return;

  root.tabIndex = 0;
  root.dataset.mode = mode;
  root.dataset.lmSuppressShortcuts = "true";
  root.setAttribute("role", "application");
  root.setAttribute("aria-label", "The yard. The arrow keys choose a cell and Enter picks it.");

  root.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.target.closest("svg.yard")) return;
    const start = pointOf(event);
    if (!cellOf(start)) return;
    press = { start, cell: cellOf(start), tile: event.target.closest(".tile") };
    root.setPointerCapture(event.pointerId);
  });
  root.addEventListener("pointermove", (event) => {
    if (!press?.tile || mode !== "drag") return;
    const point = pointOf(event);
    const [dx, dy] = [point.x - press.start.x, point.y - press.start.y];
    if (!press.ghost && Math.hypot(dx, dy) > 8) {
      press.ghost = document.createElementNS(SVG, "g");
      press.ghost.setAttribute("class", "ghost");
      press.ghost.append(press.tile.cloneNode(true));
      yard().append(press.ghost);
    }
    press.ghost?.setAttribute("transform", `translate(${dx} ${dy})`);
  });
  root.addEventListener("pointerup", (event) => {
    if (!press) return;
    const [from, to] = [press.cell, cellOf(pointOf(event))];
    release();
    if (!to) return;
    model.send(String(from) === String(to) ? { pick: to } : { drag: [from, to] });
    focus = to;
    showCursor();
  });
  root.addEventListener("pointercancel", release);
  // JupyterLab would otherwise take the focus back to the cell.
  root.addEventListener("mousedown", (event) => event.stopPropagation());
  root.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (event.shiftKey || event.ctrlKey || event.metaKey) return;
    if (arrow) {
      const size = pair(yard().dataset.size);
      focus = focus.map((value, i) => Math.min(Math.max(value + arrow[i], 1), size[i]));
      showCursor();
    } else if (event.key === "Enter" || event.key === " ") {
      model.send({ pick: focus });
    } else return;
    event.preventDefault();
    event.stopPropagation();
  });
}

export default { render };
