import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { eventually } from "../support/network.ts";

export const PASSWORD = "acceptance-password-1";

const START = /^(Remote|Request)StartTransaction$/;
const STOP = /^(Remote|Request)StopTransaction$/;
/** A charger that restarts goes on answering for a moment. */
const RESTART_MS = 200;

/** Sends whatever its case says, valid or not, over a plain socket. */
export class ScriptedCharger {
  starts = [];
  stops = [];
  /** The action of each call from the server. */
  heard = [];
  boots = 0;
  /** Puts the case's present values into the payload of a rule's message. */
  fill = async (payload) => payload;
  #replies = new Map();
  #sockets = [];
  #callCount = 0;
  #reactions = new Set();

  /** @param wire The version that it speaks, if that is not the one that its case is written in. */
  constructor(url, id, { ocpp, answers = [] }, wire = ocpp) {
    Object.assign(this, { url, id, version: ocpp, wire, answers: structuredClone(answers) });
  }

  async connect() {
    const url = `${this.url.replace(/^http/, "ws")}/ocpp/${this.id}`;
    const socket = new WebSocket(url, `ocpp${this.wire}`, { auth: `${this.id}:${PASSWORD}` });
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

  sendRaw(text) {
    this.send(text);
  }

  call(action, payload, id = `m${++this.#callCount}`) {
    this.send(JSON.stringify([2, id, action, payload]));
    return this.replyTo(id);
  }

  async replyTo(id) {
    const [type, , ...rest] = await eventually(() => this.#replies.get(id), `a reply to ${id}`);
    assert.equal(type, 3, `${id} was refused: ${JSON.stringify(rest)}`);
    return rest[0];
  }

  async boot() {
    this.boots++;
    if (this.version === "1.6") {
      await this.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Box1" });
      await this.call("StatusNotification", { connectorId: 1, errorCode: "NoError", status: "Available" });
      return;
    }
    const chargingStation = { vendorName: "Acme", model: "Box1" };
    const { currentTime: timestamp } = await this.call("BootNotification", { reason: "PowerUp", chargingStation });
    await this.call("StatusNotification", { timestamp, connectorStatus: "Available", evseId: 1, connectorId: 1 });
  }

  /** Resolves once the server has nothing more to ask, and all that its calls have caused is over. */
  async rest(maxBoots = Infinity) {
    for (let count; count !== this.heard.length && this.boots <= maxBoots; ) {
      count = this.heard.length;
      await sleep(RESTART_MS);
      await Promise.all(this.#reactions);
    }
  }

  #receive(socket, frame) {
    const [type, id, action, payload] = frame;
    if (type !== 2) return void this.#replies.set(id, frame);
    this.heard.push(action);
    if (START.test(action)) this.starts.push(payload);
    if (STOP.test(action)) this.stops.push(payload);
    const fits = ({ action: name, match = "", times }) =>
      times !== 0 && new RegExp(name).test(action) && new RegExp(match).test(JSON.stringify(payload));
    const rule = this.answers.find(fits) ?? ((START.test(action) || STOP.test(action)) && {});
    if (!rule) return socket.send(JSON.stringify([4, id, "NotImplemented", "", {}]));
    if (rule.times) rule.times--;
    if (rule.silent) return;
    const { status = "Accepted" } = rule;
    const result = action === "SetVariables" ? { setVariableResult: [{ attributeStatus: status }] } : { status };
    socket.send(JSON.stringify([3, id, result]));
    this.#reactions.add(this.#react(socket, rule));
  }

  async #react(socket, { send = [], reboot }) {
    for (const { call, payload } of send) await this.call(call, await this.fill(payload));
    if (!reboot) return;
    await sleep(RESTART_MS);
    if (socket.readyState !== WebSocket.OPEN) return;
    this.disconnect();
    await this.connect();
    await this.boot();
  }
}
