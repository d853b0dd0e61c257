import { type ReactNode, useState } from "react";
import type { CertificateType } from "../../../backend/domain/stations/certificate-types.ts";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Select } from "../../ui/field.tsx";
import { type CommandInput, sendCommand } from "../commands/send.ts";
import { TYPES } from "./types.ts";

const MAX_FILE_BYTES = 40_000;

interface Props {
  stationId: string;
  /** Those that the charger knows. */
  types: CertificateType[];
  onClose(): void;
}

export function InstallDialog({ stationId, types, onClose }: Props): ReactNode {
  const [type, setType] = useState<CommandInput<"install-certificate">["type"]>("centralSystem");
  const [file, setFile] = useState<File>();
  const installing = useAction(
    async (chosen: File) =>
      sendCommand(stationId, "install-certificate", { type, certificate: await readText(chosen) }),
    { done: "The certificate is installed", onDone: onClose },
  );
  // A charger gets its own certificate by a signing request, not from a file.
  const options = types.filter((each) => each !== "v2gChain").map((value) => ({ value, label: TYPES[value].label }));
  const fault = /^certificate: it (.*?)\.?$/.exec(installing.error?.message ?? "")?.[1];

  return (
    <Dialog
      title="Install a certificate"
      description="The charger will trust whatever it has signed."
      onSubmit={() => file && installing.mutate(file)}
      onClose={onClose}
    >
      <Select label="Use" hint={TYPES[type].hint} value={type} options={options} onValue={setType} />
      <Field
        label="Certificate file"
        hint="One root certificate: a .pem, .crt, .cer or .der file."
        error={fault && `This file ${fault}.`}
        type="file"
        required
        onChange={(event) => {
          setFile(event.target.files?.[0]);
          installing.reset();
        }}
      />
      <SubmitButton label="Install" action={installing} error={fault ? null : installing.error} size="large" />
    </Dialog>
  );
}

/** DER becomes base64. PEM is ASCII, so dropping all else undoes any byte-order mark or UTF-16. */
async function readText(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) throw new Error("This file is too large to be one certificate.");
  const bytes = String.fromCharCode(...new Uint8Array(await file.arrayBuffer()));
  if (/^0[\x81\x82]/.test(bytes)) return btoa(bytes);
  const text = bytes.replace(/[^\n -~]/g, "");
  if (text.includes("PRIVATE KEY-----")) throw new Error("This file holds a private key, so it was not sent.");
  return text;
}
