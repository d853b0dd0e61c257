// SPDX-License-Identifier: MIT
// Small variations on one theme, which misbehave in ways that plain Solidity cannot.
// solhint-disable one-contract-per-file, no-inline-assembly, avoid-low-level-calls
pragma solidity 0.8.39;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

bytes4 constant YES = IERC1271.isValidSignature.selector;

/// @dev Accepts whatever its owner signs, without binding the signature to its own address.
contract OwnedWallet {
    address private immutable OWNER;

    constructor(address owner) {
        OWNER = owner;
    }

    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4) {
        return ECDSA.recover(digest, signature) == OWNER ? YES : bytes4(0);
    }
}

/// @dev Returns, or reverts with, `size` bytes that begin with `word`.
contract ReplyingWallet {
    bytes32 private immutable WORD;
    uint256 private immutable SIZE;
    bool private immutable REVERTS;

    constructor(bytes32 word, uint256 size, bool reverts) {
        (WORD, SIZE, REVERTS) = (word, size, reverts);
    }

    function isValidSignature(bytes32, bytes calldata) external view {
        (bytes32 word, uint256 size, bool reverts) = (WORD, SIZE, REVERTS);
        assembly {
            mstore(0, word)
            if reverts {
                revert(0, size)
            }
            return(0, size)
        }
    }
}

contract GasBurningWallet {
    function isValidSignature(bytes32, bytes calldata) external pure {
        assembly {
            invalid()
        }
    }
}

/// @dev Accepts only if it was given 400,000 gas, less the little that it takes to get here.
contract GasCountingWallet {
    function isValidSignature(bytes32, bytes calldata) external view returns (bytes4) {
        uint256 gasGiven = gasleft();
        return gasGiven > 399_000 && gasGiven < 400_000 ? YES : bytes4(0);
    }
}

/// @dev Sends its "signature" to the caller as calldata, and accepts only if that call fails.
contract ReenteringWallet {
    function isValidSignature(bytes32, bytes calldata signature) external returns (bytes4) {
        (bool reentered, ) = msg.sender.call{gas: 300_000}(signature);
        return reentered ? bytes4(0) : YES;
    }
}

/// @dev Accepts any signature that is longer than a key's, as a passkey's is.
contract LongSignatureWallet {
    function isValidSignature(bytes32, bytes calldata signature) external pure returns (bytes4) {
        return signature.length > 65 ? YES : bytes4(0);
    }
}
