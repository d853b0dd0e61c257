/** A request to a charger, as OCPP-J calls it. */
export interface Call {
  action: string;
  payload: object;
  /** Once it has accepted, the charger sends a report in messages that carry this `requestId`. */
  reportId?: number;
}
