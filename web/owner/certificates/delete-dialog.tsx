import type { ReactNode } from "react";
import type { CertificateView } from "../../../backend/stations/commands/certificates.ts";
import { useAction } from "../../api/use-action.ts";
import { ActionButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { sendCommand } from "../commands/send.ts";
import { TYPES } from "./types.ts";

interface Props {
  stationId: string;
  certificate: CertificateView;
  onClose(): void;
}

export function DeleteDialog({ stationId, certificate: { id, name, type }, onClose }: Props): ReactNode {
  const deleting = useAction(() => sendCommand(stationId, "delete-certificate", { certificateId: id }), {
    done: "The certificate is deleted",
    onDone: onClose,
  });
  return (
    <Dialog title={`Delete ${name ?? "this certificate"}?`} description={TYPES[type].hint} onClose={onClose}>
      {type === "centralSystem" && (
        <Notice tone="warn">If it is the root in use, the charger cannot connect again until someone visits it.</Notice>
      )}
      <ActionButton
        label="Delete from the charger"
        action={deleting}
        variant="danger"
        size="large"
        onClick={() => deleting.mutate()}
      />
    </Dialog>
  );
}
