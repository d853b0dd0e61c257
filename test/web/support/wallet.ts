import { concat, createWalletClient, http, keccak256, numberToHex, toEventSelector, zeroHash } from "viem";
import { DEV_CHAIN } from "../../../backend/simulator/dev-chain.ts";

const PROMPTS = ["personal_sign", "eth_signTypedData_v4", "eth_sendTransaction", "wallet_addEthereumChain"];

/**
 * Gives a page an EIP-1193 wallet that announces itself by EIP-6963. Its key stays in the test.
 * On a `chainId` other than the node's, it has to be taught the node's chain before it can switch.
 * With `isSafe` it answers a transaction as a Safe does: with a hash of its own, which its event then names.
 */
export async function injectWallet(page, account, rpcUrl, { chainId = DEV_CHAIN.id as number, isSafe = false } = {}) {
  const node = createWalletClient({ account, chain: DEV_CHAIN, transport: http(rpcUrl) });
  const wallet = {
    chainId,
    knownChains: [chainId],
    isConnected: false,
    /** The methods whose next request its holder declines. */
    declines: new Set(),
    /** The typed data that its holder always declines. */
    declinesType: undefined,
    /** What its holder has approved. */
    approved: [],
    /** The tokens that it has been asked to show. */
    tokens: [],
  };

  const safeLogs = [];

  async function answerAsSafe({ method, params }) {
    if (method === "eth_getCode") return "0x60";
    if (method === "eth_getLogs") return safeLogs;
    const transactionHash = await node.sendTransaction({ to: params[0].to, data: params[0].data });
    const topics = [toEventSelector("ExecutionSuccess(bytes32,uint256)")];
    const blockNumber = await node.request({ method: "eth_blockNumber" });
    safeLogs.push({ transactionHash, blockNumber, topics, data: concat([keccak256(transactionHash), zeroHash]) });
    return keccak256(transactionHash);
  }

  async function answer({ method, params }) {
    if (wallet.declines.delete(method)) throw { code: 4001, message: "User rejected the request." };
    if (PROMPTS.includes(method)) wallet.approved.push(method);
    if (isSafe && /^eth_(getCode|getLogs|sendTransaction)$/.test(method)) return answerAsSafe({ method, params });
    switch (method) {
      case "eth_requestAccounts":
        wallet.isConnected = true;
        return [account.address];
      case "eth_accounts":
        return wallet.isConnected ? [account.address] : [];
      case "eth_chainId":
        return numberToHex(wallet.chainId);
      case "wallet_addEthereumChain":
        wallet.knownChains.push(Number(params[0].chainId));
        return answer({ method: "wallet_switchEthereumChain", params });
      case "wallet_switchEthereumChain":
        if (!wallet.knownChains.includes(Number(params[0].chainId))) throw { code: 4902, message: "Unknown chain." };
        wallet.chainId = Number(params[0].chainId);
        await page.evaluate((id) => window.ethereum.emit("chainChanged", id), params[0].chainId);
        return null;
      case "wallet_watchAsset":
        wallet.tokens.push(params.options);
        return true;
      case "personal_sign":
        return account.signMessage({ message: { raw: params[0] } });
      case "eth_signTypedData_v4": {
        const typedData = JSON.parse(params[1]);
        if (typedData.primaryType === wallet.declinesType) throw { code: 4001, message: "User rejected the request." };
        if (Number(typedData.domain.chainId) !== wallet.chainId) throw { code: -32602, message: "Wrong chain." };
        return account.signTypedData(typedData);
      }
      case "eth_sendTransaction":
        return node.sendTransaction({ to: params[0].to, data: params[0].data });
      default:
        if (method.startsWith("wallet_")) throw { code: 4200, message: "Unsupported method." };
        return node.request({ method, params });
    }
  }

  await page.exposeFunction("askTestWallet", (call) =>
    answer(call).then(
      (result) => ({ result }),
      ({ code = -32603, message, details, cause }) => ({
        error: { code, message: details ?? message, data: cause?.data },
      }),
    ),
  );
  await page.addInitScript(install);
  return wallet;
}

/** Runs in the page. */
function install() {
  let listeners = [];
  const provider = {
    async request({ method, params }) {
      const { result, error } = await window.askTestWallet({ method, params });
      if (error) throw Object.assign(new Error(error.message), error);
      return result;
    },
    on: (name, listener) => listeners.push({ name, listener }),
    removeListener(name, listener) {
      listeners = listeners.filter((each) => each.name !== name || each.listener !== listener);
    },
    emit(name, value) {
      for (const each of listeners) if (each.name === name) each.listener(value);
    },
  };
  window.ethereum = provider;
  const info = { uuid: crypto.randomUUID(), name: "Test Wallet", rdns: "test.wallet", icon: "data:image/svg+xml," };
  const announce = () => dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail: { info, provider } }));
  addEventListener("eip6963:requestProvider", announce);
}

/** Connects the injected wallet and signs in, on a page that asks for that. */
export async function signIn(page) {
  await page.getByRole("button", { name: "Sign in with your wallet" }).click();
  await page.getByRole("button", { name: "Test Wallet" }).click();
  // By its text: an open dialog hides every role behind it.
  await page.locator(".account", { hasText: /^Sign in$/ }).waitFor({ state: "detached" });
}
