// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {IChargeDesk} from "./interfaces/IChargeDesk.sol";
import {IERC3009} from "./interfaces/IERC3009.sol";

/// @title Charge Desk
/// @notice See `IChargeDesk`.
contract ChargeDesk is IChargeDesk, ReentrancyGuardTransient {
    using SafeCast for uint256;
    using SafeERC20 for IERC20;

    struct Wallet {
        uint192 feeFreeChg;
        /// @dev The wallet's count of permits at its last cash-out. No earlier permit can cause another.
        uint64 usedPermits;
    }

    uint256 private constant CHG = 1e18;
    uint256 private constant BPS = 10_000;
    uint256 private constant MAX_FEE_BPS = 300;
    bytes32 private constant PERMIT_TYPEHASH =
        keccak256("Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)");

    IERC20 private immutable COIN;
    IERC20 private immutable STABLECOIN;
    uint256 private immutable PRICE;
    uint256 private immutable FEE_BPS;
    address private immutable OPERATOR;

    bool private _isOpen;
    mapping(address wallet => Wallet) private _wallets;

    modifier whenOpen() {
        require(_isOpen, DeskNotOpen());
        _;
    }

    /// @param price Of 128 bits, so that no product with an amount of CHG overflows.
    constructor(IERC20 coin, IERC20 stablecoin, uint128 price, uint256 feeBps, address operator) {
        require(address(coin) != address(stablecoin) && operator != address(0), InvalidTerms());
        require(price != 0 && feeBps <= MAX_FEE_BPS, InvalidTerms());

        COIN = coin;
        STABLECOIN = stablecoin;
        PRICE = price;
        FEE_BPS = feeBps;
        OPERATOR = operator;
    }

    /// @inheritdoc IChargeDesk
    function open(uint256 unsoldChg, uint256 maxStablecoin) external nonReentrant {
        require(!_isOpen, DeskAlreadyOpen());
        _isOpen = true;

        COIN.safeTransferFrom(msg.sender, address(this), unsoldChg);
        uint256 held = _heldStablecoin();
        uint256 missing = Math.saturatingSub(requiredBacking(), held);
        require(missing <= maxStablecoin, BackingTooHigh(missing, maxStablecoin));
        emit Opened(msg.sender, unsoldChg, missing);

        STABLECOIN.safeTransferFrom(msg.sender, address(this), missing);
        _requireReceived(held, missing);
    }

    /// @inheritdoc IChargeDesk
    function buy(uint256 paidStablecoin) external nonReentrant whenOpen returns (uint256 chg) {
        uint256 held = _heldStablecoin();
        STABLECOIN.safeTransferFrom(msg.sender, address(this), paidStablecoin);
        return _sell(msg.sender, held, paidStablecoin);
    }

    /// @inheritdoc IChargeDesk
    function buyWithAuthorization(
        Authorization calldata authorization,
        bytes calldata signature
    ) external nonReentrant whenOpen returns (uint256 chg) {
        uint256 held = _heldStablecoin();
        _receiveAuthorized(authorization, signature);
        return _sell(authorization.from, held, authorization.value);
    }

    /// @inheritdoc IChargeDesk
    function cashOut(uint256 chg) external nonReentrant whenOpen returns (uint256 paidStablecoin) {
        return _buyBack(msg.sender, chg);
    }

    /// @inheritdoc IChargeDesk
    function cashOutWithPermit(Permit calldata permit) external nonReentrant whenOpen returns (uint256 paidStablecoin) {
        IERC20Permit coin = IERC20Permit(address(COIN));
        // An allowance alone is no consent, so a permit that the token refuses must be one that it has just taken.
        // solhint-disable-next-line no-empty-blocks
        try coin.permit(permit.owner, address(this), permit.value, permit.deadline, permit.v, permit.r, permit.s) {
            // It was new.
        } catch {
            require(_isLatestPermit(permit), InvalidPermit(permit.owner));
        }
        return _buyBack(permit.owner, permit.value);
    }

    /// @inheritdoc IChargeDesk
    function collectFees(address to) external nonReentrant whenOpen returns (uint256 stablecoin) {
        require(msg.sender == OPERATOR, NotDeskOperator(msg.sender));

        stablecoin = _heldStablecoin() - requiredBacking();
        emit FeesCollected(to, stablecoin);

        STABLECOIN.safeTransfer(to, stablecoin);
    }

    /// @inheritdoc IChargeDesk
    function feeFreeChg(address wallet) external view returns (uint256) {
        return _wallets[wallet].feeFreeChg;
    }

    /// @inheritdoc IChargeDesk
    function isOpen() external view returns (bool) {
        return _isOpen;
    }

    /// @inheritdoc IChargeDesk
    function terms()
        external
        view
        returns (IERC20 coin, IERC20 stablecoin, uint256 price, uint256 feeBps, address operator)
    {
        return (COIN, STABLECOIN, PRICE, FEE_BPS, OPERATOR);
    }

    /// @inheritdoc IChargeDesk
    function quoteCashOut(
        address wallet,
        uint256 chg
    ) public view returns (uint256 paidStablecoin, uint256 feeStablecoin) {
        uint256 feeBearingChg = Math.saturatingSub(chg, _wallets[wallet].feeFreeChg);
        paidStablecoin = ((chg * BPS - feeBearingChg * FEE_BPS) * PRICE) / (BPS * CHG);
        feeStablecoin = (chg * PRICE) / CHG - paidStablecoin;
    }

    /// @inheritdoc IChargeDesk
    function requiredBacking() public view returns (uint256) {
        return Math.ceilDiv((COIN.totalSupply() - COIN.balanceOf(address(this))) * PRICE, CHG);
    }

    function _receiveAuthorized(Authorization memory signed, bytes calldata signature) private {
        IERC3009 token = IERC3009(address(STABLECOIN));
        if (signature.length == 65) {
            (uint8 v, bytes32 r, bytes32 s) = ECDSA.parseCalldata(signature);
            token.receiveWithAuthorization(
                signed.from,
                address(this),
                signed.value,
                signed.validAfter,
                signed.validBefore,
                signed.nonce,
                v,
                r,
                s
            );
        } else {
            token.receiveWithAuthorization(
                signed.from,
                address(this),
                signed.value,
                signed.validAfter,
                signed.validBefore,
                signed.nonce,
                signature
            );
        }
    }

    /// @param heldBefore The desk's stablecoin before the wallet paid.
    function _sell(address wallet, uint256 heldBefore, uint256 paidStablecoin) private returns (uint256 chg) {
        _requireReceived(heldBefore, paidStablecoin);
        chg = (paidStablecoin * CHG) / PRICE;
        require(chg != 0, AmountTooSmall(paidStablecoin));

        _wallets[wallet].feeFreeChg += chg.toUint192();
        emit Bought(wallet, paidStablecoin, chg);

        COIN.safeTransfer(wallet, chg);
    }

    function _buyBack(address wallet, uint256 chg) private returns (uint256) {
        (uint256 paidStablecoin, uint256 feeStablecoin) = quoteCashOut(wallet, chg);
        require(paidStablecoin != 0, AmountTooSmall(chg));

        _wallets[wallet] = Wallet({
            feeFreeChg: Math.saturatingSub(_wallets[wallet].feeFreeChg, chg).toUint192(),
            usedPermits: IERC20Permit(address(COIN)).nonces(wallet).toUint64()
        });
        emit CashedOut(wallet, chg, paidStablecoin, feeStablecoin);

        COIN.safeTransferFrom(wallet, address(this), chg);
        STABLECOIN.safeTransfer(wallet, paidStablecoin);
        return paidStablecoin;
    }

    /// @dev Whether it is the wallet's last permit that the token took, in time, and no cash-out has come since.
    function _isLatestPermit(Permit calldata permit) private view returns (bool) {
        IERC20Permit coin = IERC20Permit(address(COIN));
        uint256 count = coin.nonces(permit.owner);
        if (count == _wallets[permit.owner].usedPermits || block.timestamp > permit.deadline) return false;

        bytes32 content = keccak256(
            abi.encode(PERMIT_TYPEHASH, permit.owner, address(this), permit.value, count - 1, permit.deadline)
        );
        bytes32 digest = MessageHashUtils.toTypedDataHash(coin.DOMAIN_SEPARATOR(), content);
        // It gives address zero for a bad signature, and that address has no permit.
        (address signer, , ) = ECDSA.tryRecover(digest, permit.v, permit.r, permit.s);
        return signer == permit.owner;
    }

    function _requireReceived(uint256 heldBefore, uint256 expected) private view {
        uint256 received = _heldStablecoin() - heldBefore;
        require(received == expected, WrongAmountReceived(expected, received));
    }

    function _heldStablecoin() private view returns (uint256) {
        return STABLECOIN.balanceOf(address(this));
    }
}
