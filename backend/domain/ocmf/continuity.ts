import type { HoldReason } from "../sessions/session.ts";
import type { OcmfRecord } from "./record.ts";
import { isBegin, isEnd } from "./transaction.ts";

/** From this page on, nothing shows that the records are of the charge that began before it. */
export interface Break {
  page: number;
  problem: HoldReason;
}

/** The first place where a charge's records skip a page or name another card. They may be in any order. */
export function findBreak(records: readonly OcmfRecord[]): Break | undefined {
  const inOrder = records.filter(({ isFiscal }) => !isFiscal).toSorted((a, b) => a.page - b.page);
  const [otherCard, gap] = [findOtherCard(inOrder), findGap(inOrder)];
  return gap && gap.page < (otherCard?.page ?? Infinity) ? gap : otherCard;
}

function findOtherCard(inOrder: OcmfRecord[]): Break | undefined {
  const named = inOrder.filter(({ cardId }) => cardId !== "");
  const other = named.find(({ cardId }) => cardId !== named[0]?.cardId);
  const detail = "The signed records name different cards.";
  return other && { page: other.page, problem: { code: "mixedRecords", detail } };
}

/**
 * A missing page may hold an error, or the end of this charge and the begin of another. Only those between the begin
 * and the end matter, so a last record that repeats the begin needs none before it.
 */
function findGap(inOrder: OcmfRecord[]): Break | undefined {
  let previous = inOrder.findLast(({ readings }) => readings.some(isBegin));
  if (!previous) return undefined;
  for (const record of inOrder.slice(inOrder.indexOf(previous) + 1)) {
    if (previous.readings.some(isEnd)) return undefined;
    if (record.page > previous.page + 1) {
      const detail = `The signed records skip from page ${previous.page} to page ${record.page}.`;
      return { page: previous.page + 1, problem: { code: "missingSignature", detail } };
    }
    previous = record;
  }
  return undefined;
}
