export interface Edge {
  to: Vertex;
  /** The capacity that is not used yet. */
  residual: number;
  cost: number;
  /** The reverse edge. Its residual is this edge's flow. */
  back: Edge;
}

export interface Vertex {
  edges: Edge[];
}

export function connect(from: Vertex, to: Vertex, residual: number, cost = 0): Edge {
  const back = { to: from, residual: 0, cost: -cost } as Edge;
  const edge = { to, residual, cost, back };
  back.back = edge;
  from.edges.push(edge);
  to.edges.push(back);
  return edge;
}

/** Sends all that can flow, at the least cost, by successive cheapest paths. Capacities and costs are whole numbers. */
export function sendCheapestFlow(source: Vertex, sink: Vertex): void {
  for (let path = cheapestPath(source, sink); path.length > 0; path = cheapestPath(source, sink)) {
    const amount = Math.min(...path.map(({ residual }) => residual));
    for (const edge of path) {
      edge.residual -= amount;
      edge.back.residual += amount;
    }
  }
}

/** Bellman-Ford, as taking flow back has a negative cost. */
function cheapestPath(source: Vertex, sink: Vertex): Edge[] {
  const best = new Map<Vertex, { cost: number; via?: Edge }>([[source, { cost: 0 }]]);
  const queue = new Set([source]);
  for (const vertex of queue) {
    queue.delete(vertex);
    const reached = best.get(vertex)?.cost ?? 0;
    for (const edge of vertex.edges) {
      if (edge.residual === 0 || reached + edge.cost >= (best.get(edge.to)?.cost ?? Infinity)) continue;
      best.set(edge.to, { cost: reached + edge.cost, via: edge });
      queue.add(edge.to);
    }
  }

  const path: Edge[] = [];
  for (let edge = best.get(sink)?.via; edge; edge = best.get(edge.back.to)?.via) path.push(edge);
  return path;
}
