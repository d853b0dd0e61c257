/** Which tests reach which mutants, from one run of a build with a probe before each statement. */
import { buildSubject, type Sources, type Subject } from "./compiler.ts";
import type { Mutant } from "./mutants.ts";
import { edited } from "./spans.ts";
import type { Suite } from "./suite.ts";

export interface Reach {
  /** The tests that pass the mutant's statement themselves. */
  direct: Set<string>;
  /** Other tests can see it too: it runs in their shared set-up, or has no statement. */
  byAll: boolean;
}

/** Hardhat's network reports each call to this address as coverage. The cast lets `pure` functions make it. */
const PROBE = `
function mutationProbeView(uint256 id) view {
    address(uint160(0x00c0bec0bec0bec0bec0bec0bec0bec0bec0bec0be)).staticcall(abi.encode(id));
}
function mutationProbe(uint256 id) pure {
    function(uint256) view asView = mutationProbeView;
    function(uint256) pure asPure;
    assembly { asPure := asView }
    asPure(id);
}`;

export async function measureReach(
  suite: Suite,
  sources: Sources,
  subject: Subject,
  mutants: Mutant[],
): Promise<(mutant: Mutant) => Reach> {
  const siteOf = ({ file, entry }: Mutant): string => `${file}:${entry}`;
  const sites = [...new Map(mutants.map((mutant) => [siteOf(mutant), mutant])).values()];
  const probed = Object.entries(sources).map(([file, source]) => {
    const probes = sites.flatMap(({ entry, ...site }, id) =>
      site.file === file && entry !== undefined ? [{ start: entry, end: entry, text: `mutationProbe(${id});` }] : [],
    );
    return [file, edited(source, probes) + PROBE];
  });

  const failure = await suite.deploy(buildSubject(Object.fromEntries(probed), subject));
  if (failure) throw new Error(`The build with probes cannot be deployed: ${failure.message}`);
  const inSetUp = suite.takeProbes();
  const probesByTest = new Map<string, Set<number>>();
  for (const title of suite.titles) {
    // Probes cost gas, which may end a test early. That can only hide a test that kills a mutant, never invent one.
    await suite.run(title);
    probesByTest.set(title, suite.takeProbes());
  }

  return (mutant) => {
    const id = sites.findIndex((site) => siteOf(site) === siteOf(mutant));
    return {
      direct: new Set(suite.titles.filter((title) => probesByTest.get(title)?.has(id))),
      byAll: mutant.entry === undefined || inSetUp.has(id),
    };
  };
}
