import "./commands.css";
import { type ReactNode, useState } from "react";
import { ApiError } from "../../../backend/sdk/client.ts";
import { useAction } from "../../api/use-action.ts";
import { Button, SubmitButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/notice.tsx";
import { toast } from "../../ui/toast.tsx";
import { Fields } from "./fields.tsx";
import { type CommandForm, type FormOf, inputOf, type Values } from "./form.ts";
import { FORMS, type FormName } from "./forms.ts";
import { type CommandInput, type CommandName, sendForm } from "./send.ts";

/** A command that a person is about to send. What is `given` is not asked for. */
export interface Asking {
  name: CommandName;
  form: CommandForm;
  given?: object;
}

const RISKS: Record<string, string> = {
  blindsCutOff: "A charge could not be stopped in time",
  allowsUnpaidEnergy: "Energy could go unpaid",
  mayDisconnect: "The charger could lose this server",
};

const DONE: Record<string, string> = {
  Scheduled: "The charger will do it once no charge is running",
  RebootRequired: "Saved. It takes effect after a restart",
  Unlocked: "The cable is unlocked",
};

export function asking<Name extends FormName>(
  name: Name,
  given?: Partial<CommandInput<Name>>,
  words?: Partial<FormOf<Name>>,
): Asking {
  return { name, form: { ...FORMS[name], ...words }, given };
}

/** Gives the open dialog, if any, and the function that opens one. */
export function useCommandDialog(stationId: string): [ReactNode, (asked: Asking) => void] {
  const [asked, setAsked] = useState<Asking>();
  return [asked && <CommandDialog {...asked} stationId={stationId} onClose={() => setAsked(undefined)} />, setAsked];
}

function CommandDialog(props: Asking & { stationId: string; onClose(): void }): ReactNode {
  const { stationId, name, form, given = {}, onClose } = props;
  const fields = form.fields.filter((field) => !(field.name in given));
  const [values, setValues] = useState<Values>({});
  const sending = useAction(
    async (more: { confirm?: true }) => {
      const reply = await sendForm(stationId, name, { ...given, ...inputOf(fields, values), ...more });
      if ("report" in reply) return { status: undefined, data: reply.report.length > 0 ? reply : reply.reply };
      return { status: "status" in reply ? reply.status : undefined, data: "data" in reply ? reply.data : undefined };
    },
    {
      onDone: ({ status = "", data }) => {
        toast(DONE[status] ?? (status ? "The charger has accepted it" : "The charger has been told"));
        if (data === undefined) onClose();
      },
    },
  );
  const { error, data: result } = sending;
  const risk = error instanceof ApiError ? RISKS[error.code] : undefined;
  const change = (next: Values): void => {
    setValues(next);
    // What was confirmed must be what was warned of.
    sending.reset();
  };
  return (
    <Dialog
      title={form.title}
      description={form.description}
      onSubmit={() => risk || sending.mutate({})}
      onClose={onClose}
    >
      <Fields fields={fields} values={values} onValues={change} />
      {result?.data !== undefined && (
        <Notice tone="good" title="The charger answered">
          <code className="breakable">
            {typeof result.data === "string" ? result.data : JSON.stringify(result.data)}
          </code>
        </Notice>
      )}
      {risk ? (
        <>
          <Notice tone="warn" title={risk}>
            {error?.message}
          </Notice>
          <Button key="confirm" variant="danger" onClick={() => sending.mutate({ confirm: true })}>
            Confirm the change
          </Button>
        </>
      ) : (
        <SubmitButton label={form.title} action={sending} variant={form.isDrastic ? "danger" : "primary"} />
      )}
    </Dialog>
  );
}
