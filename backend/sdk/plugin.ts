import type { ChargeCoinEvent } from "../api/schemas/event.ts";
import type { PresentedCard } from "../domain/sessions/card.ts";
import type { DataTransfer, DataTransferReply } from "../ocpp/data-transfer.ts";

/** The default export of the module that `PLUGIN_FILE` names. It is called again after each restart of its thread. */
export type Plugin = (host: PluginHost) => PluginHooks | Promise<PluginHooks>;

export interface PluginHost {
  /**
   * Does what `POST /api/owner/stations/{stationId}/commands/{name}` does, at any station.
   * It rejects with an error whose `code` is the API's, such as `stationOffline`.
   */
  command(stationId: string, name: string, input?: object): Promise<unknown>;
  /** Writes a line to the server's log. */
  log(message: string): void;
}

export interface PluginHooks {
  /** By vendor id, in any letter case. */
  dataTransfer?: Record<string, (transfer: DataTransfer) => DataTransferReply | Promise<DataTransferReply>>;
  /** Anything but `true` refuses the card. It cannot let in a card that could not pay. */
  allowCard?(card: PresentedCard): boolean | Promise<boolean>;
  onEvent?(event: ChargeCoinEvent): unknown;
}
