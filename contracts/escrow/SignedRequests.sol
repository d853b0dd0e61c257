// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {ISignedRequests, Refusal} from "../interfaces/ISignedRequests.sol";
import {Signatures} from "../libraries/Signatures.sol";

abstract contract SignedRequests is ISignedRequests, EIP712 {
    mapping(address driver => mapping(uint256 word => uint256 bits)) private _usedNonces;

    /// @inheritdoc ISignedRequests
    function cancelNonce(uint64 nonce) external {
        _useNonce(msg.sender, nonce);
        emit NonceCancelled(msg.sender, nonce);
    }

    /// @inheritdoc ISignedRequests
    function usedNonces(address driver, uint256 word) external view returns (uint256) {
        return _usedNonces[driver][word];
    }

    function _useNonce(address driver, uint256 nonce) internal {
        _usedNonces[driver][nonce / 256] |= 1 << (nonce % 256);
    }

    /// @dev Leaves the nonce unused: a refused request changes nothing.
    function _checkRequest(
        address driver,
        uint256 deadline,
        uint256 nonce,
        bytes32 structHash,
        bytes calldata signature
    ) internal view returns (Refusal) {
        if (block.timestamp > deadline) return Refusal.DeadlinePassed;
        if (_usedNonces[driver][nonce / 256] & (1 << (nonce % 256)) != 0) return Refusal.NonceUsed;
        if (msg.sender == driver || Signatures.isValid(driver, _hashTypedDataV4(structHash), signature)) {
            return Refusal.None;
        }
        return Refusal.BadSignature;
    }
}
