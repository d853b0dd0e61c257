// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

/// @title The desk sells CHG for a stablecoin, and buys it back, at one price that never changes
/// @notice Once it is open, its stablecoin covers every CHG outside it. It has no owner and no settings.
/// @dev Safety assumes that the stablecoin moves no holder's balance by itself, and that CHG's supply is fixed.
/// Liveness assumes that neither token is paused, and that the stablecoin's issuer has blocked neither the desk nor
/// the wallet. Every rounding favours the desk. Amounts are base units of the token that they are named for.
interface IChargeDesk {
    /// @dev What `buyWithAuthorization` takes: an EIP-3009 `ReceiveWithAuthorization` whose payee is the desk.
    struct Authorization {
        address from;
        uint256 value;
        uint256 validAfter;
        uint256 validBefore;
        bytes32 nonce;
    }

    /// @dev What `cashOutWithPermit` takes: CHG's EIP-2612 `Permit` whose spender is the desk.
    struct Permit {
        address owner;
        uint256 value;
        uint256 deadline;
        uint8 v;
        bytes32 r;
        bytes32 s;
    }

    event Opened(address indexed by, uint256 unsoldChg, uint256 addedStablecoin);
    event Bought(address indexed wallet, uint256 paidStablecoin, uint256 chg);
    /// @dev The fee has been taken off `paidStablecoin` already.
    event CashedOut(address indexed wallet, uint256 chg, uint256 paidStablecoin, uint256 feeStablecoin);
    event FeesCollected(address indexed to, uint256 stablecoin);

    error InvalidTerms();
    error DeskNotOpen();
    error DeskAlreadyOpen();
    error BackingTooHigh(uint256 missingStablecoin, uint256 maxStablecoin);
    /// @dev It would give nothing of the other token.
    error AmountTooSmall(uint256 amount);
    /// @dev The stablecoin delivered another amount than it was told to, as one with a fee on transfers does.
    error WrongAmountReceived(uint256 expectedStablecoin, uint256 receivedStablecoin);
    /// @dev It is not the wallet's, is past its deadline, or has been cashed out already.
    error InvalidPermit(address owner);
    error NotDeskOperator(address account);

    /// @notice Takes the caller's unsold CHG, and the stablecoin that is missing to back all the rest. Both need an
    /// `approve` first, and neither comes back except through a sale or a cash-out. Anyone may call it, once.
    function open(uint256 unsoldChg, uint256 maxStablecoin) external;

    /// @notice Buys CHG for the caller, who has approved the stablecoin.
    function buy(uint256 paidStablecoin) external returns (uint256 chg);

    /// @notice Buys CHG for the wallet that signed. Anyone may send it, with the same result.
    /// @param signature A key's 65 bytes, or a smart wallet's signature if the stablecoin takes those, as Circle's does.
    function buyWithAuthorization(
        Authorization calldata authorization,
        bytes calldata signature
    ) external returns (uint256 chg);

    /// @notice Sells the caller's CHG, which it has approved.
    function cashOut(uint256 chg) external returns (uint256 paidStablecoin);

    /// @notice Sells the CHG of the wallet that signed, and pays that wallet. Anyone may send it, with the same result,
    /// also after someone has passed the permit to the token first.
    function cashOutWithPermit(Permit calldata permit) external returns (uint256 paidStablecoin);

    /// @notice Pays out all the stablecoin beyond the backing: the fees, and what came by mistake. Operator only.
    function collectFees(address to) external returns (uint256 stablecoin);

    /// @notice What a cash-out would pay this wallet now, after the fee, and that fee.
    function quoteCashOut(
        address wallet,
        uint256 chg
    ) external view returns (uint256 paidStablecoin, uint256 feeStablecoin);

    /// @notice How much the wallet can cash out with no fee: what it has bought, less what it has cashed out since.
    function feeFreeChg(address wallet) external view returns (uint256);

    /// @notice The stablecoin that would buy back every CHG outside the desk.
    function requiredBacking() external view returns (uint256);

    function isOpen() external view returns (bool);

    /// @param price The stablecoin that one whole CHG costs.
    /// @param feeBps The operator's share of a cash-out beyond `feeFreeChg`, in hundredths of a percent. At most 300.
    function terms()
        external
        view
        returns (IERC20 coin, IERC20 stablecoin, uint256 price, uint256 feeBps, address operator);
}
