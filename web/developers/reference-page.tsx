import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { OpenApiDocument } from "../../backend/api/openapi.ts";
import { pathOf } from "../../backend/sdk/call.ts";
import { useApi } from "../api/use-api.ts";
import { Card } from "../ui/card.tsx";
import { DownloadButton } from "../ui/download.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { DeveloperFrame } from "./frame.tsx";
import { OperationRow } from "./operation.tsx";

export default function ReferencePage(): ReactNode {
  const query = useApi("GET /api/openapi.json", { isConstant: true });
  const [search, setSearch] = useState("");
  const download = <DownloadButton path={pathOf("GET /api/openapi.json")}>OpenAPI</DownloadButton>;
  return (
    <DeveloperFrame actions={download}>
      <Loaded query={query}>
        {(api) => (
          <>
            <Card>
              <p>
                Send a token as <code>Authorization: Bearer …</code>. {api.info.description} A list takes{" "}
                <code>limit</code> and <code>offset</code>. A failure is <code>{"{ error, details: { code } }"}</code>.
                After a 429, wait for the seconds in <code>Retry-After</code>.
              </p>
              <SearchField label="Search the operations" onSearch={setSearch} />
            </Card>
            <Operations api={api} words={search.toLowerCase().split(/\s+/)} />
          </>
        )}
      </Loaded>
    </DeveloperFrame>
  );
}

function Operations({ api, words }: { api: OpenApiDocument; words: string[] }): ReactNode {
  const found = Object.entries(api.paths)
    .flatMap(([path, methods]) => Object.entries(methods).map(([method, operation]) => ({ path, method, operation })))
    .filter(({ path, method, operation: { summary, operationId } }) =>
      words.every((word) => `${method} ${path} ${summary} ${operationId}`.toLowerCase().includes(word)),
    );
  if (found.length === 0) return <Empty icon={SearchX} title="No operation matches" />;
  return api.tags.map(({ name, description }) => {
    const tagged = found.filter(({ operation }) => operation.tags.includes(name));
    if (tagged.length === 0) return null;
    return (
      <Card key={name} title={name.charAt(0).toUpperCase() + name.slice(1)} description={description}>
        <div>
          {tagged.map((each) => (
            <OperationRow key={each.operation.operationId} api={api} {...each} />
          ))}
        </div>
      </Card>
    );
  });
}
