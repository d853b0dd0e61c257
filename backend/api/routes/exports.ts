import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { Problem } from "../../platform/problem.ts";
import { writeCsv } from "../../platform/spreadsheet/write-csv.ts";
import { MAX_XLSX_ROWS, writeXlsx } from "../../platform/spreadsheet/write-xlsx.ts";
import { getProfile } from "../../store/accounts/profiles.ts";
import type { Db } from "../../store/schema.ts";
import { findCardNames } from "../../store/sessions/cards.ts";
import { listSessions, readSessionBatches, type SessionFilter } from "../../store/sessions/sessions.ts";
import { walletOf } from "../caller.ts";
import { limitCardSearch } from "../limit-card-search.ts";
import { route } from "../route.ts";
import { readerTimeZone } from "../schemas/common.ts";
import { sessionFilter } from "../schemas/session.ts";
import { sessionColumns } from "../schemas/session-columns.ts";

const FORMATS = {
  csv: { type: "text/csv", write: writeCsv },
  xlsx: { type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", write: writeXlsx },
};

async function requireFitsSheet(db: Db, filter: SessionFilter): Promise<void> {
  const beyond = await listSessions(db, {
    ...filter,
    sort: "createdAt",
    order: "asc",
    limit: 0,
    offset: MAX_XLSX_ROWS,
  });
  if (!beyond.hasMore) return;
  throw new Problem("invalid", "tooManyRows", "A sheet cannot hold so many sessions. Choose fewer days, or CSV.");
}

function exportRoute(reader: "driver" | "owner", extension: keyof typeof FORMATS) {
  const { type, write } = FORMATS[extension];
  return route({
    method: "get",
    path: `/api/${reader === "driver" ? "customer" : "owner"}/sessions.${extension}`,
    summary: `The signed-in ${reader}'s sessions as a spreadsheet, oldest first`,
    access: "wallet",
    query: sessionFilter.extend({ timeZone: readerTimeZone }),
    produces: [type],
    reply: z.void(),
    handle: async (services, { caller, query, response }) => {
      const {
        store: { db },
        portal,
        currency,
      } = services;
      const wallet = walletOf(caller);
      if (reader === "owner") await limitCardSearch(services, wallet, query.card);
      const filter = { ...query, [reader]: wallet };
      if (extension === "xlsx") await requireFitsSheet(db, filter);
      const timeZone = query.timeZone ?? (await getProfile(db, wallet)).timeZone ?? "UTC";

      const cardNames = reader === "driver" ? await findCardNames(db, wallet) : new Map<string, string>();
      response.attachment(`chargecoin-sessions.${extension}`);
      const columns = sessionColumns(reader, timeZone, currency, {
        cardNames,
        generatedUntilMs: portal.generatedUntilMs,
      });
      const file = write(columns, readSessionBatches(db, filter));
      await pipeline(file, response).catch((error: NodeJS.ErrnoException) => {
        // A download that was cancelled is not a server error.
        if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
      });
    },
  });
}

export const exportRoutes = (["driver", "owner"] as const).flatMap((reader) => [
  exportRoute(reader, "csv"),
  exportRoute(reader, "xlsx"),
]);
