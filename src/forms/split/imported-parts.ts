// An index that imports all its parts as it loads.
import { withPrettierIgnore } from "../../format/statements.ts";
import { hasRedirects, partSpecifier } from "./part-files.ts";
import { bindingOf, type PartLoading, renderItems } from "./part-loading.ts";
import type { Part } from "./parts.ts";

/** ts-jest compiles the imports to `require`, in order, and cannot load the JavaScript beside a part. */
function renderJestDetour(specifiers: string[]): string[] {
  return [
    "declare const jest: { doMock(path: string, load: () => unknown): unknown; requireActual?(path: string): unknown };",
    `/** Under Jest, each part is loaded from its TypeScript. */
if (typeof jest === "object" && jest.requireActual) for (const path of [${renderItems(specifiers.map((it) => `"${it}"`))}]) {
  jest.doMock(path, () => jest.requireActual?.(path.replace(/js$/, "ts")));
}`,
  ];
}

export const importedParts: PartLoading = {
  format: 1,
  pieces: ["literals", "importedParts"],
  exportKeyword: "export default",
  ownerEntry: (entry) => entry,
  renderImports(output, parts, nameOf) {
    const specifierOf = (part: Part) => partSpecifier(output, nameOf(part));
    const detour =
      hasRedirects(output) && parts.length > 0 ? renderJestDetour(parts.map(specifierOf)) : [];
    const imports = parts.map((it) => `import ${bindingOf(it)} from "${specifierOf(it)}";`);
    return [...detour, ...imports].map(withPrettierIgnore).join("");
  },
  renderStorage(output, parts) {
    const cast = output.typescript && parts.length > 0 ? " as Entries[]" : "";
    const holders = `[${renderItems(parts.map(bindingOf))}]${cast}`;
    const statement = `const readStored = /* @__PURE__ */ literalReader(${holders});`;
    return { templates: ["literals"], statements: [statement] };
  },
};
