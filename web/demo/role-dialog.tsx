import type { ReactNode } from "react";
import { Dialog } from "../ui/dialog.tsx";
import Faucet from "./faucet.tsx";
import { Personas } from "./personas.tsx";

export default function RoleDialog({ onClose }: { onClose(): void }): ReactNode {
  return (
    <Dialog title="Pick a role" description="Each has a wallet that signs without asking." onClose={onClose}>
      <Personas onChosen={onClose} />
      <div className="row spread">
        <p className="note">With a wallet of your own:</p>
        <Faucet />
      </div>
    </Dialog>
  );
}
