import { ToggleRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { FlagOverrideView, FlagsView } from "../../backend/api/routes/flags.ts";
import { useAction } from "../api/use-action.ts";
import { useApi, usePagedApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Badge } from "../ui/badge.tsx";
import { AddButton, Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ChainId } from "../ui/copy.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";
import { FlagDialog, setFlag } from "./flag-dialog.tsx";

export default function FlagsPage(): ReactNode {
  const query = useApi("GET /api/admin/flags", { live: ["flag"] });
  const [isAdding, setAdding] = useState(false);
  return (
    <Page
      title="Feature flags"
      description="A station's own value comes first, then a wallet's, then the network's."
      back={{ href: "/operator", label: "Overview" }}
    >
      <Loaded query={query}>
        {({ flags }) => (
          <>
            <div className="columns">
              {Object.entries(flags).map(([name, flag]) => (
                <NetworkFlag key={name} name={name} flag={flag} />
              ))}
            </div>
            <Overrides onAdd={() => setAdding(true)} />
            {isAdding && <FlagDialog names={Object.keys(flags)} onClose={() => setAdding(false)} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function State({ value }: { value: unknown }): ReactNode {
  return <Badge tone={value ? "good" : "neutral"}>{value ? "On" : "Off"}</Badge>;
}

function NetworkFlag({ name, flag }: { name: string; flag: FlagsView["flags"][string] }): ReactNode {
  const isDefault = flag.value === flag.default;
  const turning = useAction(() => setFlag({ level: "network", target: "" }, name, isDefault ? !flag.value : null), {
    done: "Saved",
  });
  return (
    <Card title={name} actions={<State value={flag.value} />}>
      <p className="muted">{flag.description}</p>
      <ErrorNotice error={turning.error} />
      <div className="row spread">
        <Button size="small" runs={turning}>
          Turn {flag.value ? "off" : "on"} for the network <span className="unseen">{name}</span>
        </Button>
        <span className="note">{flag.default ? "On" : "Off"} by default</span>
      </div>
    </Card>
  );
}

function Overrides({ onAdd }: { onAdd(): void }): ReactNode {
  const overrides = usePagedApi("GET /api/admin/flags/overrides", { live: ["flag"] });
  const clearing = useAction((row: FlagOverrideView) => setFlag(row, row.key, null), { done: "Cleared" });
  const { dateTime } = useTimes();
  const columns: Column<FlagOverrideView>[] = [
    { header: "For", cell: ({ level, target }) => (level === "user" ? <ChainId hex={target} /> : `Station ${target}`) },
    { header: "Flag", cell: ({ key }) => key },
    { header: "Value", cell: ({ value }) => <State value={value} /> },
    { header: "Since", cell: ({ setAt }) => dateTime(setAt) },
    {
      header: "Actions",
      actions: true,
      cell: (row) => (
        <Button size="small" onClick={() => clearing.mutate(row)}>
          Clear <span className="unseen">{`${row.key} for ${row.target}`}</span>
        </Button>
      ),
    },
  ];
  const add = <AddButton label="Add an override" size="small" onClick={onAdd} />;
  const empty = (
    <Empty icon={ToggleRight} title="No overrides">
      Try a feature at one station, or turn it off for one wallet.
    </Empty>
  );
  return (
    <Card title="Overrides" actions={add}>
      <ErrorNotice error={clearing.error} />
      <PagedTable
        list={overrides}
        label="Overrides"
        rowKey={({ level, target, key }) => `${level} ${target} ${key}`}
        columns={columns}
        empty={empty}
      />
    </Card>
  );
}
