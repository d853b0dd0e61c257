import { Ban, Hourglass } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation, useParams, useSearchParams } from "wouter";
import type { AdmissionView } from "../../../backend/api/schemas/admission.ts";
import { callApi } from "../../api/client.ts";
import { useCoin } from "../../api/network.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { draftOf, tariffOf } from "../../tariffs/draft.ts";
import { Button, LinkButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { RequestFacts } from "../request-facts.tsx";
import { Credentials } from "../station/credentials.tsx";
import { QrCodes } from "../station/qr-codes.tsx";
import { Warnings } from "../station/warnings.tsx";
import { stationHref, useStation } from "../stations.ts";
import { savedDraft } from "./draft.ts";
import { Frame } from "./frame.tsx";

type Props = { admission: AdmissionView };

/** The steps after the request. The server and the address say which is due, so a reload comes back to it. */
export default function RequestPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const [, navigate] = useLocation();
  const withdrawing = useAction(async (next: string) => {
    await callApi("DELETE /api/owner/admissions/{id}", { params: { id } });
    navigate(next, { replace: true });
  });
  const query = useApi("GET /api/owner/admissions/{id}", {
    params: { id },
    enabled: !withdrawing.isPending,
    live: [{ type: "admission", id }],
  });
  return (
    <>
      <ErrorNotice error={withdrawing.error} />
      <Loaded query={query}>
        {(admission) =>
          admission.status === "admitted" ? (
            <Admitted admission={admission} />
          ) : (
            <Undecided admission={admission} withdraw={withdrawing.mutate} />
          )
        }
      </Loaded>
    </>
  );
}

function Undecided({ admission, withdraw }: Props & { withdraw(next: string): void }): ReactNode {
  const coin = useCoin();
  const { status, reason, owner, stationId, name, timeZone, ratedPowerW } = admission;
  function edit(): void {
    const tariff = draftOf(tariffOf(admission.tariff));
    savedDraft.set({
      owner,
      step: "Station",
      stationId,
      name,
      timeZone,
      tariff,
      contact: admission.contact ?? "",
      ratedKw: `${ratedPowerW / 1000}`,
    });
    withdraw("/owner/add");
  }
  const isPending = status === "pending";
  const actions = (
    <>
      <Button variant={isPending ? "plain" : "primary"} onClick={edit}>
        Change and ask again
      </Button>
      <Button variant="quiet" onClick={() => withdraw("/owner/stations")}>
        Withdraw
      </Button>
    </>
  );
  const [title, words] = {
    pending: [
      "Waiting for the registrar",
      `You need no ${coin}: the registrar pays to put it on the chain. You can close this page, and find the request under Stations.`,
    ],
    declined: ["The registrar declined", `“${reason}”`],
    taken: [
      "This id went to another wallet",
      "If the charger is yours, tell the network's operator. Or give it another id, and ask again.",
    ],
  }[status as Exclude<typeof status, "admitted">] as [string, string];
  return (
    <Frame step="Admission" description="Every station is admitted by the network's registrar.">
      <div className="columns level">
        <Card>
          <div role="status">
            <Empty icon={isPending ? Hourglass : Ban} title={title} action={actions}>
              {words}
            </Empty>
          </div>
        </Card>
        <Card title={name}>
          <RequestFacts admission={admission} />
        </Card>
      </div>
    </Frame>
  );
}

function Admitted({ admission: { stationId, name } }: Props): ReactNode {
  const [search, setSearch] = useSearchParams();
  const isLast = search.get("step") === "codes";
  const description = isLast
    ? "The last step: show drivers where to pay."
    : `${name} is admitted. Now point the charger at us.`;
  return (
    <Frame step={isLast ? "QR codes" : "Connect"} description={description}>
      <Loaded query={useStation(stationId)}>
        {(station) =>
          isLast ? (
            <>
              <QrCodes station={station} />
              <div className="row spread">
                <Button onClick={() => setSearch({})}>Back</Button>
                <LinkButton href={stationHref(stationId)}>Go to the station</LinkButton>
              </div>
            </>
          ) : (
            <>
              <Credentials station={station} />
              <Warnings station={station} />
              <div className="row onward">
                <Button variant={station.online ? "primary" : "plain"} onClick={() => setSearch({ step: "codes" })}>
                  {station.online ? "Continue" : "Connect it later"}
                </Button>
              </div>
            </>
          )
        }
      </Loaded>
    </Frame>
  );
}
