import { posix } from "node:path";
import { parseSync } from "vite";

export interface Import {
  /** A path from the repository's root, or a package's name. */
  target: string;
  isPackage: boolean;
  /** Only `import type` is: Node and Vite still load the module of an `import { type X }`. */
  isErased: boolean;
}

export function readImports(file: string, source: string): Import[] {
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
