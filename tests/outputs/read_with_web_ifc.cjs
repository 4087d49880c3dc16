// node read_with_web_ifc.cjs OUT.json MODEL.ifc ...: the colours and the Kokoh_Check status of each element.
const { readFileSync, writeFileSync } = require("node:fs");
const { IfcAPI } = require("web-ifc");

async function elementsOf(api, path) {
  const model = api.OpenModel(readFileSync(path));
  const elements = {};
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    const parts = Array.from({ length: geometries.size() }, (_, index) => geometries.get(index).color);
    elements[expressID] = { colours: parts.map(({ x, y, z }) => [x, y, z].map((part) => Math.round(255 * part))) };
  });
  for (const [number, element] of Object.entries(elements)) {
    const sets = await api.properties.getPropertySets(model, Number(number), true);
    const properties = sets.filter((set) => set.Name?.value === "Kokoh_Check").flatMap((set) => set.HasProperties);
    element.statuses = properties.filter((each) => each.Name.value === "Status").map((each) => each.NominalValue.value);
    element.name = api.GetLine(model, Number(number)).Name?.value;
  }
  api.CloseModel(model);
  return Object.values(elements);
}

async function main([output, ...paths]) {
  const api = new IfcAPI();
  await api.Init();
  const files = [];
  for (const path of paths) files.push(await elementsOf(api, path));
  writeFileSync(output, JSON.stringify(files));
}

main(process.argv.slice(2));
