// Lays out a part of the graph with dagre, and draws it as SVG.

const NODE_HEIGHT = 42;
const FIELD_HEIGHT = 19;
const MAX_FIELDS_ON_EDGE = 4;
const MAX_LABEL_LENGTH = 32;
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement('canvas').getContext('2d'));

/**
 * @param {string} text
 * @param {string} font its weight and size
 */
function textWidth(text, font) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(shorten(text, MAX_LABEL_LENGTH)).width;
}

/** @param {string} text */
function fieldWidth(text) {
  return textWidth(text, '11px') + 14;
}

/**
 * Returns the labels on one arrow: its first few fields, and a count of the rest.
 *
 * @param {GraphEdge[]} edges
 * @returns {{text: string, edges: GraphEdge[]}[]}
 */
function fieldLabels(edges) {
  const named = edges.filter((edge) => edge.field !== null);
  const shown = named.length > MAX_FIELDS_ON_EDGE ? MAX_FIELDS_ON_EDGE - 1 : named.length;
  const labels = named.slice(0, shown).map((edge) => ({text: String(edge.field), edges: [edge]}));
  const rest = named.slice(shown);
  return rest.length > 0 ? [...labels, {text: `${rest.length} more`, edges: rest}] : labels;
}

/**
 * @param {Picture} picture
 * @param {'TB' | 'LR'} direction
 */
function layOut({boxes, edges}, direction) {
  const layout = new dagre.graphlib.Graph();
  layout.setGraph({rankdir: direction, nodesep: 22, edgesep: 12, ranksep: 26});
  for (const box of boxes) {
    const width = Math.max(textWidth(box.name, '600 13px'), textWidth(box.detail, '11px'), 56) + 26;
    layout.setNode(box.id, {width, height: box.node ? NODE_HEIGHT : 26});
  }
  for (const box of boxes) {
    box.heads?.forEach((head) => layout.setEdge(box.id, head, {labels: null, weight: 2}));
  }
  for (const arrow of d3.group(edges, (edge) => `${edge.from} ${edge.to}`).values()) {
    const labels = fieldLabels(arrow);
    layout.setEdge(arrow[0].from, arrow[0].to, {
      labels,
      className: labels.length === 0 ? 'bare' : arrow[0].certain ? '' : 'offered',
      width: d3.max(labels, (label) => fieldWidth(label.text)) ?? 0,
      height: labels.length * FIELD_HEIGHT,
      labelpos: 'c',
    });
  }
  dagre.layout(layout);
  const {width = 0, height = 0} = layout.graph();
  return {layout, width: Math.max(1, width), height: Math.max(1, height)};
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(parent, tag, attributes) {
  const made = document.createElementNS(parent.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  parent.append(made);
  return made;
}

/**
 * @param {Element} parent
 * @param {string} text
 * @param {Record<string, string | number>} attributes
 */
function drawText(parent, text, attributes) {
  shape(parent, 'text', attributes).textContent = shorten(text, MAX_LABEL_LENGTH);
}

/**
 * Draws the picture downward or rightward, whichever fills `room` better. Returns its size.
 *
 * @param {Picture} picture
 * @param {{width: number, height: number}} room
 */
function drawPicture(picture, room) {
  /** @param {{width: number, height: number}} size */
  const fit = (size) => Math.min(1, room.width / size.width, room.height / size.height);
  const downward = layOut(picture, 'TB');
  const rightward = fit(downward) < 0.8 ? layOut(picture, 'LR') : downward;
  const {layout, width, height} = fit(rightward) > fit(downward) ? rightward : downward;

  const scene = byId('scene');
  scene.replaceChildren();
  const curve = d3.line().curve(d3.curveBasis);
  const arrows = layout.edges().map((ends) => layout.edge(ends)).filter((arrow) => arrow.labels);
  for (const arrow of arrows) {
    const path = curve(arrow.points.map((point) => [point.x, point.y]));
    shape(scene, 'path', {class: `edge ${arrow.className}`, d: path ?? ''});
  }
  for (const arrow of arrows) {
    /** @type {ReturnType<typeof fieldLabels>} */ (arrow.labels).forEach((label, index, all) => {
      const y = arrow.y + (index - (all.length - 1) / 2) * FIELD_HEIGHT;
      const group = shape(scene, 'g', {class: 'field', transform: `translate(${arrow.x} ${y})`});
      const wide = fieldWidth(label.text);
      shape(group, 'rect', {x: -wide / 2, y: -8.5, width: wide, height: 17, rx: 8.5});
      drawText(group, label.text, {});
      picture.wireField(group, label.edges);
    });
  }
  for (const box of picture.boxes) {
    const {x, y, width: wide} = layout.node(box.id);
    const group = shape(scene, 'g', {class: box.className, transform: `translate(${x} ${y})`});
    if (box.node) {
      const rx = box.node.kind === 'source' ? NODE_HEIGHT / 2 : 8;
      shape(group, 'rect', {x: -wide / 2, y: -NODE_HEIGHT / 2, width: wide, height: NODE_HEIGHT, rx});
      picture.wireNode(group, box.node);
    }
    drawText(group, box.name, {class: 'name', y: box.detail ? -7 : 0});
    drawText(group, box.detail, {class: 'detail', y: 9});
  }
  return {width, height};
}
