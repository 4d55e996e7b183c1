// The switch that hides all code, and repairs to the theme's menus.
(() => {
  const root = document.documentElement;
  const KEY = "odds-ratio-hide-code";
  // A browser may refuse storage. The switch then lasts for one page.
  const storage = (use) => {
    try { return use(localStorage); } catch { return null; }
  };
  root.classList.toggle("without-code", storage((kept) => kept.getItem(KEY)) === "true");

  // The theme would keep the last page's place in the menu, and so lose this page's entry.
  try { sessionStorage.removeItem("sidebar-scroll-top"); } catch { /* nothing was kept */ }

  function showCurrentChapter(menu) {
    const entry = menu.querySelector(".bd-links a[href='#']");
    if (!entry) return;
    menu.scrollTop += entry.getBoundingClientRect().top - menu.getBoundingClientRect().top - menu.clientHeight / 3;
  }

  function addSwitch() {
    const label = Object.assign(document.createElement("label"), { className: "code-switch" });
    const box = Object.assign(document.createElement("input"), { type: "checkbox", role: "switch" });
    box.checked = root.classList.contains("without-code");
    box.addEventListener("change", () => {
      root.classList.toggle("without-code", box.checked);
      storage((kept) => kept.setItem(KEY, box.checked));
    });
    label.append(box, "Hide code");
    document.querySelector(".article-header-buttons").prepend(label);
  }

  document.addEventListener("DOMContentLoaded", () => {
    if (document.querySelector("article .cell")) addSwitch();
    // These labels would replace the visible words for a screen reader.
    for (const element of document.querySelectorAll(".cell summary, .search-button-field")) {
      element.removeAttribute("aria-label");
    }
    for (const fold of document.querySelectorAll(".bd-links summary")) {
      fold.setAttribute("aria-label", `Pages under ${fold.closest("li").querySelector("a").textContent}`);
    }
    // On a phone the menu moves into a drawer as it opens.
    const menu = document.getElementById("pst-primary-sidebar-modal");
    new MutationObserver(() => menu.open && showCurrentChapter(menu)).observe(menu, { attributeFilter: ["open"] });
    for (const figure of document.querySelectorAll(".tag_wide-figure .cell_output")) figure.tabIndex = 0;
    for (const work of document.querySelectorAll(".citation-list > .citation")) work.role = "listitem";
    for (const corner of document.querySelectorAll("article th:empty")) corner.role = "cell";
    // Let a function's name in the contents break only at an underscore.
    for (const name of document.querySelectorAll(".page-toc code .pre")) {
      name.innerHTML = name.innerHTML.replaceAll("_", "_<wbr>");
    }
    // On a phone the contents are a drawer, which would stay over the section just chosen.
    const drawer = document.getElementById("pst-secondary-sidebar-modal");
    drawer?.addEventListener("click", ({ target }) => target.closest("a") && drawer.close());
  });
})();
