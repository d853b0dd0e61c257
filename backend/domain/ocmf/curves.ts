import { createCurve } from "@noble/curves/_shortw_utils";
import { Field } from "@noble/curves/abstract/modular";
import type { CurveFn } from "@noble/curves/abstract/weierstrass";
import { p256, p384 } from "@noble/curves/nist";
import { secp256k1 } from "@noble/curves/secp256k1";
import { sha256 } from "@noble/hashes/sha2";

export interface Curve {
  name: string;
  /** Its object identifier in DER, as hex. */
  oid: string;
  ecdsa: CurveFn;
}

function define({ p, ...parameters }: Record<"p" | "a" | "b" | "Gx" | "Gy" | "n", bigint>): CurveFn {
  return createCurve({ ...parameters, Fp: Field(p), h: 1n }, sha256);
}

/** The seven curves of OCMF. The parameters are those of SEC 2 and RFC 5639, as OpenSSL prints them. */
export const CURVES: Curve[] = [
  { name: "secp256r1", oid: "06082a8648ce3d030107", ecdsa: p256 },
  { name: "secp256k1", oid: "06052b8104000a", ecdsa: secp256k1 },
  { name: "secp384r1", oid: "06052b81040022", ecdsa: p384 },
  {
    name: "secp192r1",
    oid: "06082a8648ce3d030101",
    ecdsa: define({
      p: 0xfffffffffffffffffffffffffffffffeffffffffffffffffn,
      a: 0xfffffffffffffffffffffffffffffffefffffffffffffffcn,
      b: 0x64210519e59c80e70fa7e9ab72243049feb8deecc146b9b1n,
      Gx: 0x188da80eb03090f67cbf20eb43a18800f4ff0afd82ff1012n,
      Gy: 0x7192b95ffc8da78631011ed6b24cdd573f977a11e794811n,
      n: 0xffffffffffffffffffffffff99def836146bc9b1b4d22831n,
    }),
  },
  {
    name: "secp192k1",
    oid: "06052b8104001f",
    ecdsa: define({
      p: 0xfffffffffffffffffffffffffffffffffffffffeffffee37n,
      a: 0x0n,
      b: 0x3n,
      Gx: 0xdb4ff10ec057e9ae26b07d0280b7f4341da5d1b1eae06c7dn,
      Gy: 0x9b2f2f6d9c5628a7844163d015be86344082aa88d95e2f9dn,
      n: 0xfffffffffffffffffffffffe26f2fc170f69466a74defd8dn,
    }),
  },
  {
    name: "brainpoolP256r1",
    oid: "06092b2403030208010107",
    ecdsa: define({
      p: 0xa9fb57dba1eea9bc3e660a909d838d726e3bf623d52620282013481d1f6e5377n,
      a: 0x7d5a0975fc2c3057eef67530417affe7fb8055c126dc5c6ce94a4b44f330b5d9n,
      b: 0x26dc5c6ce94a4b44f330b5d9bbd77cbf958416295cf7e1ce6bccdc18ff8c07b6n,
      Gx: 0x8bd2aeb9cb7e57cb2c4b482ffc81b7afb9de27e1e3bd23c23a4453bd9ace3262n,
      Gy: 0x547ef835c3dac4fd97f8461a14611dc9c27745132ded8e545c1d54c72f046997n,
      n: 0xa9fb57dba1eea9bc3e660a909d838d718c397aa3b561a6f7901e0e82974856a7n,
    }),
  },
  {
    name: "brainpoolP384r1",
    oid: "06092b240303020801010b",
    ecdsa: define({
      p: 0x8cb91e82a3386d280f5d6f7e50e641df152f7109ed5456b412b1da197fb71123acd3a729901d1a71874700133107ec53n,
      a: 0x7bc382c63d8c150c3c72080ace05afa0c2bea28e4fb22787139165efba91f90f8aa5814a503ad4eb04a8c7dd22ce2826n,
      b: 0x4a8c7dd22ce28268b39b55416f0447c2fb77de107dcd2a62e880ea53eeb62d57cb4390295dbc9943ab78696fa504c11n,
      Gx: 0x1d1c64f068cf45ffa2a63a81b7c13f6b8847a3e77ef14fe3db7fcafe0cbd10e8e826e03436d646aaef87b2e247d4af1en,
      Gy: 0x8abe1d7520f9c2a45cb1eb8e95cfd55262b70b29feec5864e19c054ff99129280e4646217791811142820341263c5315n,
      n: 0x8cb91e82a3386d280f5d6f7e50e641df152f7109ed5456b31f166e6cac0425a7cf3ab6af6b7fc3103b883202e9046565n,
    }),
  },
];
