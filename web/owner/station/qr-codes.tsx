import "./qr-codes.css";
import { Printer } from "lucide-react";
import { type ReactNode, useState } from "react";
import { encode } from "uqr";
import { kw } from "../../format/quantities.ts";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Select } from "../../ui/field.tsx";
import type { StationProps } from "../stations.ts";

const COUNTS = Array.from({ length: 8 }, (_, index) => ({ value: `${index + 1}`, label: `${index + 1}` }));

/** A label for each connector. They carry no price, so that they outlast a change of tariff. */
export function QrCodes({ station: { id, name, ratedPowerW, connectors, url } }: StationProps): ReactNode {
  const [count, setCount] = useState("1");
  const reported = connectors.map(({ connectorId }) => connectorId);
  const connectorIds =
    reported.length > 0 ? reported : COUNTS.slice(0, Number(count)).map(({ value }) => Number(value));
  // The server's public address, which need not be the one that this page was opened by.
  const page = new URL(`/stations/${encodeURI(id)}`, url.replace(/^ws/, "http"));
  const printButton = (
    <Button variant="primary" icon={Printer} onClick={() => print()}>
      Print
    </Button>
  );
  return (
    <Card
      title="QR codes"
      description="Put one on each connector. A driver scans it, sees your price, and pays."
      actions={printButton}
    >
      {reported.length === 0 && (
        <Select
          label="Connectors"
          hint="The charger has not reported its connectors yet."
          value={count}
          options={COUNTS}
          onValue={setCount}
        />
      )}
      <ul className="labels">
        {connectorIds.map((connectorId) => (
          <li key={connectorId}>
            <strong className="call">Scan to charge</strong>
            <a href={`${page}?connector=${connectorId}`} aria-label={`The page of connector ${connectorId}`}>
              <QrCode text={`${page}?connector=${connectorId}`} />
            </a>
            <strong>{name}</strong>
            <span>
              Connector {connectorId} · {kw(ratedPowerW)}
            </span>
            <code>{page.host + page.pathname}</code>
            <span className="maker">
              <img src="/icon.svg" alt="" width={20} height={20} /> ChargeCoin
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

/** Level Q still reads with a quarter of a weathered label lost. */
function QrCode({ text }: { text: string }): ReactNode {
  const { data, size } = encode(text, { ecc: "Q", border: 4 });
  const modules = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <svg viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges" aria-hidden="true">
      <path d={modules.join("")} />
    </svg>
  );
}
