import type { ReactNode } from "react";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Warnings } from "../station/warnings.tsx";
import type { StationProps } from "../stations.ts";
import { type Asking, asking } from "./command-dialog.tsx";
import { useControl } from "./send.ts";

export type AskingProps = StationProps & { ask(asked: Asking): void };

/** OCPP 2.x has one kind of restart. */
export function restartOf({ ocppVersion }: StationProps["station"]): Asking {
  return asking("restart", ocppVersion === "1.6" ? {} : { hard: false });
}

/** What a person should know before they command this charger. */
export function CommandNotices({ station, ask }: AskingProps): ReactNode {
  const needsRestart = useControl(station.id).data?.needsRestart;
  const restart = station.online && (
    <Button size="small" onClick={() => ask(restartOf(station))}>
      Restart
    </Button>
  );
  return (
    <>
      {!station.online && <Notice title="The charger is offline">It can be commanded once it has connected.</Notice>}
      <Warnings station={station} />
      {needsRestart && <Notice tone="warn" title="A changed setting waits for a restart" action={restart} />}
    </>
  );
}
