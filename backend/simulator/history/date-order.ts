import { type Cell, cellError } from "./cell.ts";
import { type DateOrder, midnightMs, type WrittenDate } from "./parse-date.ts";

export const DATE_ORDERS: readonly DateOrder[] = ["dmy", "mdy", "ymd"];

interface DatedCell {
  cell: Cell;
  date: WrittenDate;
}

/** Decides the order of day, month and year from all of a file's dates. */
export function decideDateOrder(all: DatedCell[]): { order: DateOrder; notes: string[] } {
  // A date that no order can read decides nothing; it gets its own error later.
  const undecided = all.filter(({ date }) => !date.order && DATE_ORDERS.some((order) => midnightMs(date, order)));
  if (undecided.length === 0) return { order: "ymd", notes: [] };

  let orders = DATE_ORDERS;
  for (const { cell, date } of undecided) {
    const fitting = orders.filter((order) => midnightMs(date, order));
    if (fitting.length === 0) {
      throw cellError(
        cell,
        `is not in the order of the dates above it (${orders.join(" or ")}). Write all dates one way: --date-order applies to the whole file.`,
      );
    }
    orders = fitting;
  }

  const likely = likelyOrders(orders, undecided);
  const [order = "ymd"] = likely;
  const differsIn = (others: readonly DateOrder[]): DatedCell | undefined =>
    undecided.find(({ date }) => others.some((other) => midnightMs(date, other) !== midnightMs(date, order)));
  const ambiguous = differsIn(likely);
  if (ambiguous) {
    const flags = likely.map((other) => `--date-order ${other}`).join(" or ");
    throw cellError(ambiguous.cell, `can be read as more than one date, and no other row settles it. Pass ${flags}.`);
  }
  return { order, notes: differsIn(orders) ? [`Dates were read in ${order} order. --date-order changes that.`] : [] };
}

function likelyOrders(orders: readonly DateOrder[], dates: DatedCell[]): readonly DateOrder[] {
  const spanMs = (order: DateOrder): number => {
    const days = dates.map(({ date }) => midnightMs(date, order) ?? 0).sort((a, b) => a - b);
    return (days.at(-1) ?? 0) - (days[0] ?? 0);
  };
  // Dots mean that the day comes first.
  const dotted = orders.includes("dmy") && dates.every(({ cell }) => /^\D*\d+\. ?\d+\./.test(cell.text));
  const kept = orders.filter((order) => !(dotted && order === "mdy"));
  // Nearly every 13/04/22 is also a day of 2013. That rare order is kept only if it gives the shortest span of dates.
  return kept.filter(
    (order) => order !== "ymd" || kept.every((other) => spanMs(other) > spanMs(order) || other === order),
  );
}
