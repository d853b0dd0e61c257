import type { ReactNode } from "react";
import { Link } from "wouter";
import type { RelayerView } from "../../backend/api/routes/admin/relayer.ts";
import { useCoin } from "../api/network.ts";
import { useApi } from "../api/use-api.ts";
import { inWords } from "../format/names.ts";
import { useTimes } from "../format/times.ts";
import { Badge, type Tone } from "../ui/badge.tsx";
import { Card, Fact, Facts, Stat, Stats } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { Notice } from "../ui/notice.tsx";
import { Loaded } from "../ui/states.tsx";

const GAS: Record<NonNullable<RelayerView["gas"]>["state"], { tone: Tone; label: string; advice?: string }> = {
  ok: { tone: "good", label: "Enough gas" },
  low: {
    tone: "warn",
    label: "Low on gas",
    advice: "Send the oracle gas money soon, or new sessions will be refused.",
  },
  exhausted: {
    tone: "bad",
    label: "Out of gas",
    advice: "New sessions are refused, so that the open ones can settle. Send the oracle gas money.",
  },
  notOracle: {
    tone: "bad",
    label: "Key replaced",
    advice: "The contract names another oracle, so nothing settles. Restart the server with that oracle's key.",
  },
  overCeiling: {
    tone: "bad",
    label: "Fees too high",
    advice: "The chain asks more than this server's fee ceiling. Wait, or raise the ceiling.",
  },
};

const CALLS: Record<string, string> = { start: "Prepayment", stop: "Settlement", settleDeposit: "Card settlement" };

function inUnit(wei: string, decimals: number, unit: string): string {
  const figure = Number(wei) / 10 ** decimals;
  if (figure > 0 && figure < 0.0001) return `<0.0001\u00a0${unit}`;
  return `${figure.toLocaleString("en", figure < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 3 })}\u00a0${unit}`;
}

export function Relayer(): ReactNode {
  const query = useApi("GET /api/admin/relayer", { live: [{ type: "chain", id: "relayer" }] });
  const look = query.data?.gas && GAS[query.data.gas.state];
  return (
    <Card title="Relayer" actions={look && <Badge tone={look.tone}>{look.label}</Badge>}>
      {look?.advice && <Notice tone={look.tone === "bad" ? "bad" : "warn"}>{look.advice}</Notice>}
      <Loaded query={query}>{(relayer) => <Work relayer={relayer} />}</Loaded>
    </Card>
  );
}

function Work({ relayer: { address, gas, queue, queueLength, transactions } }: { relayer: RelayerView }): ReactNode {
  const coin = useCoin();
  const { time } = useTimes();
  return (
    <>
      <Stats>
        <Stat
          label="Gas balance"
          value={gas ? inUnit(gas.balanceWei, 18, coin) : "–"}
          hint={gas ? `Offering ${inUnit(gas.feePerGasWei, 9, "gwei")}` : "The chain has not answered yet"}
        />
        <Stat
          label="In the queue"
          value={queueLength.toLocaleString("en")}
          hint={queueLength === 0 && "All is mined"}
        />
      </Stats>
      <Facts>
        <ChainFact label="Oracle" hex={address} />
        {transactions.map(({ hash, nonce, attempts, firstSignedAt }) => (
          <ChainFact
            key={hash}
            label="Unmined transaction"
            detail={`Nonce ${nonce}, attempt ${attempts}, since ${time(firstSignedAt)}`}
            hex={hash}
          />
        ))}
        {queue.map(({ id, kind, status, sessionId, createdAt, error }) => (
          <Fact
            key={id}
            label={CALLS[kind] ?? inWords(kind)}
            detail={error ?? `${inWords(status)}, queued at ${time(createdAt)}`}
          >
            {sessionId && <Link href={`/operator/sessions/${sessionId}`}>Session</Link>}
          </Fact>
        ))}
      </Facts>
      {queueLength > queue.length && <p className="note">These are the {queue.length} most urgent.</p>}
    </>
  );
}
