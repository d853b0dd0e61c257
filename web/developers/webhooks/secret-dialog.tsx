import type { ReactNode } from "react";
import { Button } from "../../ui/button.tsx";
import { Copyable } from "../../ui/copy.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";

export function SecretDialog({ secret, onClose }: { secret: string; onClose(): void }): ReactNode {
  return (
    <Dialog title="Your signing secret" onClose={onClose}>
      <Notice tone="warn">Copy it now. It will not be shown again.</Notice>
      <div className="well">
        <Copyable text={secret} label="secret" />
      </div>
      <p className="note">Give it to any Standard Webhooks library, and refuse each request that fails its check.</p>
      <Button variant="primary" onClick={onClose}>
        Done
      </Button>
    </Dialog>
  );
}
