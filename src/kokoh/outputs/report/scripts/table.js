// The table of elements: searched, sorted, and shown a page at a time.
import { addOptions, byId, chosenIn, html } from "./dom.js";
import { PASS, STATUS_NAMES, badge, meter } from "./status.js";
import { figure, say, sentence } from "./words.js";

const PAGE_ROWS = 20;
const MOST_PRINTED_ROWS = 100;
const LONGEST_NAME = 60;

const work = (record) => (Number.isNaN(record.utilisation) ? -1 : record.utilisation);

export class ElementTable {
  constructor(ledger) {
    Object.assign(this, { ledger, sort: "status", sense: 1, page: 0, singled: null });
    addOptions(byId("find-status"), STATUS_NAMES.map(sentence));
    addOptions(
      byId("find-role"),
      ledger.columns.roles.map(([, name]) => sentence(name)),
    );
    addOptions(byId("find-storey"), ledger.columns.storeys);
    for (const id of ["find", "find-status", "find-role", "find-storey"]) {
      byId(id).addEventListener("input", () => this.refresh());
    }
    for (const button of document.querySelectorAll("[data-sort]")) {
      button.addEventListener("click", () => this.sortBy(button.dataset.sort));
    }
    byId("page-back").addEventListener("click", () => this.turnTo(this.page - 1));
    byId("page-next").addEventListener("click", () => this.turnTo(this.page + 1));
    this.records = Array.from({ length: ledger.count }, (_, index) => ledger.element(index));
    this.order();
  }

  /** Lists only these elements; null lists all. */
  single(elements) {
    this.singled = elements;
    this.refresh();
  }

  sortBy(key) {
    this.sense = key === this.sort ? -this.sense : key === "utilisation" ? -1 : 1;
    this.sort = key;
    this.order();
  }

  order() {
    const { sort, sense } = this;
    const { storey } = this.ledger.columns;
    const alphabet = new Intl.Collator(document.documentElement.lang, { numeric: true });
    const compare =
      {
        status: (a, b) => a.status - b.status,
        utilisation: (a, b) => work(a) - work(b),
        storey: (a, b) => storey[a.index] - storey[b.index],
      }[sort] ?? ((a, b) => alphabet.compare(a[sort], b[sort]));
    this.records.sort((a, b) => sense * compare(a, b) || work(b) - work(a) || a.index - b.index);
    for (const button of document.querySelectorAll("[data-sort]")) {
      if (button.dataset.sort === sort)
        button.parentNode.setAttribute("aria-sort", sense > 0 ? "ascending" : "descending");
      else button.parentNode.removeAttribute("aria-sort");
    }
    this.refresh();
  }

  refresh() {
    const terms = byId("find").value.toLowerCase().split(/\s+/).filter(Boolean);
    const filters = ["status", "role", "storey"]
      .map((name) => [this.ledger.columns[name], chosenIn(byId(`find-${name}`))])
      .filter(([, wanted]) => wanted !== null);
    this.found = this.records.filter(
      (record) =>
        (!this.singled || this.singled.has(record.index)) &&
        filters.every(([column, wanted]) => column[record.index] === wanted) &&
        terms.every((term) => searchable(record).includes(term)),
    );
    this.turnTo(0);
  }

  turnTo(page) {
    this.page = page;
    const first = page * PAGE_ROWS;
    this.show(this.found, first, PAGE_ROWS);
    byId("page-back").disabled = page === 0;
    byId("page-next").disabled = first + PAGE_ROWS >= this.found.length;
  }

  /** On paper, whatever the filters: what fails or was not checked, and then the hardest worked. */
  layOutForPrint() {
    const records = [...this.records].sort((a, b) => a.status - b.status || work(b) - work(a) || a.index - b.index);
    const troubled = records.filter((record) => record.status < PASS).length;
    this.show(records, 0, Math.min(MOST_PRINTED_ROWS, Math.max(PAGE_ROWS, troubled)));
    addEventListener("afterprint", () => this.turnTo(this.page), { once: true });
  }

  show(records, first, most) {
    const shown = records.slice(first, first + most);
    const counts = { first: figure(first + 1), last: figure(first + shown.length), count: figure(records.length) };
    byId("element-table").tBodies[0].replaceChildren(...shown.map((record) => this.row(record)));
    byId("page-count").textContent = shown.length
      ? say("Rows {first} to {last} of {count}", counts)
      : say("No element matches.");
  }

  row(record) {
    const link = html("a", { href: this.ledger.addressOf(record.index) }, shortName(record.name));
    link.title = record.name;
    const cells = [
      [link, html("small", { class: "on-paper" }, record.guid)],
      record.storey,
      sentence(record.role),
      record.size,
      record.governing,
    ];
    cells.push(meter(record.status, record.utilisation), badge(record.status));
    const row = html(
      "tr",
      {},
      cells.map((content) => html("td", {}, content)),
    );
    row.addEventListener("click", (event) => event.target !== link && link.click());
    return row;
  }
}

/** Authoring tools put the type and the number at the end of a name. */
const shortName = (name) => (name.length > LONGEST_NAME ? `...${name.slice(3 - LONGEST_NAME)}` : name);

function searchable(record) {
  const { name, guid, size, storey, role, governing, ifcClass } = record;
  return (record.searchable ??= [name, guid, size, storey, role, governing, ifcClass].join(" ").toLowerCase());
}
