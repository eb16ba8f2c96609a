import { option } from "../../base/option-names.ts";
import type { Reader } from "../../format/module.ts";
import { UnreadableModule } from "../../format/unreadable.ts";

export const readDev: Reader = ({ file }) => {
  const dev = option("dev", true);
  throw new UnreadableModule(
    file,
    `is a ${dev} module, which holds no files.`,
    `Generate it without ${dev}.`,
  );
};
