import { useMutation } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import type { Finding } from "../../backend/contract/receipts/findings.ts";
import type { Receipt } from "../../backend/sdk/index.ts";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";

export function VerificationCard({ receipt }: { receipt: Receipt }): ReactNode {
  const verifying = useMutation({
    mutationFn: async () => (await import("./verify-on-chain.ts")).verifyOnChain(receipt),
  });
  const result = verifying.data;
  return (
    <Card title="Check it yourself" description="Your browser asks the chain, and works the price out again.">
      <ErrorNotice error={verifying.error} />
      {result?.valid && (
        <>
          <Notice tone="good" title="This receipt matches the chain" />
          <details>
            <summary>What that proves</summary>
            <Findings findings={result.proven} />
          </details>
          <details>
            <summary>What it takes on trust</summary>
            <Findings findings={result.trusted} />
          </details>
        </>
      )}
      {result?.valid === false && (
        <Notice tone="bad" title="This receipt does not match the chain">
          <Findings findings={result.failures} />
          Download it, and show it to the operator.
        </Notice>
      )}
      {!result?.valid && (
        <Button icon={ShieldCheck} runs={verifying}>
          Verify against the chain
        </Button>
      )}
    </Card>
  );
}

function Findings({ findings }: { findings: Finding[] }): ReactNode {
  return (
    <ul className="findings">
      {findings.map(({ detail }) => (
        <li key={detail}>{detail}</li>
      ))}
    </ul>
  );
}
