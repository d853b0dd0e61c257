// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

struct Log {
    bytes32[] topics;
    bytes data;
    address emitter;
}

/// @title The cheatcodes of Hardhat's Solidity tests that the audit uses
interface Cheatcodes {
    function addr(uint256 key) external pure returns (address);
    function assertEq(uint256 actual, uint256 expected, string calldata what) external pure;
    function chainId(uint256 id) external;
    function envOr(string calldata name, string calldata otherwise) external view returns (string memory);
    function expectPartialRevert(bytes4 selector) external;
    function expectRevert(bytes calldata revertData) external;
    function getRecordedLogs() external returns (Log[] memory);
    function parseBytes(string calldata text) external pure returns (bytes memory);
    function prank(address caller) external;
    function readFile(string calldata path) external view returns (string memory);
    function recordLogs() external;
    function sign(uint256 key, bytes32 digest) external pure returns (uint8 v, bytes32 r, bytes32 s);
    function split(string calldata text, string calldata delimiter) external pure returns (string[] memory);
    function toString(bytes32 value) external pure returns (string memory);
    function toString(uint256 value) external pure returns (string memory);
    function warp(uint256 timestamp) external;
    function writeLine(string calldata path, string calldata line) external;
}

Cheatcodes constant vm = Cheatcodes(address(uint160(uint256(keccak256("hevm cheat code")))));
