// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC3009} from "@openzeppelin/contracts/token/ERC20/extensions/draft-ERC3009.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// @title The demo's stablecoin
/// @notice Anyone can mint it, so it is worth nothing.
contract PlayEuro is ERC3009 {
    constructor() ERC20("Play Euro", "PEUR") EIP712("Play Euro", "1") {}

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function currency() external pure returns (string memory) {
        return "EUR";
    }

    function decimals() public pure override returns (uint8) {
        return 6;
    }
}
