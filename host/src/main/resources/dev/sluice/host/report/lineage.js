// What feeds a field or a step, and what it feeds.

const TIME_FIELDS = ['timestamp', 'duration'];

class Lineage {
  /** @param {Graph} graph */
  constructor(graph) {
    this.graph = graph;
    this.nodes = new Map(graph.nodes.map((node) => [node.id, node]));
    const followed = graph.edges.filter((edge) => this.carriesData(edge));
    this.into = d3.group(followed, (edge) => edge.to);
    this.outOf = d3.group(followed, (edge) => edge.from);
  }

  /** @param {string} id */
  node(id) {
    return /** @type {GraphNode} */ (this.nodes.get(id));
  }

  /** @param {GraphNode[]} nodes */
  ofNodes(nodes) {
    return this.trace(
      nodes.flatMap((node) => this.into.get(node.id) ?? []),
      nodes.flatMap((node) => this.outOf.get(node.id) ?? []));
  }

  /**
   * Returns the given edges, with all that lead to `upward` and all that follow from `downward`.
   *
   * @param {GraphEdge[]} upward
   * @param {GraphEdge[]} downward
   */
  trace(upward, downward) {
    // A set's iterator visits what is added on the way.
    const above = new Set(upward);
    for (const edge of above) {
      const feeding = (this.into.get(edge.from) ?? []).filter((other) => this.feeds(other, edge));
      feeding.forEach((other) => above.add(other));
    }
    const below = new Set(downward);
    for (const edge of below) {
      const fed = (this.outOf.get(edge.to) ?? []).filter((other) => this.feeds(edge, other));
      fed.forEach((other) => below.add(other));
    }
    return this.graph.edges.filter((edge) => above.has(edge) || below.has(edge));
  }

  /**
   * Whether what enters a node on one edge can affect what leaves it on another.
   *
   * @param {GraphEdge} entering
   * @param {GraphEdge} leaving
   */
  feeds(entering, leaving) {
    const node = this.node(entering.to);
    if (entering.field === null || leaving.field === null || entering.field === leaving.field) {
      return true;
    }
    return node['keeps-fields-apart'] ? TIME_FIELDS.includes(entering.field) : node.kind !== 'result';
  }

  /**
   * A step that was seen to write nothing, such as an exporter, feeds nothing.
   *
   * @param {GraphEdge} edge
   */
  carriesData(edge) {
    const from = this.node(edge.from);
    const unseen = !this.graph.observed || this.node(edge.to).skipped;
    return edge.field !== null || from.kind === 'regroup' || Boolean(unseen);
  }
}
