import type { Condition } from "../../domain/stations/alert.ts";
import { describeFault, shortened } from "../faults.ts";
import { type Fields, fields, integer, list, text } from "../lenient.ts";
import type { CallContext, Handler } from "../protocol.ts";
import { reportAvailability } from "./availability.ts";
import { variableKey } from "./variables.ts";

/** The standard's variables that are true while something is wrong. */
const FAULT_VARIABLE = /^(Problem|Tripped|Overload|Fallback)$/i;
/** The standard's components that are active only while they guard against something. */
const GUARD_COMPONENT = /^(CaseAccessSensor|EmergencyStopSensor|ShockSensor|TiltSensor)$/i;
const MAX_SUBJECT_LENGTH = 250;
const MAX_CONDITIONS = 50;

export const notifyEvent: Handler = async (payload, context) => {
  const conditions: Condition[] = [];
  for (const event of list(payload.eventData)) {
    if (/^AvailabilityState$/i.test(text(fields(event.variable).name) ?? "")) await readAvailability(event, context);
    else conditions.push(...readCondition(event));
  }
  for (const condition of conditions.slice(-MAX_CONDITIONS))
    await context.events.conditionReported?.(context.stationId, condition);
  return {};
};

/** A charger may report availability as a change of the variable `AvailabilityState`, and 2.1 prefers that. */
async function readAvailability({ component, actualValue, timestamp }: Fields, context: CallContext): Promise<void> {
  const name = text(fields(component).name)?.toLowerCase();
  const { id, connectorId } = fields(fields(component).evse);
  if (name === "chargingstation") await reportAvailability(0, undefined, actualValue, timestamp, context);
  else if (name === "connector" || name === "evse")
    await reportAvailability(id, connectorId, actualValue, timestamp, context);
}

/** Nothing for a value that is only being watched, as by a periodic monitor. */
function readCondition(event: Fields): Condition[] {
  const component = text(fields(event.component).name) ?? "";
  const variable = text(fields(event.variable).name) ?? "";
  const value = typeof event.actualValue === "boolean" ? String(event.actualValue) : text(event.actualValue);
  const isFlag = FAULT_VARIABLE.test(variable) || (GUARD_COMPONENT.test(component) && /^Active$/i.test(variable));
  const isCleared = /^true$/i.test(String(event.cleared)) || (isFlag && /^(false|0)$/i.test(value ?? ""));
  if (!isCleared && !isFlag && !/^Alerting$/i.test(text(event.trigger) ?? "")) return [];

  const fault = describeFault(`${component}.${variable}`, isFlag ? undefined : value, event.techInfo, event.techCode);
  return [
    {
      connectorId: Math.max(0, integer(fields(fields(event.component).evse).id) ?? 0),
      source: "charger",
      subject: shortened(variableKey(event), MAX_SUBJECT_LENGTH),
      fault: isCleared ? undefined : { ...fault, summary: fault.summary.replace(".", ": ") },
    },
  ];
}
