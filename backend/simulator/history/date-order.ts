import { areSlips } from "./bad-rows.ts";
import { type Cell, fileError } from "./cell.ts";
import { DATE_ORDERS, type DateOrder, midnightMs, type WrittenDate } from "./parse-date.ts";
import type { Reading } from "./reading.ts";

interface DatedCell {
  cell: Cell;
  date: WrittenDate;
}

/** The order of day, month and year that was given, or else the one that all of a file's dates show. */
export function decideDateOrder(all: DatedCell[], { formats, notes }: Reading): DateOrder {
  // A date that no order can read decides nothing; it gets its own error later.
  const open = all.filter(({ date }) => !date.order && DATE_ORDERS.some((order) => midnightMs(date, order)));
  if (open.length === 0) return "ymd";

  const misfits = (order: DateOrder): DatedCell[] => open.filter(({ date }) => !midnightMs(date, order));
  const counts = DATE_ORDERS.map((order) => misfits(order).length);
  const fewest = Math.min(...counts);
  const orders = formats.dateOrder ? [formats.dateOrder] : DATE_ORDERS.filter((_, at) => counts[at] === fewest);
  const [best = "ymd"] = orders;
  const odd = misfits(best);
  const undecided = open.filter(({ date }) => orders.every((order) => midnightMs(date, order)));
  if (odd[0]) {
    // Only dates that rule out the odd one's order speak against it: 01/02/2024 agrees with either.
    const { date: oddDate, cell } = odd[0];
    const rival = DATE_ORDERS.find((order) => midnightMs(oddDate, order)) ?? best;
    if (!areSlips(odd.length, misfits(rival).length)) {
      const source = formats.dateOrder ? "that was given" : "of the other dates";
      throw fileError(cell, `is not in the order ${source} (${best}). All dates must follow one --date-order.`);
    }
  }
  if (formats.dateOrder) return formats.dateOrder;

  const likely = likelyOrders(orders, undecided);
  const [order = "ymd"] = likely;
  const differsIn = (others: readonly DateOrder[]): DatedCell | undefined =>
    undecided.find(({ date }) => others.some((other) => midnightMs(date, other) !== midnightMs(date, order)));
  const ambiguous = differsIn(likely);
  if (ambiguous) {
    const flags = likely.map((other) => `--date-order ${other}`).join(" or ");
    throw fileError(ambiguous.cell, `can be read as more than one date, and no other row settles it. Pass ${flags}.`);
  }
  if (differsIn(orders)) notes.addForFile(`Dates were read in ${order} order. --date-order changes that.`);
  return order;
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
