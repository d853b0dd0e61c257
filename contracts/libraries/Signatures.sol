// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {ISignedRequests} from "../interfaces/ISignedRequests.sol";

/// @title Signature checks that one wallet cannot turn against a batch
/// @dev OpenZeppelin's SignatureChecker forwards all gas, and reads the signer's code even for a plain key.
library Signatures {
    /// @dev Enough for a passkey wallet on a chain with no P-256 precompile.
    uint256 private constant WALLET_GAS = 400_000;
    /// @dev A call keeps back a 64th of the gas left, and costs some itself.
    uint256 private constant WALLET_GAS_MARGIN = 10_000;

    function isValid(address signer, bytes32 digest, bytes calldata signature) internal view returns (bool valid) {
        (address recovered, ECDSA.RecoverError failure, ) = ECDSA.tryRecoverCalldata(digest, signature);
        if (failure == ECDSA.RecoverError.NoError && recovered == signer) return true;
        // A precompile has no code either, and one of them echoes its input.
        if (signer.code.length == 0) return false;

        bytes memory question = abi.encodeCall(IERC1271.isValidSignature, (digest, signature));
        bytes32 yes = IERC1271.isValidSignature.selector;
        require(gasleft() >= WALLET_GAS + WALLET_GAS_MARGIN, ISignedRequests.InsufficientGasForWallet(signer));

        // Solidity would copy a reply of any size at our expense, or revert on a short one. This reads one word.
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            let answered := staticcall(WALLET_GAS, signer, add(question, 32), mload(question), 0, 32)
            valid := and(and(answered, gt(returndatasize(), 31)), eq(mload(0), yes))
        }
    }
}
