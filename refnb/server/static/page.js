// Brings up a served page in the order that a visitor needs it: dashboard, then equations and lesson.

const PATIENCE_MS = 15_000;

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 15));
}

function idle() {
  return new Promise((resolve) => (window.requestIdleCallback ?? setTimeout)(resolve));
}

function showFailure(node, text) {
  const note = Object.assign(document.createElement("p"), { className: "refnb-warning refnb-failed" });
  note.textContent = `${text} Reload the page to try again.`;
  node.replaceChildren(note);
}

// Left to itself, Voilà looks for a widget while the kernel's state is still loading, and on a slow
// computer it sometimes gives up for good.
async function showWidgets() {
  await until(() => window.jupyterapp);
  const manager = window.jupyterapp.widgetManager;
  await until(() => !manager || manager.restoredStatus);
  for (const holder of document.querySelectorAll("[data-widget]")) {
    try {
      const view = await manager.create_view(await manager.get_model(holder.dataset.widget));
      holder.append(view.el);
    } catch (error) {
      console.error(error);
      showFailure(holder, "The dashboard did not open.");
    }
  }
  return manager;
}

async function dashboardOrScroll() {
  const start = Date.now();
  const isDrawn = () => document.querySelector('.refnb-dashboard[aria-busy="false"]');
  await until(() => isDrawn() || scrollY > 0 || Date.now() - start > PATIENCE_MS);
}

async function typeset(manager) {
  for (const cell of document.querySelectorAll(".refnb-math")) {
    await idle();
    await manager.rendermime.latexTypesetter.typeset(cell);
  }
}

async function fillLesson() {
  for (const cell of document.querySelectorAll(".refnb-lesson")) {
    try {
      const response = await fetch(cell.dataset.url);
      if (!response.ok) throw new Error(response.statusText);
      cell.innerHTML = await response.text();
      drawEmbeddedCharts(cell, false);
    } catch {
      showFailure(cell, "The server did not send this part.");
    }
    cell.setAttribute("aria-busy", false);
  }
}

async function start() {
  const widgets = document.querySelector("[data-widget]") && showWidgets();
  if (widgets) await dashboardOrScroll();
  fillLesson();
  const manager = await widgets;
  if (!document.querySelector(".refnb-math")) return;
  // It declares the fonts of the equations.
  await loadScript(`${document.body.dataset.baseUrl}voila/static/voila-style.js`);
  if (manager) typeset(manager);
}

document.querySelector(".refnb-nav [aria-current]")?.scrollIntoView({ inline: "center", block: "nearest" });
// The Back button may bring a page back from memory after its kernel has ended.
addEventListener("pageshow", (event) => event.persisted && location.reload());
start();
