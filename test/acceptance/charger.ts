import assert from "node:assert/strict";
import { once } from "node:events";
import WebSocket from "ws";
import { eventually } from "../support/network.ts";

export const PASSWORD = "acceptance-password-1";

const START = /^(Remote|Request)StartTransaction$/;
const STOP = /^(Remote|Request)StopTransaction$/;

/** Sends whatever its case says, valid or not, over a plain socket. */
export class ScriptedCharger {
  starts = [];
  stops = [];
  #replies = new Map();
  #sockets = [];
  #callCount = 0;

  constructor(url, id, { ocpp, answers = [] }) {
    Object.assign(this, { url, id, version: ocpp, answers });
  }

  async connect() {
    const url = `${this.url.replace(/^http/, "ws")}/ocpp/${this.id}`;
    const socket = new WebSocket(url, `ocpp${this.version}`, { auth: `${this.id}:${PASSWORD}` });
    socket.on("message", (data) => this.#receive(socket, JSON.parse(data)));
    this.#sockets.push(socket);
    await once(socket, "open");
  }

  disconnect() {
    for (const socket of this.#sockets.splice(0)) socket.terminate();
  }

  send(text) {
    this.#sockets.at(-1).send(text);
  }

  call(action, payload) {
    const id = `m${++this.#callCount}`;
    this.send(JSON.stringify([2, id, action, payload]));
    return this.replyTo(id);
  }

  async replyTo(id) {
    const [type, , ...rest] = await eventually(() => this.#replies.get(id), `a reply to ${id}`);
    assert.equal(type, 3, `${id} was refused: ${JSON.stringify(rest)}`);
    return rest[0];
  }

  async boot() {
    if (this.version === "1.6") {
      await this.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Box1" });
      await this.call("StatusNotification", { connectorId: 1, errorCode: "NoError", status: "Available" });
      return;
    }
    const chargingStation = { vendorName: "Acme", model: "Box1" };
    const { currentTime: timestamp } = await this.call("BootNotification", { reason: "PowerUp", chargingStation });
    await this.call("StatusNotification", { timestamp, connectorStatus: "Available", evseId: 1, connectorId: 1 });
  }

  #receive(socket, frame) {
    const [type, id, action, payload] = frame;
    if (type !== 2) return void this.#replies.set(id, frame);
    if (START.test(action)) this.starts.push(payload);
    if (STOP.test(action)) this.stops.push(payload);
    const scripted = this.answers.find((answer) => new RegExp(answer.action).test(action))?.status;
    const status = scripted ?? ((START.test(action) || STOP.test(action)) && "Accepted");
    socket.send(JSON.stringify(status ? [3, id, { status }] : [4, id, "NotImplemented", "", {}]));
  }
}
