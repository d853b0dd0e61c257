// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The cheatcodes of Foundry that the proofs use
interface Vm {
    function assume(bool condition) external pure;
    function envString(string calldata name) external view returns (string memory);
    function etch(address account, bytes calldata code) external;
    function getCode(string calldata file) external view returns (bytes memory);
    function load(address account, bytes32 slot) external view returns (uint256);
    function prank(address caller) external;
    function warp(uint256 timestamp) external;
}

/// @title Halmos's own cheatcodes. What they create stands for every value of its type
interface Svm {
    function createAddress(string calldata name) external pure returns (address);
    function createBool(string calldata name) external pure returns (bool);
    function createBytes32(string calldata name) external pure returns (bytes32);
    function createUint(uint256 bits, string calldata name) external pure returns (uint256);
    function enableSymbolicStorage(address account) external;
}

Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
Svm constant svm = Svm(address(uint160(uint256(keccak256("svm cheat code")))));
