// Makes elements. Text only ever enters the page as text.

export const byId = (id) => document.getElementById(id);

function dressed(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

export const html = (tag, attributes = {}, ...children) => dressed(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  dressed(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function addOptions(select, names) {
  select.append(...names.map((name, value) => html("option", { value }, name)));
}

/** The number of the chosen option, or null for "all". */
export const chosenIn = (select) => (select.value === "" ? null : Number(select.value));
