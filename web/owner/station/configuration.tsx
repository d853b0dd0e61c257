import { RefreshCw, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import type { ConfigurationEntryView as Entry } from "../../../backend/stations/commands/configuration.ts";
import { usePaging } from "../../api/use-api.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { asking, useCommandDialog } from "../commands/command-dialog.tsx";
import { type AskingProps, CommandNotices } from "../commands/notices.tsx";
import { useChargerQuery, useControl } from "../commands/send.ts";
import type { StationProps } from "../stations.ts";
import { changeOf, Name, NETWORK_PROFILE, passwordChange, Value } from "./configuration-entry.tsx";

export default function Configuration({ station }: StationProps): ReactNode {
  const [dialog, ask] = useCommandDialog(station.id);
  const control = useControl(station.id);
  return (
    <>
      <CommandNotices station={station} ask={ask} />
      {station.online && (
        <Loaded query={control}>
          {({ capabilities }) => <Keys station={station} ask={ask} capabilities={capabilities} />}
        </Loaded>
      )}
      {dialog}
    </>
  );
}

function Keys({ station, ask, capabilities }: AskingProps & Pick<ControlView, "capabilities">): ReactNode {
  const reading = useChargerQuery(station, "get-configuration", {});
  const [search, setSearch] = useState("");
  const paging = usePaging({ limit: 50 }, search);
  const { offset, limit } = paging.query;
  const hasKeys = capabilities?.configuration === "keys";
  const columns: Column<Entry>[] = [
    { header: hasKeys ? "Key" : "Variable", cell: (entry) => <Name entry={entry} /> },
    { header: "Value", cell: (entry) => <Value entry={entry} /> },
    {
      header: "Actions",
      actions: true,
      cell: (entry) =>
        entry.readOnly ? (
          <Badge>Read-only</Badge>
        ) : (
          <Button size="small" aria-label={`Change ${entry.key}`} onClick={() => ask(changeOf(entry))}>
            Change
          </Button>
        ),
    },
  ];
  const actions = (
    <>
      <Button size="small" onClick={() => ask(passwordChange())}>
        Change password
      </Button>
      {capabilities?.networkProfiles && (
        <Button size="small" onClick={() => ask({ name: "set-network-profile", form: NETWORK_PROFILE })}>
          Network profile
        </Button>
      )}
      <Button size="small" onClick={() => ask(asking("set-configuration"))}>
        Set by name
      </Button>
      <Button size="small" icon={RefreshCw} busy={reading.isFetching} onClick={() => void reading.refetch()}>
        Read again
      </Button>
    </>
  );
  return (
    <Card
      title={hasKeys ? "Configuration keys" : "Variables"}
      description="As the charger reports them."
      actions={actions}
    >
      <SearchField label="Search by name" onSearch={setSearch} />
      <Loaded query={reading}>
        {({ entries }) => {
          const found = entries.filter(({ key }) => key.toLowerCase().includes(search.toLowerCase()));
          return (
            <div className="keys">
              <Table
                label="Configuration"
                rows={found.slice(offset, offset + limit)}
                rowKey={({ key }) => key}
                hasMore={found.length > offset + limit}
                empty={
                  <Empty icon={SearchX} title={search ? "Nothing has that name" : "The charger reports nothing"} />
                }
                columns={columns}
                paging={paging}
              />
            </div>
          );
        }}
      </Loaded>
    </Card>
  );
}
