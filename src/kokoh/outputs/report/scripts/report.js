// Starts the report's parts, and joins them.
import { byId } from "./dom.js";
import { Drawer } from "./drawer.js";
import { Ledger } from "./ledger.js";
import { ElementTable } from "./table.js";
import { unpack } from "./unpack.js";
import { Viewer } from "./viewer.js";
import { figure, say } from "./words.js";

function begin(tables) {
  const ledger = new Ledger(tables);
  document.documentElement.classList.add("ready");
  const viewer = new Viewer(ledger);
  const table = ledger.count ? new ElementTable(ledger) : null;
  const releasers = document.querySelectorAll("#view-all, #find-all");

  function single(elements) {
    for (const button of releasers) {
      button.hidden = !elements;
      button.textContent = elements ? say("{count} singled out: show all", { count: figure(elements.size) }) : "";
    }
    viewer.single(elements);
    table.single(elements);
  }

  function showInModel(elements) {
    single(new Set(elements));
    byId("model").scrollIntoView();
  }

  const drawer = new Drawer(ledger, showInModel);
  for (const button of releasers) button.addEventListener("click", () => single(null));
  for (const button of document.querySelectorAll("[data-show]")) {
    button.addEventListener("click", () => showInModel(button.dataset.show.split(",").map(Number)));
  }
  byId("print").addEventListener("click", () => print());
  addEventListener("beforeprint", () => {
    table?.layOutForPrint();
    drawer.layOutForPrint();
    viewer.portray();
  });
}

unpack(byId("data").textContent).then(begin, () => (byId("trouble").hidden = false));
