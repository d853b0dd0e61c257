import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { devAccount, devKey } from "../../backend/simulator/dev-keys.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { eventually } from "../support/network.ts";

/* Installs the package as a user would, outside the checkout. The git install takes what is committed. */

const ROOT = join(import.meta.dirname, "../..");
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "chargecoin-package-")));
const chain = await startEmbeddedChain();
after(() => chain.stop().then(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 10 })));

// Nothing of the checkout, or of the npm that runs this test, may help.
const outside = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cafile))|NODE_TEST_|NODE_COMPILE_|INIT_CWD$)/.test(name),
  ),
);
outside.PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

const run = async (command, args, options) =>
  (await promisify(execFile)(command, args, { maxBuffer: 1e8, ...options })).stdout;

function project(name) {
  mkdirSync(join(scratch, name));
  writeFileSync(join(scratch, name, "package.json"), '{ "type": "module", "private": true }');
  return join(scratch, name);
}

await run("npm", ["install", "--no-audit", "node@20"], { cwd: project("node20"), env: outside });
const NODES = { 20: join(scratch, "node20/node_modules/node/bin"), 24: dirname(process.execPath) };
const under = (version, more) => ({ ...outside, PATH: NODES[version] + delimiter + outside.PATH, ...more });

const SOURCES = {
  tarball: async () => {
    const [{ filename }] = JSON.parse(
      await run("npm", ["pack", "--json", "--pack-destination", scratch], { cwd: ROOT }),
    );
    return join(scratch, filename);
  },
  git: async () => `git+${pathToFileURL(ROOT)}#${(await run("git", ["rev-parse", "HEAD"], { cwd: ROOT })).trim()}`,
};

/** Resolves once the command has printed the pattern, with the match and a function that stops it. */
async function start(t, cwd, args, env, pattern) {
  const child = spawn(join(cwd, "node_modules/.bin/chargecoin"), args, { cwd, env });
  t.after(() => child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const closed = once(child, "close");
  const match = await eventually(
    () => pattern.exec(output),
    () => `${pattern} in ${output}`,
  );
  return { match, stop: (signal) => child.kill(signal) && closed.then(([code]) => code) };
}

async function showsPortal(url) {
  const [script] = /\/assets\/[^"]+\.js/.exec(await (await fetch(`${url}/stations/any`)).text());
  assert.match((await fetch(url + script)).headers.get("content-type"), /javascript/);
}

const USER_CODE = `
import { chargeCoinAbi, formatAmount, getNetwork, parseAmount, type SessionView } from "chargecoin";
const status: SessionView["status"] = "settled";
// @ts-expect-error The types are real ones, and not any.
const wrong: SessionView["status"] = "lost";
const { chainId } = await getNetwork({ url: "URL" });
console.log(chainId, status, wrong, formatAmount(parseAmount("1.5")), chargeCoinAbi.some((item) => "name" in item && item.name === "reclaim"));
`;

// CI installs each way once, and runs both installs under both versions. ALL_INSTALLS=1 installs all four ways.
const INSTALLS = [
  ["tarball", 24],
  ["git", 20],
  ...(process.env.ALL_INSTALLS
    ? [
        ["tarball", 20],
        ["git", 24],
      ]
    : []),
];

for (const [source, installer] of INSTALLS) {
  test(`installed from ${source} under Node ${installer}`, async (t) => {
    const cwd = project(`${source}-${installer}`);
    await run("npm", ["install", "--no-audit", "--prefer-offline", await SOURCES[source]()], {
      cwd,
      env: under(installer),
    });
    assert.ok(existsSync(join(cwd, "node_modules/chargecoin/contracts/interfaces/IChargeCoin.sol")));
    assert.ok(!existsSync(join(cwd, "node_modules/hardhat")));

    for (const version of [20, 24]) {
      await t.test(`the demo runs with its portal under Node ${version}, and the SDK reads from it`, async (t) => {
        const args = ["demo", "--port", "0", "--no-history"];
        const demo = await start(t, cwd, args, under(version), /Ctrl-C stops the demo/);
        const { url, rpcUrl } = JSON.parse(readFileSync(join(cwd, ".demo/demo.json"), "utf8"));
        await showsPortal(url);

        writeFileSync(join(cwd, "user.ts"), USER_CODE.replace("URL", url));
        await run(
          join(ROOT, "node_modules/.bin/tsc"),
          ["user.ts", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"],
          { cwd },
        );
        assert.equal(await run("node", ["user.js"], { cwd, env: under(version) }), "31337 settled lost 1.5 true\n");

        await demo.stop(version === 20 ? "SIGKILL" : "SIGINT");
        await eventually(() =>
          fetch(rpcUrl).then(
            () => false,
            () => true,
          ),
        );
      });

      await t.test(`deploy and serve run against a separate chain under Node ${version}`, async (t) => {
        const env = under(version, { RPC_URL: chain.rpcUrl, DEPLOYMENT_FILE: `deployment-${version}.json` });
        const roles = ["oracle", "registrar"].flatMap((role) => [`--${role}`, devAccount(role).address]);
        await run("node_modules/.bin/chargecoin", ["deploy", ...roles], {
          cwd,
          env: { ...env, CHARGECOIN_KEY: devKey("contractOwner") },
        });

        const settings = [
          `ORACLE_KEY=${devKey("oracle")}`,
          `DATABASE_URL=${version}.sqlite`,
          `OPERATOR_TOKEN=${"x".repeat(32)}`,
          "PORT=0",
        ];
        writeFileSync(join(cwd, "server.env"), settings.join("\n"));
        const server = await start(t, cwd, ["serve", "--env-file", "server.env"], env, /"url":"([^"]+)".*"serving"/);
        await showsPortal(server.match[1]);
        assert.equal((await (await fetch(`${server.match[1]}/api/health`)).json()).checks.chain.status, "ok");
        assert.equal(await server.stop("SIGTERM"), 0);
      });
    }
  });
}
