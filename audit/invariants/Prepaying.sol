// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Order, SignedOrder} from "../../contracts/interfaces/IPrepayments.sol";
import {Station} from "../../contracts/interfaces/IStations.sol";
import {World} from "./World.sol";

/// @title Drivers who prepay, and a relayer who spoils, forges and replays their orders
abstract contract Prepaying is World {
    bytes32 private constant ORDER = keccak256(
        "Order(address driver,bytes32 stationId,uint32 connectorId,uint32 tariffId,uint96 prepayment,"
        "uint32 expiry,uint32 deadline,uint64 nonce)"
    );

    function start(uint256 seed) external action(seed) {
        uint256 key = 1 + _roll(DRIVERS);
        Order memory order = _draft(key);
        Station memory station = coin.getStation(order.stationId);
        if (coin.paused() || !station.active || station.suspended || order.prepayment == 0) return;

        bytes memory signature = _agree(key, order).signature;
        if (_oneIn(2)) _must(order.driver, abi.encodeCall(coin.startCharging, (order, "")));
        else _must(STRANGER, abi.encodeCall(coin.startCharging, (order, signature)));
    }

    function startBatch(uint256 seed) external action(seed) {
        if (coin.paused()) return;
        SignedOrder[] memory batch = new SignedOrder[](1 + _roll(4));
        for (uint256 i = 0; i < batch.length; ++i) batch[i] = _dubiousOrder();
        _must(STRANGER, abi.encodeCall(coin.startChargingBatch, (batch)));
    }

    function reclaim(uint256 seed) external action(seed) {
        if (_orders.length == 0) return;
        bytes32 sessionId = _sessionId(_roll(_orders.length));
        (uint96 prepayment, , , uint32 expiry) = coin.getSession(sessionId);
        bytes memory data = abi.encodeCall(coin.reclaim, (sessionId));
        if (prepayment != 0 && clock >= expiry) _must(STRANGER, data);
        else _may(_anyone(), data);
    }

    function _dubiousOrder() private returns (SignedOrder memory signed) {
        uint256 flaw = _roll(14);
        if (flaw == 0 && _orders.length != 0) return _orders[_anyOrder()];

        uint256 key = 1 + _roll(DRIVERS);
        Order memory order = _draft(key);
        if (flaw == 1) order.deadline = clock - 1;
        if (flaw == 2) order.expiry = clock + 7 days + 1;
        if (flaw == 3) order.tariffId += 1;
        if (flaw == 4) order.prepayment = type(uint96).max;
        signed = _agree(key, order);
        if (flaw == 5) signed.order.prepayment ^= 1 << 70;
        if (flaw == 6) {
            _must(order.driver, abi.encodeCall(coin.cancelNonce, (order.nonce)));
            delete _signedPrepayment[_sessionId(_orders.length - 1)];
        }
    }

    function _draft(uint256 key) private returns (Order memory order) {
        order.driver = _people[key - 1];
        order.stationId = _anyStation();
        order.tariffId = coin.getStation(order.stationId).tariffId;
        order.prepayment = uint96(_upTo(Math.min(200 ether, coin.balanceOf(order.driver))));
        order.expiry = _oneIn(3) ? 0 : uint32(clock + 1 + _upTo(_oneIn(2) ? 3 hours : 7 days - 1));
        order.deadline = clock + 1 hours;
        order.nonce = ++_nonce;
    }

    function _agree(uint256 key, Order memory order) private returns (SignedOrder memory signed) {
        signed = SignedOrder(order, _sign(key, abi.encode(ORDER, order)));
        _orders.push(signed);
        _signedPrepayment[_sessionId(_orders.length - 1)] = order.prepayment;
    }
}
