import { pathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { Reader } from "../../format/module.ts";

export const readDev: Reader = ({ file }) => {
  throw pathError(
    "MODULE",
    file,
    `is a ${option("dev", true)} module, which holds no files. Generate it without ${option("dev", true)}.`,
  );
};
