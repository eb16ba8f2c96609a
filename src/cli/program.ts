import { Command } from "commander";
import { printable } from "../base/errors.ts";
import { readPackageFile } from "../base/package-files.ts";
import type { ListFlags } from "./inspect.ts";

export type Flags = Record<string, unknown>;

export interface Actions {
  generate(inputs: string[], flags: Flags): Promise<void>;
  list(module: string, glob: string | undefined, flags: ListFlags): Promise<void>;
  extract(module: string, dir: string, flags: { force?: boolean; quiet?: boolean }): void;
  /** Takes the help or the version, a piece at a time. */
  showText(text: string): void;
}

const examples = `
Examples:
  embed-assets ./public -o src/assets.gen.ts
  embed-assets ./dist -x '*.map' --http --brotli -o site.gen.mjs
  embed-assets 'sql/**/*.sql' --mount docs=./manual --name files
  embed-assets ./public -o src/assets.gen.ts --check
  embed-assets ./sql --plain -o src/sql.gen.ts
  embed-assets ls src/assets.gen.ts --tree
  embed-assets extract src/assets.gen.ts ./restored

Exit status: 0 done, 1 --check found a difference, 2 an error.

The manual starts at node_modules/embed-assets/README.md.`;

const repeated = (value: string, earlier: string[] = []) => [...earlier, value];
const numeric = (value: string) => (/^\d+$/.test(value) ? Number(value) : value);

/** Flags have no defaults here, so that only those that were typed override a config file. */
export function createProgram(actions: Actions): Command {
  const program = new Command("embed-assets")
    .description("Embed files in one self-contained module, as a read-only filesystem.")
    .usage("<input...> [-o assets.gen.ts] [options]")
    .argument("[input...]", "directories, files or globs; !<glob> leaves files out")
    .exitOverride()
    .configureOutput({
      writeOut: actions.showText,
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    })
    .enablePositionalOptions()
    .helpCommand(false)
    .addHelpText("after", examples)

    .optionsGroup("Selection:")
    .option("-i, --include <glob>", "embed only what matches (repeatable)", repeated)
    .option("-x, --exclude <glob>", "leave out what matches (repeatable)", repeated)
    .option("--gitignore", "leave out what .gitignore files exclude")
    .option("--dot", "embed dot files too")
    .option("--symlinks <policy>", "follow (default), skip or error")
    .option("--empty-dirs", "keep directories with no files")
    .option("--allow-empty", "accept an input that is missing or selects no file")
    .option("--prefix <dir>", "put everything under a directory")
    .option("--mount <dir=input>", "put an input under a directory (repeatable)", repeated)

    .optionsGroup("The module:")
    .option("-o, --out <file>", ".ts, .mts, .cts, .js, .mjs, .cjs or - (default: assets.gen.ts)")
    .option("--name <identifier>", "the export's name (default: assets)")
    .option("--comment <text>", "the export's doc comment")
    .option("--plain", "write strings and bytes by path, with no filesystem")
    .option("--no-leading-slash", "with --plain, write keys such as a.sql in place of /a.sql")
    .option("--no-path-exports", "with --plain, leave out the exports that are named by path")
    .option("--http", "also export createHandler, createMiddleware and fingerprint")
    .option("--node", "also export toNodeFs and toDirectory")
    .option("--eol <policy>", "preserve (default), or lf to turn CRLF into LF in text files")
    .option("--mtime <time>", "none (default), preserve, an ISO date or Unix seconds")
    .option("--mode <policy>", "fixed (default), or preserve to keep execute bits")
    .option("--split", "put the files' contents in a folder of modules beside the output")
    .option("--sidecar", "put the files' contents in <out>.bin, to be read on demand")
    .option("--max-size <size>", "fail when the output is larger, as in 500kb or 1.5MB")
    .option("--force", "overwrite a file that this tool did not write")

    .optionsGroup("Compression:")
    .option("--solid", "compress files under 32 kB together, in blocks")
    .option("--no-compress", "store every file as it is")
    .option("--store <glob>", "store what matches as it is (repeatable)", repeated)
    .option("--level <n>", "the gzip level: 1 to 9, or to 12 with libdeflate (default: 6)", numeric)
    .option(
      "--compressor <name>",
      "fflate (default), libdeflate (faster), or zlib (varies by runtime)",
    )
    .option("--brotli", "also keep a brotli copy where it is smaller")

    .optionsGroup("Workflow:")
    .option("--check", "write nothing, and exit 1 if the output is stale")
    .option("--error-on-warnings", "write nothing, and exit 2, if there is any warning")
    .option("-w, --watch", "generate again after each change")
    .option("--dev", "write a module that reads from disk on each call")
    .option("--dry-run", "write nothing, and report what would be embedded")
    .option("--config <file>", "default: embed-assets.config.{ts,mjs,js,json}")
    .option("--no-config", "read no config file")
    .option("--json", "print the report as JSON on standard output")
    .option("-q, --quiet", "print only errors, and the differences that --check finds")
    .option("-v, --verbose", "print a row for each file")
    .version(JSON.parse(readPackageFile("package.json")).version, "--version", "print the version")
    .helpOption("-h, --help", "print this help");

  program.action((inputs: string[], flags: Flags) => {
    const typed = Object.entries(flags).filter(
      ([key]) => program.getOptionValueSource(key) === "cli",
    );
    return actions.generate(inputs, Object.fromEntries(typed));
  });
  program
    .command("ls")
    .description("list the files of a generated module, without running it")
    .argument("<module>")
    .argument("[glob]", "list only what matches, as --include would")
    .option("--tree", "show folders by stored size")
    .option("--html <file>", "write a treemap, as one page")
    .option("--grep <text>", "print the lines of text files that hold the text")
    .option("--json", "print JSON")
    .action(actions.list);
  program
    .command("extract")
    .description("restore the files of a generated module, without running it")
    .argument("<module>")
    .argument("<dir>")
    .option("--force", "overwrite files that exist")
    .option("-q, --quiet", "print only errors")
    .action(actions.extract);
  return program;
}
