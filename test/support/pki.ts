import { execFileSync, spawnSync } from "node:child_process";
import { createHash, generateKeyPairSync, randomBytes, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { after } from "node:test";

/** For a suite's `skip` option. */
export const skip = spawnSync("openssl", ["version"]).status !== 0 && "openssl is not installed";

export const DAY_MS = 86_400_000;
export const LEAF = ["basicConstraints=critical,CA:false", "keyUsage=critical,digitalSignature,keyAgreement"];
export const authority = (more = "") => [`basicConstraints=critical,CA:true${more}`, "keyUsage=critical,keyCertSign"];

/** Authorities, and an OCSP responder on loopback. Every certificate and every answer is made by `openssl`. */
export async function startPki() {
  const cwd = mkdtempSync(join(tmpdir(), "chargecoin-pki-"));
  const openssl = (line, ...more) => execFileSync("openssl", [...line.split(" "), ...more], { cwd, stdio: "pipe" });
  const write = (name, content) => writeFileSync(join(cwd, name), content);
  const stamp = (days) => new Date(Date.now() + days * DAY_MS).toISOString().replace(/[-:T]|\.\d+/g, "");
  const issued = [];

  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    pki.requests.push(body);
    const answer = await pki.answer(body, response);
    if (answer) response.end(answer);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => {
    server.close().closeAllConnections();
    rmSync(cwd, { recursive: true, force: true });
  });
  const url = `http://127.0.0.1:${server.address().port}/ocsp`;

  /** Without an issuer it is a root. `days` are those of its start and end, from now. */
  function issue(name, issuer, { extensions = LEAF, days = [-1, 365], responder = url, ...more } = {}) {
    const { serial = `8${randomBytes(8).toString("hex").slice(1)}`, digest = "sha256", keyOf, rsa } = more;
    const file = `c${issued.length}`;
    const newKey = () =>
      generateKeyPairSync(rsa ? "rsa" : "ec", { namedCurve: "P-256", modulusLength: 2048 }).privateKey;
    const key = keyOf?.key ?? newKey().export({ type: "pkcs8", format: "pem" });
    const access = issuer && responder ? [`authorityInfoAccess=OCSP;URI:${responder}`] : [];
    const settings = ["database=scratch.txt", "serial=serial.txt", "new_certs_dir=.", "policy=any"];
    write(
      "ca.cnf",
      ["[own]", ...settings, "[any]", "commonName=supplied", "[ext]", ...extensions, ...access].join("\n"),
    );
    write("scratch.txt", "");
    write("serial.txt", serial);
    write(`${file}.key`, key);
    openssl(`req -new -key ${file}.key -out next.csr -subj`, `/CN=${name}`);
    const signer = issuer ? `-cert ${issuer.file}.pem -keyfile ${issuer.file}.key` : `-selfsign -keyfile ${file}.key`;
    const period = `-startdate ${stamp(days[0])} -enddate ${stamp(days[1])}`;
    openssl(
      `ca -batch -notext -config ca.cnf -name own -extensions ext -md ${digest} ${signer} ${period} -in next.csr -out ${file}.pem`,
    );

    const pem = readFileSync(join(cwd, `${file}.pem`), "utf8");
    const chain = issuer?.issuer ? pem + issuer.chain : pem;
    const certificate = { name, issuer, file, key, pem, chain, serial, x509: new X509Certificate(pem), state: "good" };
    issued.push(certificate);
    return certificate;
  }

  /** The request that `openssl` itself would send. */
  function requestFor({ file, issuer }, digest = "sha256") {
    return openssl(`ocsp -no_nonce -${digest} -issuer ${issuer?.file ?? file}.pem -cert ${file}.pem -reqout -`);
  }

  function describeRequest(der) {
    write("request.der", der);
    const text = String(openssl("ocsp -reqin request.der -req_text")).replaceAll("\\\n", "");
    const value = (label) => text.match(new RegExp(`${label}: (\\w+)`))[1];
    return {
      hashAlgorithm: value("Hash Algorithm").toUpperCase(),
      issuerNameHash: value("Issuer Name Hash"),
      issuerKeyHash: value("Issuer Key Hash"),
      serialNumber: value("Serial Number"),
    };
  }

  /** Answers by each certificate's `state`: good, revoked or unknown. */
  function respond(der, { signer, flags = "-ndays 1" } = {}) {
    const { hashAlgorithm, issuerKeyHash } = describeRequest(der);
    const keyHash = ({ x509 }) => {
      const isRsa = x509.publicKey.asymmetricKeyType === "rsa";
      const key = x509.publicKey.export({ type: isRsa ? "pkcs1" : "spki", format: "der" });
      return createHash(hashAlgorithm)
        .update(isRsa ? key : key.subarray(-65))
        .digest("hex")
        .toUpperCase();
    };
    const issuer = issued.find((each) => keyHash(each) === issuerKeyHash);
    const rows = issued
      .filter((each) => each.issuer === issuer && each.state !== "unknown")
      .map(({ state, serial, file }) => {
        const [mark, revokedAt] = state === "good" ? ["V", ""] : ["R", stamp(-1).slice(2)];
        return `${[mark, "491231000000Z", revokedAt, serial.toUpperCase(), "unknown", `/CN=${file}`].join("\t")}\n`;
      });
    write("index.txt", rows.join(""));
    const { file } = signer ?? issuer;
    const signing = `-rsigner ${file}.pem -rkey ${file}.key ${flags}`.trim();
    return openssl(`ocsp -index index.txt -CA ${issuer.file}.pem ${signing} -reqin request.der -respout -`);
  }

  const root = issue("Test V2G Root", undefined, { extensions: authority() });
  const sub = issue("Test Mobility Operator", root, { extensions: authority(",pathlen:0") });
  const pki = {
    url,
    root,
    sub,
    issue,
    requestFor,
    respond,
    /** What reached the responder. */
    requests: [],
    /** Replace it to make the responder misbehave. */
    answer: (der, _response) => respond(der),
    idOf: (certificate, digest) => describeRequest(requestFor(certificate, digest)),
    hashData: (certificate, digest) => ({ ...pki.idOf(certificate, digest), responderURL: url }),

    /** What `openssl` makes of an answer about a certificate. It throws unless the answer chains to the root. */
    verify(der, { file, issuer }) {
      write("answer.der", der);
      const subject = `-sha256 -issuer ${issuer.file}.pem -cert ${file}.pem`;
      return String(openssl(`ocsp -respin answer.der -no_nonce -CAfile ${root.file}.pem ${subject}`)).match(
        /: (\w+)/,
      )[1];
    },
  };
  return pki;
}
