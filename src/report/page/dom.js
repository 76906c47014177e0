// Building elements. Text goes in as text, never as markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, classes, ...children) {
  const node = document.createElement(tag);
  node.className = classes;
  fill(node, children);
  return node;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 * @returns {SVGElement}
 */
export function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  fill(node, children);
  return node;
}

/**
 * Replaces a node's children with those of these that exist.
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, children) {
  node.replaceChildren();
  for (const child of children) if (child) node.append(child);
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function button(label, action) {
  const node = element("button", "", label);
  node.addEventListener("click", action);
  return node;
}

/**
 * @param {string} title
 * @param {...Child} children
 */
export function panel(title, ...children) {
  return element("div", "panel", element("h3", "", title), ...children);
}

/**
 * The colour of an agent. The golden angle keeps neighbours apart.
 * @param {number} index
 */
export function colour(index) {
  return `oklch(60% 0.16 ${(250 + 137.5 * index) % 360})`;
}

/**
 * The least and the greatest of some numbers, however many.
 * @param {Iterable<number>} numbers
 * @returns {[number, number]}
 */
export function extent(numbers) {
  let [low, high] = [Infinity, -Infinity];
  for (const number of numbers) [low, high] = [Math.min(low, number), Math.max(high, number)];
  return [low, high];
}

/** @param {number} number */
export function figure(number) {
  return number.toLocaleString("en", { maximumFractionDigits: 2, signDisplay: "negative" });
}

/** @param {Part[]} parts */
export function stateText(parts) {
  return parts
    .map(({ name, variables }) => {
      const values = variables.map(([variable, value]) => `${variable} = ${value}`);
      return name ? `${name}: ${values.join(", ")}` : values.join("\n");
    })
    .join("\n");
}
