/** Work that can wait still gets one turn in this many, so that it is never left out for good. */
const TURNS_PER_WAITING = 8;

/** First in, first out, but what can wait goes behind the rest. */
export class PriorityQueue<Item> {
  readonly #pressing: Item[] = [];
  readonly #waiting: Item[] = [];
  #turns = 0;

  get length(): number {
    return this.#pressing.length + this.#waiting.length;
  }

  push(item: Item, canWait = false): void {
    (canWait ? this.#waiting : this.#pressing).push(item);
  }

  /** Takes up to `most` that match from the front, of those that are pressing, and then of those that can wait. */
  takeWhere(matches: (item: Item) => boolean, most: number): Item[] {
    const taken: Item[] = [];
    for (const items of [this.#pressing, this.#waiting]) {
      const front = items.splice(0, most - taken.length);
      taken.push(...front.filter(matches));
      items.unshift(...front.filter((item) => !matches(item)));
    }
    return taken;
  }

  shift(): Item | undefined {
    const isWaitingTurn = ++this.#turns % TURNS_PER_WAITING === 0 && this.#waiting.length > 0;
    return isWaitingTurn ? this.#waiting.shift() : (this.#pressing.shift() ?? this.#waiting.shift());
  }
}

/** Returns a function that runs at most `limit` pieces of work at once. */
export function limitConcurrency(
  limit: number,
): <Result>(work: () => Promise<Result>, canWait?: boolean) => Promise<Result> {
  const queue = new PriorityQueue<() => void>();
  let running = 0;
  return async (work, canWait) => {
    if (running < limit) running++;
    else await new Promise<void>((resolve) => queue.push(resolve, canWait));
    try {
      return await work();
    } finally {
      const next = queue.shift();
      if (next) next();
      else running--;
    }
  };
}
