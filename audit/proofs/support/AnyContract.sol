// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {svm} from "./Halmos.sol";

/// @title A smart wallet or a foreign token: it reverts, or answers with any word
contract AnyContract {
    // solhint-disable-next-line payable-fallback, no-complex-fallback
    fallback(bytes calldata) external returns (bytes memory) {
        require(svm.createBool("answers"), "refused");
        return abi.encode(svm.createBytes32("answer"));
    }
}
