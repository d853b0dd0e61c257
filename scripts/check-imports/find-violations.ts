import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { parseSync } from "vite";
import manifest from "../../package.json" with { type: "json" };
import { BROWSER_LAYERS, KNOWS_OCPP_VERSIONS, LAYERS, PURE_PACKAGES } from "./layers.ts";

type Graph = Map<string, Import[]>;

const CLOCK_OR_CHANCE = /\bDate\.now\b|\bnew Date\(\)|\bMath\.random\b/;
const VERSION = /["'`](ocpp)?(1\.6|2\.0\.1|2\.1)["'`]/.source;
const VERSION_COMPARISON = new RegExp(`([=!]==?|\\s[<>]=?|\\bcase)\\s+${VERSION}|${VERSION}\\s+([=!]==?|[<>]=?)\\s`);

/** @param sources The text of each file of `backend/` and `web/`, by its path from the repository's root. */
export function findViolations(sources: Map<string, string>): string[] {
  const graph: Graph = new Map([...sources].map(([file, source]) => [file, readImports(file, source)]));
  return [
    ...upwardImports(graph),
    ...cycles(graph),
    ...missingPackages(graph),
    ...impurities(graph, sources),
    ...serverCodeInBrowsers(graph),
    ...versionChecks(graph, sources),
  ];
}

interface Import {
  /** A path from the repository's root, or a package's name. */
  target: string;
  isPackage: boolean;
  /** Only `import type` is: Node and Vite still load the module of an `import { type X }`. */
  isErased: boolean;
}

function readImports(file: string, source: string): Import[] {
  const { program, module } = parseSync(file, source);
  const imports: Import[] = [];
  function add(specifier: string, isErased: boolean): void {
    const isPackage = !specifier.startsWith(".");
    imports.push({ target: isPackage ? specifier : posix.join(posix.dirname(file), specifier), isPackage, isErased });
  }

  for (const node of program.body) {
    if (node.type === "ImportDeclaration") add(node.source.value, node.importKind === "type");
    else if ("source" in node && node.source) add(node.source.value, node.exportKind === "type");
  }
  for (const { moduleRequest } of module.dynamicImports) {
    const [, specifier] = /^"(.+)"$/.exec(source.slice(moduleRequest.start, moduleRequest.end)) ?? [];
    if (specifier) add(specifier, false);
  }
  return imports;
}

function layerOf(file: string): string | undefined {
  return /^backend\/([^/]+)/.exec(file)?.[1];
}

function* upwardImports(graph: Graph): Generator<string> {
  for (const [file, imports] of graph) {
    const layer = layerOf(file);
    if (!layer) continue;
    if (!LAYERS.includes(layer)) yield `${file}: ${layer} is in no layer`;
    const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1);
    for (const { target, isPackage } of imports) {
      if (isPackage || allowed.includes(layerOf(target) ?? "")) continue;
      yield `${file}: ${target} is not in a layer beneath ${layer}`;
    }
  }
}

/** An import of a type counts too: two files that need each other's types are really one. */
function* cycles(graph: Graph): Generator<string> {
  const finished = new Set<string>();
  function* walk(file: string, path: string[]): Generator<string> {
    if (path.includes(file)) yield `${file}: imports itself, by ${path.slice(path.indexOf(file) + 1).join(", ")}`;
    if (path.includes(file) || finished.has(file)) return;
    for (const target of new Set(graph.get(file)?.map(({ target }) => target))) yield* walk(target, [...path, file]);
    finished.add(file);
  }
  for (const file of graph.keys()) yield* walk(file, []);
}

function* missingPackages(graph: Graph): Generator<string> {
  for (const [file, imports] of graph) {
    if (!layerOf(file)) continue;
    for (const { target, isPackage, isErased } of imports) {
      const name = target.split("/", target.startsWith("@") ? 2 : 1).join("/");
      if (!isPackage || isErased || isBuiltin(target) || name in manifest.dependencies) continue;
      yield `${file}: ${name} is not among the dependencies, so an installed package lacks it`;
    }
  }
}

function* impurities(graph: Graph, sources: Map<string, string>): Generator<string> {
  for (const [file, imports] of graph) {
    if (layerOf(file) !== "domain") continue;
    const uses = imports.filter(({ target, isPackage }) => isPackage && !PURE_PACKAGES.test(target));
    for (const use of [...uses.map(({ target }) => target), ...(CLOCK_OR_CHANCE.exec(sources.get(file) ?? "") ?? [])]) {
      yield `${file}: domain must stay pure, but this uses ${use}`;
    }
  }
}

function* serverCodeInBrowsers(graph: Graph): Generator<string> {
  const loaded = new Set(graph.keys().filter((file) => file.startsWith("web/") || layerOf(file) === "sdk"));
  // The set grows while it is walked.
  for (const file of loaded) {
    for (const { target, isPackage, isErased } of graph.get(file) ?? []) {
      if (isErased) continue;
      const isPortable = isPackage
        ? !isBuiltin(target)
        : target.startsWith("web/") || BROWSER_LAYERS.includes(layerOf(target) ?? "");
      if (!isPortable) yield `${file}: the portal or the SDK loads this, and with it the server's ${target}`;
      else if (!isPackage) loaded.add(target);
    }
  }
}

function* versionChecks(graph: Graph, sources: Map<string, string>): Generator<string> {
  for (const [file, imports] of graph) {
    if (KNOWS_OCPP_VERSIONS.test(file)) continue;
    const uses = imports.map(({ target }) => target).filter((target) => /^backend\/ocpp\/v(16|2)\//.test(target));
    const comparison = VERSION_COMPARISON.exec(sources.get(file) ?? "")?.[0].trim();
    for (const use of comparison ? [...uses, comparison] : uses) {
      yield `${file}: only ocpp may know versions, but this uses ${use}`;
    }
  }
}
