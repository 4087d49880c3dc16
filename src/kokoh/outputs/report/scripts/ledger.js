// Turns the packed columns into records, one at a time and only when they are asked for.
import { startsOf } from "./unpack.js";

export class Ledger {
  constructor(tables) {
    this.tables = tables;
    this.columns = tables.elements;
    this.texts = tables.texts.all;
    this.count = this.columns.names.length;
    this.sheetOfKey = new Map(this.columns.keys.map((key, sheet) => [key, sheet]));
    const { counts, listed, kind, kinds } = tables.checks;
    this.checkStarts = startsOf(counts);
    this.listed = startsOf(listed).subarray(1);
    this.inputStarts = startsOf(Int32Array.from(kind, (number) => kinds[number].inputs.length));
    this.figureStarts = startsOf(tables.drawings.sizes);
  }

  /** Sheets beyond the elements are those of the building's checks. */
  titleOf(sheet) {
    return sheet < this.count ? this.columns.names[sheet] : this.checksOf(sheet)[0].title;
  }

  addressOf(sheet) {
    return `#${encodeURIComponent(this.columns.keys[sheet]).replaceAll("%24", "$")}`;
  }

  element(index) {
    const { columns, texts } = this;
    const [roleKey, role] = columns.roles[columns.role[index]];
    return {
      index,
      roleKey,
      role,
      guid: columns.keys[index].replace(/~\d+$/, ""),
      name: columns.names[index],
      status: columns.status[index],
      utilisation: columns.utilisation[index],
      storey: columns.storeys[columns.storey[index]],
      size: columns.labels[columns.size[index]],
      grade: columns.labels[columns.grade[index]],
      ifcClass: columns.labels[columns.ifcClass[index]],
      substance: texts[columns.substance[index]],
      steel: Boolean(columns.steel[index]),
      governing: texts[columns.governing[index]],
      reason: texts[columns.reason[index]],
      evidence: texts[columns.evidence[index]],
      bars: columns.barLists[columns.bars[index]],
    };
  }

  checksOf(sheet) {
    const numbers = this.listed.subarray(this.checkStarts[sheet], this.checkStarts[sheet + 1]);
    return Array.from(numbers, (number) => this.check(number));
  }

  check(index) {
    const { checks } = this.tables;
    const kind = checks.kinds[checks.kind[index]];
    const inputs = kind.inputs.map(([symbol, unit], offset) => {
      const at = this.inputStarts[index] + offset;
      return { symbol, unit, value: checks.words[at] ? this.texts[checks.words[at] - 1] : checks.values[at] };
    });
    const numbers = ["status", "ratio", "demand", "capacity"].map((name) => [name, checks[name][index]]);
    const words = ["combination", "location", "advice"].map((name) => [name, this.texts[checks[name][index]]]);
    return { ...kind, inputs, ...Object.fromEntries([...numbers, ...words]) };
  }

  cutsOf(index) {
    const { cuts, cutsOf } = this.tables.drawings;
    return cutsOf[index].map((number) => {
      const [place, rings, bars, ties] = cuts[number];
      const lines = (figures) => figures.map((each) => this.points(each, 2));
      return { place, rings: lines(rings), bars: this.points(bars, 3), ties: lines(ties) };
    });
  }

  interactionsOf(index) {
    return this.tables.drawings.interactionsOf[index].map(([axis, curve, demands]) => ({
      axis,
      curve: this.points(curve, 2),
      demands: this.points(demands, 2),
    }));
  }

  connectionsOf(index) {
    const { element, end, kind, basis, forces } = this.tables.connections;
    return [...element.keys()]
      .filter((row) => element[row] === index)
      .map((row) => ({
        end: this.texts[end[row]],
        kind: this.texts[kind[row]],
        basis: this.texts[basis[row]],
        forces: [...forces.subarray(4 * row, 4 * row + 4)],
      }));
  }

  /** The element's frames end to end. Each has its places, and for N Vy Vz T My Mz the least and greatest there. */
  stretchesOf(index) {
    const { rowsOf, stations, members, reach, envelopes } = this.tables.diagrams;
    let [member, shift, end] = [null, 0, 0];
    return rowsOf[index].map((row) => {
      const [from, to] = reach.subarray(2 * row, 2 * row + 2);
      if (members[row] !== member) [member, shift] = [members[row], end - from];
      end = to + shift;
      const bound = (number) => [...envelopes.subarray((12 * row + number) * stations).subarray(0, stations)];
      return {
        places: Array.from(
          { length: stations },
          (_, station) => shift + from + ((to - from) * station) / (stations - 1),
        ),
        forces: [0, 1, 2, 3, 4, 5].map((force) => [bound(2 * force), bound(2 * force + 1)]),
      };
    });
  }

  points(figureNumber, width) {
    const flat = this.tables.drawings.points.subarray(...this.figureStarts.subarray(figureNumber, figureNumber + 2));
    return Array.from({ length: flat.length / width }, (_, row) => [...flat.subarray(width * row, width * (row + 1))]);
  }
}
