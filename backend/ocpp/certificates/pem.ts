import { X509Certificate } from "node:crypto";

const BEGIN = "-----BEGIN CERTIFICATE-----";
const END = "-----END CERTIFICATE-----";

/** The certificates in a text, even if its line breaks were changed. A lone one may lack its BEGIN and END lines. */
export function readPem(text: string, label = "it"): [X509Certificate, ...X509Certificate[]] {
  if (text.includes("PRIVATE KEY-----")) throw new Error(`${label} holds a private key, which must not be shared`);
  const [bare = "", ...blocks] = text.split(BEGIN);
  const [first, ...others] = blocks.map((block, index) => {
    const certificate = block.includes(END) ? decode(block.slice(0, block.indexOf(END))) : undefined;
    if (!certificate) throw new Error(`${label} is damaged in certificate ${index + 1}`);
    return certificate;
  });
  const leading = first ?? decode(bare);
  if (!leading) throw new Error(`${label} holds no certificate in PEM`);
  return [leading, ...others];
}

export function isSelfSigned(certificate: X509Certificate): boolean {
  return isIssuedBy(certificate, certificate);
}

export function isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  return certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

/** The operator's roots and sub-authorities. A sub-authority is trusted for nothing until it chains to a root. */
export function readAuthorities(text: string, label: string): X509Certificate[] {
  const all = readPem(text, label);
  for (const [index, certificate] of all.entries()) {
    if (!certificate.ca) throw new Error(`${label} has a certificate that is not an authority's (number ${index + 1})`);
    if (!all.some((issuer) => isIssuedBy(certificate, issuer)))
      throw new Error(`${label} lacks the issuer of certificate ${index + 1}`);
  }
  return all;
}

function decode(base64: string): X509Certificate | undefined {
  try {
    // JSON that was escaped twice leaves a backslash and a letter for each line break.
    return new X509Certificate(Buffer.from(base64.replace(/\\[nr]/g, ""), "base64"));
  } catch {
    return undefined;
  }
}
