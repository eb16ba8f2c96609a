import type { Command } from "commander";
import { EmbedAssetsError, quote } from "../base/errors.ts";
import { flagOf } from "../base/option-names.ts";
import { synonymOf } from "../base/validate.ts";

/** Throws on mistyped flags that commander would accept, or answer with a wrong guess. */
export function checkFlags(program: Command, args: string[]): void {
  const command = program.commands.find((it) => it.name() === args[0]) ?? program;
  const nameIn = (arg: string) => arg.replace(/=.*/s, "");
  const find = (arg: string) =>
    command.options.find((it) => [it.long, it.short].includes(nameIn(arg)));

  for (let i = 0; i < args.length && args[i] !== "--"; i++) {
    const [arg = "", next = ""] = args.slice(i, i + 2);
    // In a cluster such as -qx, the last letter takes the value.
    const isCluster =
      /^-\w+$/.test(arg) && [...arg.slice(1, -1)].every((it) => find(`-${it}`)?.isBoolean());
    const option = find(isCluster ? `-${arg.at(-1)}` : arg);
    const meant = arg.startsWith("--") && !option && synonymOf(nameIn(arg).slice(2));
    if (meant && find(flagOf(meant))) {
      throw new EmbedAssetsError(
        "OPTION",
        `unknown option ${quote(nameIn(arg))}. Did you mean ${flagOf(meant)}?`,
      );
    }
    if (!option?.required || arg.includes("=")) continue;
    if (find(next) || next === "--help") {
      const message = `${arg} needs a value, but the flag ${quote(next)} follows it. Is a shell variable empty? If that is the value, join them: ${quote(`${option.long}=${next}`)}.`;
      throw new EmbedAssetsError("OPTION", message);
    }
    i++;
  }
}
