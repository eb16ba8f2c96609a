import { pathError } from "../../base/errors.ts";
import type { Reader } from "../../format/module.ts";

export const readDev: Reader = ({ file }) => {
  throw pathError(
    "MODULE",
    file,
    "is a --dev module, which holds no files. Generate it without --dev.",
  );
};
