import { Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useAction } from "../../api/use-action.ts";
import { Button } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Copyable } from "../../ui/copy.tsx";
import { Field, Form, Select } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { changeStation, type StationProps } from "../stations.ts";

const scopeName = (connectorId?: number): string => (connectorId ? `Connector ${connectorId}` : "All connectors");

export function MeterKeys({ station: { id, meterKeys, connectors } }: StationProps): ReactNode {
  const [publicKey, setPublicKey] = useState("");
  const [scope, setScope] = useState("");
  const without = (connectorId?: number): typeof meterKeys =>
    meterKeys.filter((key) => key.connectorId !== connectorId);
  const connectorId = Number(scope) || undefined;
  const adding = useAction(
    () => changeStation(id, { meterKeys: [...without(connectorId), { connectorId, publicKey }] }),
    {
      done: "The key is registered",
      onDone: () => setPublicKey(""),
    },
  );
  const removing = useAction((keys: typeof meterKeys) => changeStation(id, { meterKeys: keys }), {
    done: "The key is removed",
  });
  const scopes = [undefined, ...connectors.map((each) => each.connectorId)].map((each) => ({
    value: `${each ?? ""}`,
    label: scopeName(each),
  }));

  return (
    <Card
      title="Signed meter readings"
      description="If the meter signs its readings (OCMF), register its key. A session whose signature fails is then held for review."
    >
      {meterKeys.length > 0 && (
        <Facts>
          {meterKeys.map((key) => (
            <Fact key={key.connectorId ?? 0} label={scopeName(key.connectorId)}>
              <span className="copyable">
                <Copyable text={key.publicKey} shown={`…${key.publicKey.slice(-10)}`} label="meter key" />
                <Button
                  variant="quiet"
                  size="small"
                  icon={Trash2}
                  busy={removing.isPending}
                  aria-label={`Remove the key for ${scopeName(key.connectorId).toLowerCase()}`}
                  onClick={() => removing.mutate(without(key.connectorId))}
                />
              </span>
            </Fact>
          ))}
        </Facts>
      )}
      <ErrorNotice error={removing.error} />
      <Form onSubmit={adding.mutate}>
        <Field
          label="The meter's public key"
          hint="As on the meter or its data sheet: hex, base64 or PEM."
          error={adding.error?.message.replace(/^meterKeys\S*: /, "")}
          required
          value={publicKey}
          onValue={setPublicKey}
        />
        <Select label="For" value={scope} options={scopes} onValue={setScope} />
        <Button type="submit" busy={adding.isPending}>
          Register the key
        </Button>
      </Form>
    </Card>
  );
}
