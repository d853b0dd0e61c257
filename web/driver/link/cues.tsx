import "../driver.css";
import { Hourglass, Nfc, Plug } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { CardLink } from "../../../backend/domain/sessions/card-link.ts";
import { refresh } from "../../api/live.ts";
import { useApi } from "../../api/use-api.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Loaded } from "../../ui/states.tsx";

const EVERY_MS = 1000;

const WORDS = {
  rfid: { icon: Nfc, present: "Tap the card now", wait: "Wait. Do not tap yet" },
  vehicle: { icon: Plug, present: "Plug the car in now", wait: "Unplug the car, and wait" },
};
const FAILURES: Record<NonNullable<CardLink["failure"]>, string> = {
  tooEarly: "It was read before this page said so.",
  anotherWasRead: "The charger read another card or car in between. Try when nobody else is using it.",
  anotherCarWaits: "Another car is waiting at this station, and could be mistaken for yours. Try when it has gone.",
  timedOut: "The charger read nothing new in time. It may be linked already, or this charger may not report it.",
  cancelled: "It was called off.",
  notLinked: "It could not be added. You may have too many cards.",
};

interface Props {
  id: string;
  kind: CardLink["kind"];
  onAgain(): void;
  onDone(): void;
}

/** Tells the driver when to present the card or the car. */
export function Cues({ id, kind, onAgain, onDone }: Props): ReactNode {
  const [isOver, setOver] = useState(false);
  const query = useApi("GET /api/customer/card-links/{id}", { params: { id }, everyMs: isOver ? undefined : EVERY_MS });
  const state = query.data?.state;
  if (!isOver && (state === "linked" || state === "failed")) setOver(true);
  useEffect(() => {
    if (state === "present") navigator.vibrate?.(200);
    if (state === "linked") void refresh(({ meta }) => !meta?.isConstant);
  }, [state]);

  return (
    <Loaded query={query}>
      {({ state, count, needed, failure }) => {
        if (state === "linked" || state === "failed") {
          const isLinked = state === "linked";
          return (
            <>
              <Notice tone={isLinked ? "good" : "warn"} title={isLinked ? "It is linked" : "Nothing was linked"}>
                {failure
                  ? FAILURES[failure]
                  : `${kind === "rfid" ? "Tap it" : "Plug it in"} once more to charge from your deposit.`}
              </Notice>
              <Button variant="primary" size="large" onClick={isLinked ? onDone : onAgain}>
                {isLinked ? "Done" : "Try again"}
              </Button>
            </>
          );
        }
        const Icon = state === "present" ? WORDS[kind].icon : Hourglass;
        return (
          <div className={state === "present" ? "cue now" : "cue"} role="alert">
            <Icon />
            <strong>{WORDS[kind][state]}</strong>
            <p>
              {count} of {needed} done
            </p>
          </div>
        );
      }}
    </Loaded>
  );
}
