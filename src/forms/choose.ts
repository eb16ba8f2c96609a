import { option } from "../base/option-names.ts";
import { devForm } from "./dev/write.ts";
import { filesystemForm } from "./filesystem/write.ts";
import type { Form, RequestedOptions } from "./form.ts";
import type { ModuleOptions } from "./options.ts";
import { plainForm } from "./plain/write.ts";
import { sidecarForm } from "./sidecar/write.ts";
import { solidForm } from "./solid/write.ts";
import { splitForm } from "./split/write.ts";

/** Where the options ask for several of these, the first is written. */
const forms: Form[] = [plainForm, devForm, solidForm, splitForm, sidecarForm, filesystemForm];

export function chooseForm(options: ModuleOptions): Form {
  return forms.find((form) => form.isRequested(options)) ?? filesystemForm;
}

/** What to do about a module that is too large. Standard output takes no form with more files. */
export function chooseSizeRemedy(options: ModuleOptions): string {
  return options.out === "-"
    ? `Embed less with ${option("exclude")}.`
    : chooseForm(options).sizeRemedy;
}

/** What any form that is asked for has against the other options. */
export function findOptionConflict(request: RequestedOptions): string | undefined {
  const requested = forms.filter((form) => form.isRequested(request.options));
  return requested.map((form) => form.optionConflict?.(request)).find(Boolean);
}

/** Warnings about the options of a form that was not asked for. */
export function warnAboutIdleOptions(options: ModuleOptions): string[] {
  const isIdle = options.pathExports === false && !plainForm.isRequested(options);
  return isIdle
    ? [`${option("pathExports", false)} does nothing without ${option("plain", true)}.`]
    : [];
}
