import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { WebSocket } from "ws";
import { PASSWORD, stationId } from "./participants.ts";

export interface Answer {
  transactionId?: number;
  idTagInfo?: { status: string };
}

export function frame(action: string, payload: object): string {
  return JSON.stringify([2, randomUUID(), action, payload]);
}

/** An OCPP 1.6 socket that costs its own process little: it accepts every command, and checks no schema. */
export class Charger {
  readonly id: string;
  /** How many starts, readings and stops the server has answered. */
  acknowledged = 0;
  onRemoteStart?: (idTag: string) => void;
  #socket?: WebSocket;
  /** Servers answer in order. */
  readonly #waiting: PromiseWithResolvers<Answer>[] = [];

  constructor(index: number) {
    this.id = stationId(index);
  }

  get isConnected(): boolean {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  async connect(url: string): Promise<void> {
    const options = { auth: `${this.id}:${PASSWORD}`, perMessageDeflate: false };
    const socket = new WebSocket(`${url.replace("http", "ws")}/ocpp/${this.id}`, "ocpp1.6", options);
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
      if (third === "RemoteStartTransaction") this.onRemoteStart?.((fourth as { idTag: string }).idTag);
      this.#socket?.send(JSON.stringify([3, id, { status: "Accepted" }]));
    }
  }
}
