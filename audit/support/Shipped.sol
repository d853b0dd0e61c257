// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {IChargeCoin} from "../../contracts/interfaces/IChargeCoin.sol";
import {vm} from "./Cheatcodes.sol";

/// @title ChargeCoin with what it inherits from OpenZeppelin
interface Coin is IChargeCoin, IERC20, IERC20Permit {
    function acceptOwnership() external;
    function renounceOwnership() external;
    function transferOwnership(address newOwner) external;
    function owner() external view returns (address);
    function paused() external view returns (bool);
}

uint256 constant SUPPLY = 1_000_000_000 ether;
/// @dev Noon UTC on 1 January 2030.
uint32 constant START = 1_893_499_200;

/// @dev Deploys the very bytes that `chargecoin deploy` sends, unless the audit has planted a fault in a copy.
function deployShipped(address recipient, address owner) returns (Coin) {
    string memory file = vm.envOr("AUDIT_BYTECODE_FILE", "backend/contract/bytecode.generated.ts");
    bytes memory bytecode = vm.parseBytes(vm.split(vm.readFile(file), '"')[1]);
    return Coin(Create2.deploy(0, 0, bytes.concat(bytecode, abi.encode(recipient, owner))));
}
