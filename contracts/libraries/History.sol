// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The values that a setting has had
/// @dev OpenZeppelin's Checkpoints holds assembly that is not marked memory-safe. That alone stops the optimizer from
/// inlining into large functions anywhere in the contract, which costs each session thousands of gas.
library History {
    struct Change {
        uint32 since;
        uint32 value;
    }

    /// @dev `since` is never before that of the last change.
    function record(Change[] storage changes, uint32 since, uint32 value) internal {
        changes.push(Change(since, value));
    }

    /// @dev The value of the last change at or before `moment`, or zero if there is none.
    function valueAt(Change[] storage changes, uint256 moment) internal view returns (uint32 value) {
        uint256 low = 0;
        uint256 high = changes.length;
        while (low < high) {
            uint256 middle = (low + high) / 2;
            Change storage change = changes[middle];
            if (change.since > moment) {
                high = middle;
            } else {
                value = change.value;
                low = middle + 1;
            }
        }
    }
}
