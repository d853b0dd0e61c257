import type { ReactNode } from "react";
import type { ConfigurationEntryView as Entry } from "../../../backend/stations/commands/configuration.ts";
import { Badge } from "../../ui/badge.tsx";
import { type Asking, asking } from "../commands/command-dialog.tsx";
import type { FormOf } from "../commands/form.ts";
import { newPassword } from "./credentials.tsx";

const TYPES = {
  boolean: "True or false",
  integer: "Whole number",
  decimal: "Number",
  list: "List, with commas",
  text: "Text",
};

export const NETWORK_PROFILE: FormOf<"set-network-profile"> = {
  title: "Set a network profile",
  description: "The charger uses it once its slot is first in OCPPCommCtrlr.NetworkConfigurationPriority.",
  fields: [
    { name: "slot", label: "Slot", type: "number", initial: "1" },
    { name: "url", label: "Server address", hint: "Without the charger's id, which it adds." },
    {
      name: "securityProfile",
      label: "Login",
      type: "number",
      options: { 1: "Password", 2: "Password over TLS", 3: "Client certificate" },
    },
    { name: "interface", label: "Network", options: { wired: "Wired", wireless: "Wireless" } },
  ],
};

export function Name({ entry: { key, type, description } }: { entry: Entry }): ReactNode {
  const cut = key.indexOf(".") + 1;
  return (
    <>
      <strong className="breakable">
        {key.slice(0, cut)}
        <wbr />
        {key.slice(cut)}
      </strong>
      <div className="note">{[description, TYPES[type]].filter(Boolean).join(" · ")}</div>
    </>
  );
}

export function Value({ entry: { value, unit, secret, needsRestart } }: { entry: Entry }): ReactNode {
  const shown = value ? [value.replaceAll(",", ", "), unit].filter(Boolean).join("\u00a0") : undefined;
  return (
    <span className="row breakable">
      {shown ?? <span className="muted">{secret ? "Hidden" : "Empty"}</span>}
      {needsRestart && <Badge tone="warn">After a restart</Badge>}
    </span>
  );
}

export function passwordChange(): Asking {
  const fields: FormOf<"change-password">["fields"] = [
    { name: "password", label: "New password", initial: newPassword(), hint: "Keep a copy: it is not shown again." },
  ];
  const description = "It changes at the charger and here together, and the charger connects again.";
  return { name: "change-password", form: { title: "Change the password", description, fields } };
}

export function changeOf({ key, value, type, unit, choices, description }: Entry): Asking {
  if (/(^|\.)(AuthorizationKey|BasicAuthPassword)$/i.test(key)) return passwordChange();
  const isBoolean = type === "boolean";
  const words = isBoolean ? ["false", "true"] : type === "text" && choices;
  const field: FormOf<"set-configuration">["fields"][number] = {
    name: "value",
    label: key,
    unit,
    mayBeEmpty: type === "text" || type === "list",
    initial: (isBoolean ? value?.toLowerCase() : value) ?? undefined,
    options: words ? Object.fromEntries(words.map((word) => [word, word])) : undefined,
    hint: words ? undefined : [TYPES[type], choices?.join(", ")].filter(Boolean).join(": "),
  };
  return asking("set-configuration", { key }, { title: "Change the setting", description, fields: [field] });
}
