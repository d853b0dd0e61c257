import type { ReactNode } from "react";
import { Button } from "../../ui/button.tsx";
import { Card, Facts } from "../../ui/card.tsx";
import { asking, useCommandDialog } from "../commands/command-dialog.tsx";
import { useControl } from "../commands/send.ts";
import { Progress } from "../station/progress.tsx";
import type { StationProps } from "../stations.ts";

/** Nothing unless the operator has an authority for chargers. */
export function Renewal({ station: { id } }: StationProps): ReactNode {
  const [dialog, ask] = useCommandDialog(id);
  const control = useControl(id).data;
  if (!control?.canRenewCertificate) return null;
  const renew = (
    <Button size="small" onClick={() => ask(asking("renew-certificate"))}>
      Renew
    </Button>
  );
  return (
    <Card
      title="Its own certificate"
      description="The charger logs in with it under security profile 3."
      actions={renew}
    >
      <Facts>
        <Progress label="Last renewal" progress={control.certificate} />
      </Facts>
      {dialog}
    </Card>
  );
}
