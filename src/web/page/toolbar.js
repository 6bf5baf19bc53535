// The controls that do not depend on a verdict: examples, link, theme and tabs.
import { find, make } from "./dom.js";
import { fragmentOf } from "./link.js";

/**
 * "2-loops" and "04-square-root.kad" as titles.
 * @param {string} name
 */
function titleOf(name) {
  const words = name.replace(/^\d+-|\.kad$/g, "").replace(/-/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {HTMLSelectElement} menu */
export async function listExamples(menu) {
  /** @type {string[]} */
  const paths = await (await fetch("examples.json")).json();
  for (const folder of new Set(paths.map((path) => path.split("/")[0]))) {
    const group = make("optgroup", "", ...paths.filter((path) => path.startsWith(`${folder}/`))
      .map((path) => new Option(titleOf(path.split("/")[1]), path)));
    group.label = titleOf(folder);
    menu.append(group);
  }
}

/** @param {() => Program} program */
export function offerLink(program) {
  const share = find("share", HTMLButtonElement);
  const label = share.textContent;
  share.addEventListener("click", async () => {
    history.replaceState(null, "", fragmentOf(program()));
    try {
      await navigator.clipboard.writeText(location.href);
      share.textContent = "Copied";
      setTimeout(() => (share.textContent = label), 1500);
    } catch (refusal) { // there is no clipboard over plain HTTP from another machine
      prompt("Copy this link:", location.href);
    }
  });
}

/** The theme is the system's until the button is pressed. */
export function offerTheme() {
  const toggle = find("theme", HTMLButtonElement);
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const set = (/** @type {boolean} */ dark) => {
    root.classList.toggle("dark", dark);
    toggle.textContent = dark ? "Light" : "Dark";
  };
  toggle.addEventListener("click", () => set(!root.classList.contains("dark")));
  system.addEventListener("change", () => set(system.matches));
  set(system.matches);
}

/** @param {(panel: string) => void} onSelect gets the id of the panel that is now shown */
export function offerTabs(onSelect) {
  const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[role=tab]")]);
  const panelOf = (/** @type {HTMLElement} */ tab) => tab.getAttribute("aria-controls") || "";

  /** @param {HTMLElement} chosen */
  function select(chosen) {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", `${tab === chosen}`);
      tab.tabIndex = tab === chosen ? 0 : -1;
      find(panelOf(tab), HTMLElement).hidden = tab !== chosen;
    }
    onSelect(panelOf(chosen));
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const next = tabs[(index + (key === "ArrowRight" ? 1 : tabs.length - 1)) % tabs.length];
      next.focus();
      select(next);
    });
  });
  select(tabs[0]);
}
