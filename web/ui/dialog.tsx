import { Dialog as Base } from "@base-ui/react/dialog";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Form } from "./field.tsx";

interface Props {
  title: string;
  description?: ReactNode;
  /** Makes its content a form. */
  onSubmit?(): void;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered. On a phone it is a sheet at the bottom. */
export function Dialog({ title, description, onSubmit, onClose, children }: Props): ReactNode {
  return (
    <Base.Root open onOpenChange={(open) => open || onClose()}>
      <Base.Portal>
        <Base.Backdrop className="backdrop" />
        <Base.Popup className="dialog stack">
          <header>
            <Base.Title>{title}</Base.Title>
            {description && <Base.Description className="muted">{description}</Base.Description>}
          </header>
          {onSubmit ? <Form onSubmit={onSubmit}>{children}</Form> : children}
          <Base.Close className="button quiet small close" aria-label="Close">
            <X />
          </Base.Close>
        </Base.Popup>
      </Base.Portal>
    </Base.Root>
  );
}
