import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { describeApi } from "../../backend/api/openapi.ts";
import { findBreakingChanges } from "../../scripts/public-names/breaking-changes.ts";
import { listFields } from "../../scripts/public-names/list-fields.ts";
import { API_DOCUMENT, listNames } from "../../scripts/public-names/list-names.ts";
import { readPinnedFields, readPinnedNames } from "../../scripts/public-names/pinned.ts";

const [present, pinned] = [new Set(listNames()), new Set(readPinnedNames())];

test("no public name has been removed or changed", () => {
  const lost = [...pinned.difference(present)];
  assert.deepEqual(lost, [], `Users rely on these. Put them back:\n${lost.join("\n")}`);
});

test("every public name is pinned", () => {
  const added = [...present.difference(pinned)];
  assert.deepEqual(added, [], `If these are to be kept for good, run \`npm run pin:names\`:\n${added.join("\n")}`);
});

test("no field of a route has changed in a way that breaks a client", () => {
  assert.deepEqual([...findBreakingChanges(readPinnedFields(), listFields(API_DOCUMENT))], []);
});

test("every field of a route is pinned", () => {
  const pinnedFields = readPinnedFields();
  const added = [...listFields(API_DOCUMENT)]
    .filter(([key, field]) => JSON.stringify(field) !== JSON.stringify(pinnedFields.get(key)))
    .map(([key]) => key);
  assert.deepEqual(added, [], `If these are to be kept for good, run \`npm run pin:names\`:\n${added.join("\n")}`);
});

const [text, object] = [z.string(), z.object];
const list = (shape) => object({ a: z.array(object(shape)) });
const union = (shape) =>
  z.union([object({ kind: z.literal("x"), ...shape }), object({ kind: z.literal("y"), b: text })]);

// The part of a route, its schema before and after, and what is reported.
const CHANGES = [
  ["reply", object({ a: text }), object({ b: text }), "reply:200.a is gone"],
  ["reply", list({ b: text }), list({}), "reply:200.a[].b is gone"],
  ["reply", union({ b: text }), union({}), "reply:200<kind=x>.b is gone"],
  ["reply", object({ a: text }), object({ a: text.nullable() }), "reply:200.a can now be null"],
  ["reply", object({ a: text }), object({ a: text.optional() }), "reply:200.a can now be missing"],
  ["reply", z.enum(["a", "b"]), z.enum(["a"]), 'reply:200 can no longer be "b"'],
  ["reply", z.enum(["a"]), z.enum(["a", "b"])],
  ["reply", object({}), object({ a: text })],
  ["params", object({ a: text }), object({ a: z.int() }), "path.a can no longer be string"],
  ["query", object({ a: text.default("") }), object({ a: text }), "query.a is now required"],
  ["query", undefined, object({ a: text }), "query.a is new and required"],
  ["body", undefined, object({ a: text }), "body.a is new and required"],
  ["body", list({}), list({ b: text }), "body.a[].b is new and required"],
  ["body", union({}), union({ b: text }), "body<kind=x>.b is new and required"],
  ["body", undefined, object({ a: text.optional() })],
  ["body", object({ a: text }), object({ a: text.nullish() })],
  ["body", object({}), object({ a: object({ b: text }).optional(), c: z.array(text).optional() })],
];

test("a change that breaks a client is reported, and an addition is not", () => {
  const fieldsOf = (part, schema) =>
    listFields(describeApi([{ method: "post", path: "/api/a", access: "anyone", reply: object({}), [part]: schema }]));
  for (const [part, before, after, report] of CHANGES) {
    const found = [...findBreakingChanges(fieldsOf(part, before), fieldsOf(part, after))];
    assert.deepEqual(found, report ? [`POST /api/a ${report}`] : []);
  }
});
