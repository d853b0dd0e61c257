import assert from "node:assert/strict";
import { once } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { test } from "node:test";
import { readSheet } from "read-excel-file/node";
import { writeCsv } from "../../../backend/platform/spreadsheet/write-csv.ts";
import { writeXlsx } from "../../../backend/platform/spreadsheet/write-xlsx.ts";

const columns = [{ title: "Name", widthChars: 10, kind: "text", read: (name) => name }];
const names = ["=1+1", "+1", "-1", "@A1", 'Café <b> & "x", y', "a;=1+1", "007"];
async function* only(rows) {
  yield rows;
}

test("no text of a CSV file starts a formula, whichever separator a spreadsheet assumes", async () => {
  const lines = ["\uFEFFName", "'=1+1", "'+1", "'-1", "'@A1", '"Café <b> & ""x"", y"', `"a;'=1+1"`, "007", ""];
  assert.equal(String(await buffer(writeCsv(columns, only(names)))), lines.join("\r\n"));
});

test("another program reads a workbook's text as it was typed", async () => {
  assert.deepEqual((await readSheet(await buffer(writeXlsx(columns, only(names))))).flat(), ["Name", ...names]);
});

for (const write of [writeCsv, writeXlsx]) {
  test(`${write.name} fails with its source, and lets go of it when its reader leaves`, async () => {
    async function* failing() {
      yield names;
      throw new Error("the database has gone");
    }
    await assert.rejects(text(write(columns, failing())), /has gone/);

    const [begun, released] = [Promise.withResolvers(), Promise.withResolvers()];
    async function* endless() {
      try {
        for (;;) {
          begun.resolve();
          yield await new Promise((resolve) => setImmediate(resolve, names));
        }
      } finally {
        released.resolve();
      }
    }
    const file = write(columns, endless()).resume();
    await begun.promise;
    await Promise.all([once(file.destroy(), "close"), released.promise]);
  });
}
