// Copies templates into a module. It relies on their formatting: a top-level statement starts in
// the first column, and no other line there starts with a letter.

import { posix } from "node:path";
import { readPackageFile } from "../base/package-files.ts";
import { withPrettierIgnore } from "../format/statements.ts";

export type Dialect = "ts" | "js" | "d.ts";

const imports = /^import\b[^;]*?"([^"]+)\.[jt]s";\n/gm;
const statements = /^(?:\/\*\*[\s\S]*?\*\/\n)?[a-z].*(?:\n(?![a-z]|\/\*\*).*)*/gm;

function readTemplate(name: string, dialect: Dialect): string {
  return readPackageFile(`${dialect === "ts" ? "" : "dist/"}templates/${name}.${dialect}`);
}

function statementsOf(source: string): string[] {
  const found = source.replace(imports, "").match(statements) ?? [];
  return found
    .map((statement) => statement.trimEnd().replace(/^export /m, ""))
    .filter((statement) => statement !== "{};");
}

/** A template declares a constant that the module's own code defines. */
const isDefinition = (statement: string) => !/^declare const /m.test(statement);

/** The named templates and all that they import, each once. */
export function inlineTemplates(names: string[], dialect: Dialect): string {
  const seen = new Set<string>();
  function visit(name: string): string[] {
    if (seen.has(name)) return [];
    seen.add(name);
    const source = readTemplate(name, dialect);
    const needed = [...source.matchAll(imports)].map(([, to = ""]) => posix.join(name, "..", to));
    return [...needed.flatMap(visit), ...statementsOf(source).filter(isDefinition)];
  }
  return names.flatMap(visit).map(withPrettierIgnore).join("");
}

/** The declaration of one function of a template. */
export function inlineDeclaration(template: string, functionName: string): string {
  return statementsOf(readTemplate(template, "d.ts"))
    .filter((statement) => statement.includes(`declare function ${functionName}(`))
    .map(withPrettierIgnore)
    .join("");
}
