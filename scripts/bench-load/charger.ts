import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { WebSocket } from "ws";
import type { Dialect } from "./dialects.ts";
import { PASSWORD, stationId } from "./participants.ts";

export interface Answer {
  transactionId?: number;
  idTagInfo?: { status: string };
  idTokenInfo?: { status: string };
}

export function requireAccepted({ id }: Charger, { idTagInfo, idTokenInfo }: Answer): void {
  const status = (idTagInfo ?? idTokenInfo)?.status;
  if (status !== "Accepted") throw new Error(`${id}: a good card was answered ${status}`);
}

export function frame(action: string, payload: object): string {
  return JSON.stringify([2, randomUUID(), action, payload]);
}

type Command = { setVariableData?: object[] };

function accept({ setVariableData }: Command): object {
  const setVariableResult = setVariableData?.map((item) => ({ ...item, attributeStatus: "Accepted" }));
  return setVariableResult ? { setVariableResult } : { status: "Accepted" };
}

/** An OCPP socket that costs its own process little: it accepts every command, and checks no schema. */
export class Charger {
  readonly id: string;
  readonly dialect: Dialect;
  registerWh: number;
  /** How many starts, readings and stops the server has answered. */
  acknowledged = 0;
  wasToldToStop = false;
  onRemoteStart?: (idTag: string) => void;
  #socket?: WebSocket;
  /** Servers answer in order. */
  readonly #waiting: PromiseWithResolvers<Answer>[] = [];
  readonly #url: string;

  constructor(index: number, dialect: Dialect, url: string) {
    this.id = stationId(index);
    this.dialect = dialect;
    this.registerWh = 1_000_000 + 1000 * index;
    this.#url = `${url.replace("http", "ws")}/ocpp/${this.id}`;
  }

  get isConnected(): boolean {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  async connect(): Promise<void> {
    const options = { auth: `${this.id}:${PASSWORD}`, perMessageDeflate: false };
    const socket = new WebSocket(this.#url, `ocpp${this.dialect.version}`, options);
    socket.on("message", (data: Buffer) => this.#receive(JSON.parse(data.toString())));
    await once(socket, "open");
    socket.on("error", () => socket.terminate());
    socket.on("close", () => {
      for (const { reject } of this.#waiting.splice(0)) reject(new Error(`${this.id} was disconnected`));
    });
    this.#socket = socket;
  }

  async drop(): Promise<void> {
    if (!this.#socket || !this.isConnected) return;
    this.#socket.terminate();
    await once(this.#socket, "close");
  }

  call(text: string): Promise<Answer> {
    if (!this.isConnected) return Promise.reject(new Error(`${this.id} is not connected`));
    const answer = Promise.withResolvers<Answer>();
    this.#waiting.push(answer);
    this.#socket?.send(text);
    return answer.promise;
  }

  boot(): Promise<Answer> {
    const v16 = { chargePointVendor: "Acme", chargePointModel: "One" };
    const v2 = { reason: "PowerUp", chargingStation: { vendorName: "Acme", model: "One" } };
    return this.#callIn("BootNotification", v16, v2);
  }

  sendStatus(isCharging: boolean, atMs: number): Promise<Answer> {
    const v16 = { connectorId: 1, errorCode: "NoError", status: isCharging ? "Charging" : "Available" };
    const connectorStatus = isCharging ? "Occupied" : "Available";
    return this.#callIn("StatusNotification", v16, {
      evseId: 1,
      connectorId: 1,
      connectorStatus,
      timestamp: new Date(atMs),
    });
  }

  async tap(token: string): Promise<void> {
    requireAccepted(
      this,
      await this.#callIn("Authorize", { idTag: token }, { idToken: { idToken: token, type: "ISO14443" } }),
    );
  }

  #callIn(action: string, v16: object, v2: object): Promise<Answer> {
    return this.call(frame(action, this.dialect.version === "1.6" ? v16 : v2));
  }

  /** Sends a message that the server must keep. */
  async report(text: string): Promise<Answer> {
    const answer = await this.call(text);
    this.acknowledged++;
    return answer;
  }

  #receive([type, id, third, fourth]: [number, string, unknown, unknown]): void {
    if (type === 3) this.#waiting.shift()?.resolve(third as Answer);
    else if (type === 4) this.#waiting.shift()?.reject(new Error(`${this.id} was answered ${third}: ${fourth}`));
    else {
      if (third === "RemoteStopTransaction" || third === "RequestStopTransaction") this.wasToldToStop = true;
      if (third === "RemoteStartTransaction") this.onRemoteStart?.((fourth as { idTag: string }).idTag);
      this.#socket?.send(JSON.stringify([3, id, accept(fourth as Command)]));
    }
  }
}
