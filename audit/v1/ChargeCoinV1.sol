// SPDX-License-Identifier: MIT
pragma solidity >=0.4.16;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Pausable} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Pausable.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

/// @title A RECONSTRUCTION of ChargeCoin v1, unsafe on purpose. Never deploy it.
/// @dev Written from the description in v1's audit, without v1's source. "Assumed" marks what the audit does not say.
contract ChargeCoinV1 is ERC20, ERC20Pausable, Ownable, ERC20Permit, ReentrancyGuard {
    /// @dev Assumed: the fields of both structs, other than `estimatedCost` and `totalEarnings`.
    struct ChargingSession {
        address driver;
        string stationId;
        uint256 startTime;
        uint256 estimatedCost;
    }

    struct Station {
        address owner;
        bool fast;
        uint256 totalEarnings;
    }

    uint256 private constant TEST_CHAIN_ID = 31_337;

    mapping(string => ChargingSession) public activeSessions;
    mapping(string => Station) public registeredStations;
    mapping(address => uint256) public rewardBalances;
    mapping(string => uint256) public stationRewards;

    constructor(
        address recipient,
        address initialOwner
    ) ERC20("Charge Coin", "CHG") Ownable(initialOwner) ERC20Permit("Charge Coin") {
        require(block.chainid == TEST_CHAIN_ID, "A reconstruction, for tests only");
        _mint(recipient, 1_000_000_000 ether);
    }

    /// @dev Assumed: the contract's owner registers stations.
    function registerStation(string calldata stationId, address stationOwner, bool fast) external onlyOwner {
        registeredStations[stationId] = Station(stationOwner, fast, 0);
    }

    function pause() external onlyOwner {
        _pause();
    }

    function startCharging(
        string calldata sessionId,
        string calldata stationId,
        uint256 plannedMinutes
    ) external nonReentrant {
        require(activeSessions[sessionId].driver == address(0), "Session exists");
        require(registeredStations[stationId].owner != address(0), "Unknown station");
        uint256 estimatedCost = calculateEstimatedCost(stationId, plannedMinutes);
        activeSessions[sessionId] = ChargingSession(msg.sender, stationId, block.timestamp, estimatedCost);
        _transfer(msg.sender, address(this), estimatedCost);
    }

    /// @dev Assumed: the driver calls it, and gets back what was not used.
    function stopCharging(string calldata sessionId) public virtual nonReentrant {
        ChargingSession memory session = activeSessions[sessionId];
        require(msg.sender == session.driver, "Not the driver");
        uint256 cost = _actualCost(sessionId);
        delete activeSessions[sessionId];

        Station storage station = registeredStations[session.stationId];
        station.totalEarnings += cost;
        rewardBalances[session.driver] += (cost * 200) / 10_000;
        stationRewards[session.stationId] += (cost * 300) / 10_000;

        _transfer(address(this), station.owner, cost);
        if (cost < session.estimatedCost) _transfer(address(this), session.driver, session.estimatedCost - cost);
    }

    function rescueERC20(address token, address to) external onlyOwner {
        IERC20(token).transfer(to, IERC20(token).balanceOf(address(this)));
    }

    /// @dev Assumed: the rates of 3 and 1 are whole CHG.
    function calculateEstimatedCost(string memory stationId, uint256 wholeMinutes) public view returns (uint256) {
        return wholeMinutes * (registeredStations[stationId].fast ? 3 ether : 1 ether);
    }

    function _actualCost(string calldata sessionId) internal view returns (uint256) {
        ChargingSession storage session = activeSessions[sessionId];
        return calculateEstimatedCost(session.stationId, (block.timestamp - session.startTime) / 60);
    }

    function _update(address from, address to, uint256 value) internal override(ERC20, ERC20Pausable) {
        super._update(from, to, value);
    }
}
