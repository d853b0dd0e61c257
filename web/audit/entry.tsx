import type { ReactNode } from "react";
import type { AuditEntryView } from "../../backend/api/routes/audit-log.ts";
import { shortHex } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { type Look, StatusBadge } from "../ui/badge.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";

export const OUTCOMES: Record<AuditEntryView["outcome"], Look> = {
  done: ["good", "Done"],
  refused: ["warn", "Refused"],
  failed: ["bad", "Failed"],
  begun: ["neutral", "Begun"],
};

const CREDENTIALS: Record<AuditEntryView["actor"]["credential"], string> = {
  signIn: "Signed in",
  apiToken: "API token",
  operatorToken: "Operator's token",
  sessionToken: "A session's token",
  plugin: "The plug-in",
};

/** The first sentence of the operation's summary. */
export function actionWords({ summary }: AuditEntryView): string {
  return summary.replace(/[.:] .*/, "").replaceAll("`", "");
}

export function Actor({
  actor: { address, credential, tokenName, staffName },
}: {
  actor: AuditEntryView["actor"];
}): ReactNode {
  if (!address) return CREDENTIALS[credential];
  return (
    <>
      {staffName && <p className="breakable">{staffName} (staff)</p>}
      <code title={address}>{shortHex(address)}</code>
      {credential === "apiToken" && <p className="note">by {tokenName ?? "an API token"}</p>}
    </>
  );
}

export function EntryDialog({ entry, onClose }: { entry: AuditEntryView; onClose(): void }): ReactNode {
  const { actor, method, path, request, before, after, error } = entry;
  const { dateTime } = useTimes();
  const description = (
    <code>
      {method} {path}
    </code>
  );
  return (
    <Dialog title={actionWords(entry)} description={description} onClose={onClose}>
      {error && <Notice tone="warn">{error}</Notice>}
      <Facts>
        <Fact label="Outcome">
          <StatusBadge look={OUTCOMES[entry.outcome]} />
        </Fact>
        <Fact label="When">{dateTime(entry.at)}</Fact>
        {actor.staffName && <Fact label="Staff">{actor.staffName}</Fact>}
        {actor.address && <ChainFact label={actor.isOperator ? "Operator" : "Wallet"} hex={actor.address} />}
        <Fact label="By">{[CREDENTIALS[actor.credential], actor.tokenName].filter(Boolean).join(": ")}</Fact>
        {actor.ip && <Fact label="From">{actor.ip}</Fact>}
      </Facts>
      {actor.userAgent && <p className="note">User agent: {actor.userAgent}</p>}
      <Fields title="Request" after={request} />
      <Fields title={before === null ? "Result" : "Changes"} before={before} after={after} />
    </Dialog>
  );
}

/** Each plain value, by its path. */
function leaves(value: unknown, path = ""): [string, string][] {
  if (typeof value !== "object" || value === null) return path ? [[path, JSON.stringify(value)]] : [];
  return Object.entries(value).flatMap(([name, item]) => leaves(item, path ? `${path}.${name}` : name));
}

/** With `before`, only what differs from it. */
function Fields({ title, before, after }: { title: string; before?: unknown; after: unknown }): ReactNode {
  const [old, now] = [new Map(leaves(before)), new Map(leaves(after))];
  const changed = [...new Set([...now.keys(), ...old.keys()])].filter((path) => old.get(path) !== now.get(path));
  if (changed.length === 0) return null;
  return (
    <section className="audit-fields">
      <h3>{title}</h3>
      <dl>
        {changed.map((path) => (
          <div key={path}>
            <dt>{path}</dt>
            <dd>
              {old.has(path) && <del>{old.get(path)}</del>}{" "}
              {old.size > 0 ? now.has(path) && <ins>{now.get(path)}</ins> : now.get(path)}
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
