// Opens the sheet that the address names, and keeps the list of the sheets to print.
import { byId, html } from "./dom.js";
import { sheetOf } from "./sheet.js";

export class Drawer {
  constructor(ledger, showInModel) {
    Object.assign(this, { ledger, sheet: null, printed: new Set(ledger.tables.printing.sheets) });
    const dialog = byId("sheet");
    addEventListener("hashchange", () => this.follow());
    dialog.addEventListener("close", () => this.forget());
    dialog.addEventListener("click", (event) => event.target === dialog && event.offsetX < 0 && dialog.close());
    byId("sheet-close").addEventListener("click", () => dialog.close());
    byId("sheet-show").addEventListener("click", () => {
      dialog.close();
      showInModel([this.sheet]);
    });
    byId("sheet-printed").addEventListener("change", ({ target }) => {
      this.printed[target.checked ? "add" : "delete"](this.sheet);
      this.listPrinted();
    });
    this.listPrinted();
    this.follow();
  }

  addressed() {
    const key = new URLSearchParams(`key=${location.hash.slice(1)}`).get("key");
    return this.ledger.sheetOfKey.get(key);
  }

  follow() {
    const dialog = byId("sheet");
    const sheet = this.addressed();
    if (sheet === undefined) return dialog.close();
    this.sheet = sheet;
    byId("sheet-body").replaceChildren(sheetOf(this.ledger, sheet));
    byId("sheet-printed").checked = this.printed.has(sheet);
    byId("sheet-show").hidden = sheet >= this.ledger.count;
    if (!dialog.open) dialog.showModal();
    dialog.scrollTop = 0;
  }

  /** A closed sheet leaves the address, so that its link works again. */
  forget() {
    if (!byId("sheet").open && this.addressed() === this.sheet)
      history.replaceState(null, "", location.href.split("#")[0]);
  }

  listPrinted() {
    const link = (sheet) =>
      html("li", {}, html("a", { href: this.ledger.addressOf(sheet) }, this.ledger.titleOf(sheet)));
    byId("printed-list").replaceChildren(...[...this.printed].map(link));
    byId("sheets").classList.toggle("on-screen", this.printed.size === 0);
  }

  layOutForPrint() {
    byId("printed-sheets").replaceChildren(...[...this.printed].map((sheet) => sheetOf(this.ledger, sheet)));
  }
}
