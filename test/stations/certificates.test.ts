import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { VERSIONS } from "../support/central-system.ts";
import { startNetwork } from "../support/network.ts";
import { authority, skip, startPki } from "../support/pki.ts";

const { root, sub, issue, idOf } = skip ? {} : await startPki();
const net = !skip && (await startNetwork());

const install = (charger, type, certificate) => net.command(charger, "install-certificate", { type, certificate });
const list = async (charger, input) => (await net.command(charger, "list-certificates", input)).certificates;
const remove = (charger, id) => net.command(charger, "delete-certificate", { certificateId: id });

describe("a charger's certificates", { skip }, () => {
  for (const version of VERSIONS) {
    test(`are installed, listed by name and deleted on a strict OCPP ${version} charger`, async () => {
      const charger = await net.charger({ version });
      const certificateType = charger.is16 ? "CentralSystemRootCertificate" : "CSMSRootCertificate";
      charger.answers.InstallCertificate = { status: "Accepted" };
      assert.deepEqual(await install(charger, "centralSystem", `\ufeff${root.pem.replaceAll("\n", " ")}`), {
        status: "Accepted",
      });
      assert.deepEqual(charger.received("InstallCertificate"), [{ certificateType, certificate: root.pem }]);

      const ids = [idOf(root, "sha384"), idOf(sub)];
      const chains = ids.map((certificateHashData) => ({ certificateType, certificateHashData }));
      charger.answers.GetInstalledCertificateIds = (asked) => {
        if (String(asked.certificateType).startsWith("Manufacturer")) return { status: "NotFound" };
        return {
          status: "Accepted",
          ...(charger.is16 ? { certificateHashData: ids } : { certificateHashDataChain: chains }),
        };
      };
      assert.deepEqual(await list(charger), [
        { type: "centralSystem", id: ids[0], name: root.name, expiresAt: root.x509.validToDate.toISOString() },
        { type: "centralSystem", id: ids[1], name: null, expiresAt: null },
      ]);
      assert.deepEqual(await list(charger, { type: "manufacturer" }), []);

      charger.answers.DeleteCertificate = { status: "Accepted" };
      await remove(charger, ids[0]);
      assert.deepEqual(charger.received("DeleteCertificate"), [{ certificateHashData: ids[0] }]);
      charger.answers.InstallCertificate = { status: "Rejected" };
      await assert.rejects(install(charger, "manufacturer", root.pem), /The charger refused \(Rejected\)/);
    });

    test(`are kept by a virtual OCPP ${version} charger`, async () => {
      const charger = await net.virtualCharger({ version });
      const maker = issue("Maker", undefined, { extensions: authority() });
      assert.deepEqual(await list(charger), []);
      for (const [type, { pem }] of [
        ["centralSystem", root],
        ["manufacturer", maker],
        ["manufacturer", maker],
      ])
        await install(charger, type, pem);
      await assert.rejects(install(charger, "manufacturer", sub.pem), /refused \(Rejected\)/);

      const [ours, theirs, ...others] = await list(charger);
      assert.deepEqual([ours.name, theirs.name, others], [root.name, "Maker", []]);
      assert.equal(theirs.id.issuerKeyHash, idOf(maker).issuerKeyHash.toLowerCase());
      await remove(charger, theirs.id);
      await assert.rejects(remove(charger, theirs.id), /no such certificate/);
      await assert.rejects(remove(charger, ours.id), /refused \(Failed\)/);
      assert.deepEqual(await list(charger), [ours]);
    });
  }

  test("say what the protocol or the charger lacks", async () => {
    const [old, middle] = [await net.charger(), await net.charger({ version: "2.0.1" })];
    await assert.rejects(install(old, "v2g", root.pem), /OCPP 1.6 has no certificates of the type v2g/);
    await assert.rejects(list(old, { type: "v2gChain" }), /OCPP 1.6 has no/);
    await assert.rejects(install(middle, "oem", root.pem), /OCPP 2.0.1 has no/);
    await assert.rejects(list(old), /does not support GetInstalledCertificateIds/);
  });

  test("are sent only if they are one authority's certificate that has not expired", async () => {
    const charger = await net.charger({ version: "2.1" });
    const cases = [
      ["hello", /holds no certificate in PEM/],
      [root.pem + root.key, /holds a private key/],
      [root.pem + sub.pem, /holds 2 certificates/],
      [issue("Leaf", sub).pem, /not an authority's/],
      [issue("Old", undefined, { extensions: authority(), days: [-9, -1] }).pem, /expired on 2/],
    ];
    for (const [pem, expected] of cases) await assert.rejects(install(charger, "v2g", pem), expected);
    assert.deepEqual(charger.received("InstallCertificate"), []);
  });
});
