import type { ReactNode } from "react";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useMay } from "../staff/employer.ts";
import { Warnings } from "../station/warnings.tsx";
import type { StationProps } from "../stations.ts";
import { type Asking, asking } from "./command-dialog.tsx";
import { useControl } from "./send.ts";

export type AskingProps = StationProps & { ask(asked: Asking): void };

/** A charger with only one kind of restart is not asked which. */
export function restartOf(control: ControlView | undefined): Asking {
  return asking("restart", control?.capabilities?.hardRestart ? {} : { hard: false });
}

/** What a person should know before they command this charger. */
export function CommandNotices({ station, ask }: AskingProps): ReactNode {
  const control = useControl(station.id).data;
  const restart = useMay()("operate") && station.online && (
    <Button size="small" onClick={() => ask(restartOf(control))}>
      Restart
    </Button>
  );
  return (
    <>
      {!station.online && <Notice title="The charger is offline">It can be commanded once it has connected.</Notice>}
      <Warnings station={station} />
      {control?.needsRestart && <Notice tone="warn" title="A changed setting waits for a restart" action={restart} />}
    </>
  );
}
