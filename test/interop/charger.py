"""A charger built on the `ocpp` package, which holds both sides to the official schemas.

Usage: charger.py VERSION URL PASSWORD. It prints "ready" once booted and "charging" after a remote start.
Each line of input is a time and a register to report. A remote stop ends the charge at the last of them.
"""

import asyncio
import base64
import itertools
import logging
import sys
from datetime import datetime, timezone

import ocpp.v16
import ocpp.v201
from ocpp.routing import on
from websockets.asyncio.client import connect

OPENING_WH = 1000


class Signals:
    def __init__(self, *args):
        super().__init__(*args, response_timeout=120)
        self.started = asyncio.get_running_loop().create_future()
        self.stopped = asyncio.get_running_loop().create_future()

    async def send(self, message):
        return await self.call(message, suppress=False)


class Charger16(Signals, ocpp.v16.ChargePoint):
    @on("ChangeConfiguration")
    def configure(self, **_):
        return ocpp.v16.call_result.ChangeConfiguration("Accepted")

    @on("RemoteStartTransaction")
    def remote_start(self, id_tag, **_):
        self.started.set_result(id_tag)
        return ocpp.v16.call_result.RemoteStartTransaction("Accepted")

    @on("RemoteStopTransaction")
    def remote_stop(self, transaction_id):
        self.stopped.set_result(transaction_id)
        return ocpp.v16.call_result.RemoteStopTransaction("Accepted")

    @on("TriggerMessage")
    def trigger(self, **_):
        return ocpp.v16.call_result.TriggerMessage("Rejected")

    async def boot(self):
        reply = await self.send(ocpp.v16.call.BootNotification("Model", "Vendor"))
        await self.send(ocpp.v16.call.StatusNotification(1, "NoError", "Preparing"))
        return reply.status

    async def begin(self, id_tag):
        reply = await self.send(ocpp.v16.call.StartTransaction(1, id_tag, OPENING_WH, now()))
        self.transaction_id = reply.transaction_id
        return reply.id_tag_info["status"]

    async def sample(self, time, register_wh):
        values = [{"timestamp": time, "sampled_value": [{"value": str(register_wh)}]}]
        await self.send(ocpp.v16.call.MeterValues(1, values, self.transaction_id))

    async def end(self, time, register_wh):
        await self.send(ocpp.v16.call.StopTransaction(register_wh, time, self.transaction_id, "Remote"))


class Charger201(Signals, ocpp.v201.ChargePoint):
    transaction_id = "python-1"
    numbers = itertools.count()

    @on("SetVariables")
    def configure(self, set_variable_data):
        results = [
            {"attribute_status": "Accepted", "component": item["component"], "variable": item["variable"]}
            for item in set_variable_data
        ]
        return ocpp.v201.call_result.SetVariables(results)

    @on("SetDisplayMessage")
    def show_message(self, **_):
        return ocpp.v201.call_result.SetDisplayMessage("Accepted")

    @on("CostUpdated")
    def show_cost(self, **_):
        return ocpp.v201.call_result.CostUpdated()

    @on("RequestStartTransaction")
    def remote_start(self, id_token, remote_start_id, **_):
        self.started.set_result((id_token, remote_start_id))
        return ocpp.v201.call_result.RequestStartTransaction("Accepted")

    @on("RequestStopTransaction")
    def remote_stop(self, transaction_id):
        self.stopped.set_result(transaction_id)
        return ocpp.v201.call_result.RequestStopTransaction("Accepted")

    @on("TriggerMessage")
    def trigger(self, **_):
        return ocpp.v201.call_result.TriggerMessage("Rejected")

    @on("GetTransactionStatus")
    def transaction_status(self, **_):
        return ocpp.v201.call_result.GetTransactionStatus(messages_in_queue=False, ongoing_indicator=True)

    async def boot(self):
        reply = await self.send(ocpp.v201.call.BootNotification({"model": "Model", "vendor_name": "Vendor"}, "PowerUp"))
        await self.send(ocpp.v201.call.StatusNotification(now(), "Occupied", 1, 1))
        return reply.status

    async def begin(self, start):
        id_token, remote_start_id = start
        reply = await self.event("Started", "RemoteStart", now(), OPENING_WH, id_token, remote_start_id=remote_start_id)
        return reply.id_token_info["status"]

    async def sample(self, time, register_wh):
        await self.event("Updated", "MeterValuePeriodic", time, register_wh)

    async def end(self, time, register_wh):
        await self.event("Ended", "RemoteStop", time, register_wh, stopped_reason="Remote")

    async def event(self, kind, trigger, time, register_wh, id_token=None, **info):
        info["transaction_id"] = self.transaction_id
        values = [{"timestamp": time, "sampled_value": [{"value": register_wh}]}]
        event = ocpp.v201.call.TransactionEvent(
            kind, time, trigger, next(self.numbers), info, meter_value=values, evse={"id": 1}, id_token=id_token
        )
        return await self.send(event)


def now():
    return datetime.now(timezone.utc).isoformat()


async def main(version, url, password):
    station_id = url.rsplit("/", 1)[1]
    login = {"Authorization": "Basic " + base64.b64encode(f"{station_id}:{password}".encode()).decode()}
    async with connect(url, subprotocols=[f"ocpp{version}"], additional_headers=login, proxy=None) as socket:
        charger = (Charger16 if version == "1.6" else Charger201)(station_id, socket)
        listening = asyncio.create_task(charger.start())
        assert await charger.boot() == "Accepted"
        print("ready", flush=True)
        assert await charger.begin(await charger.started) == "Accepted"
        print("charging", flush=True)
        while line := await asyncio.to_thread(sys.stdin.readline):
            time, register_wh = line.split()
            await charger.sample(time, int(register_wh))
        assert await charger.stopped == charger.transaction_id
        await charger.end(time, int(register_wh))
        listening.cancel()


logging.basicConfig(level=logging.WARNING)
asyncio.run(main(*sys.argv[1:]))
