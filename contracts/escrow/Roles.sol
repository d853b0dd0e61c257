// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {IRoles} from "../interfaces/IRoles.sol";

abstract contract Roles is IRoles, Ownable2Step {
    address private _oracle;
    address private _registrar;

    modifier onlyOracle() {
        require(msg.sender == _oracle, NotOracle(msg.sender));
        _;
    }

    modifier onlyRegistrar() {
        require(msg.sender == _registrar, NotRegistrar(msg.sender));
        _;
    }

    /// @inheritdoc IRoles
    function setOracle(address newOracle) external onlyOwner {
        _requireNoRole(newOracle);
        _oracle = newOracle;
        emit OracleSet(newOracle);
    }

    /// @inheritdoc IRoles
    function setRegistrar(address newRegistrar) external onlyOwner {
        _requireNoRole(newRegistrar);
        _registrar = newRegistrar;
        emit RegistrarSet(newRegistrar);
    }

    /// @inheritdoc IRoles
    function registrar() external view returns (address) {
        return _registrar;
    }

    /// @inheritdoc IRoles
    function oracle() public view returns (address) {
        return _oracle;
    }

    function _transferOwnership(address newOwner) internal virtual override {
        _requireNoRole(newOwner);
        super._transferOwnership(newOwner);
    }

    function _requireNoRole(address account) private view {
        bool hasRole = account == owner() || account == _oracle || account == _registrar;
        require(account == address(0) || !hasRole, RoleAlreadyHeld(account));
    }
}
