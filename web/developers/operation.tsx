import { type ReactNode, useState } from "react";
import type { OpenApiDocument, Operation } from "../../backend/api/openapi.ts";
import { Badge, type Tone } from "../ui/badge.tsx";
import { Prose, SchemaTree } from "./schema-tree.tsx";

interface Props {
  api: OpenApiDocument;
  method: string;
  path: string;
  operation: Operation;
}

const TONES: Record<string, Tone> = { get: "info", post: "good", put: "warn", patch: "warn", delete: "bad" };
const JSON_TYPE = "application/json";

export function OperationRow(props: Props): ReactNode {
  const { method, path, operation } = props;
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="operation" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <Badge tone={TONES[method]}>{method.toUpperCase()}</Badge>
        <code>{path}</code>
        <span className="note">
          <Prose text={operation.summary} />
        </span>
      </summary>
      {isOpen && <Details {...props} />}
    </details>
  );
}

function Details({ api: { components }, operation }: Props): ReactNode {
  const { description, security, parameters, requestBody, responses, operationId } = operation;
  const [scope] = security.flatMap(({ apiToken = [] }) => apiToken);
  const [status, { content = {} } = {}] = Object.entries(responses).find(([code]) => code.startsWith("2")) ?? [];
  const others = Object.keys(content).filter((type) => type !== JSON_TYPE);
  const tree = (schema: Parameters<typeof SchemaTree>[0]["schema"] | undefined): ReactNode =>
    schema && <SchemaTree schema={schema} named={components.schemas} />;
  const asFields = {
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.flatMap(({ name, required }) => (required ? [name] : [])),
  };
  const failures = Object.entries(responses).flatMap(([code, { $ref }]) => {
    const shared = components.responses[$ref?.split("/").at(-1) ?? ""];
    return shared && code !== "default" ? [{ code, text: shared.description }] : [];
  });

  return (
    <div className="stack">
      <p>
        {description} {scope && <Prose text={`An API token needs \`${scope}\`.`} />}{" "}
        <Prose text={`Its id is \`${operationId}\`.`} />
      </p>
      <div className="columns">
        {(parameters.length > 0 || requestBody) && (
          <div className="stack">
            {parameters.length > 0 && <Part title="Parameters">{tree(asFields)}</Part>}
            {requestBody && (
              <Part title="Body">
                {requestBody.content[JSON_TYPE] ? (
                  tree(requestBody.content[JSON_TYPE].schema)
                ) : (
                  <p className="note">A file, as {Object.keys(requestBody.content).join()}</p>
                )}
              </Part>
            )}
          </div>
        )}
        <Part title={`Reply: ${status}`}>
          {tree(content[JSON_TYPE]?.schema)}
          {others.map((type) => (
            <p key={type} className="note">
              <Prose text={JSON_TYPE in content ? `Live with \`Accept: ${type}\`` : `\`${type}\``} />
            </p>
          ))}
        </Part>
      </div>
      {failures.length > 0 && (
        <Part title="Failures">
          <ul className="schema">
            {failures.map(({ code, text }) => (
              <li key={code}>
                <code>{code}</code> <span className="note">{text}</span>
              </li>
            ))}
          </ul>
        </Part>
      )}
    </div>
  );
}

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="part">
      <h3>{title}</h3>
      {children}
    </section>
  );
}
