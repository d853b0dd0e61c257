export interface Edge {
  to: Vertex;
  /** What more it can carry. */
  room: number;
  cost: number;
  /** Its room is what this edge carries. */
  back: Edge;
}

export interface Vertex {
  edges: Edge[];
}

export function connect(from: Vertex, to: Vertex, room: number, cost = 0): Edge {
  const back = { to: from, room: 0, cost: -cost } as Edge;
  const edge = { to, room, cost, back };
  back.back = edge;
  from.edges.push(edge);
  to.edges.push(back);
  return edge;
}

/** Sends all that can flow, at the least cost, by successive cheapest paths. Rooms and costs are whole numbers. */
export function sendCheapestFlow(source: Vertex, sink: Vertex): void {
  for (let path = cheapestPath(source, sink); path.length > 0; path = cheapestPath(source, sink)) {
    const amount = Math.min(...path.map(({ room }) => room));
    for (const edge of path) {
      edge.room -= amount;
      edge.back.room += amount;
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
      if (edge.room === 0 || reached + edge.cost >= (best.get(edge.to)?.cost ?? Infinity)) continue;
      best.set(edge.to, { cost: reached + edge.cost, via: edge });
      queue.add(edge.to);
    }
  }

  const path: Edge[] = [];
  for (let edge = best.get(sink)?.via; edge; edge = best.get(edge.back.to)?.via) path.push(edge);
  return path;
}
