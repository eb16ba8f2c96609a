// The hooks that Rollup, Rolldown and Vite share.
import { type Outcome, PLUGIN_NAME, type Session, touch } from "./session.ts";

/** The part of a plugin's context that is used here. */
export interface Context {
  meta: { watchMode: boolean };
  addWatchFile(file: string): void;
  warn(message: string): void;
  error(message: string): never;
}

type Hook = { order: "pre" | "post"; sequential: true; handler(this: Context): Promise<void> };

export interface RollupPlugin {
  name: string;
  buildStart: Hook;
  writeBundle: Hook;
  closeWatcher(): void;
}

function report(context: Context, { errors, warnings }: Outcome): void {
  for (const warning of warnings) context.warn(warning);
  if (errors.length > 0) context.error(errors.join("\n"));
}

/** `isServing` says that a dev server runs the `before` session itself. */
export function rollupHooks(
  before: Session,
  after: Session,
  isServing: () => boolean = () => false,
): RollupPlugin {
  return {
    name: PLUGIN_NAME,
    buildStart: {
      order: "pre",
      sequential: true,
      async handler() {
        if (isServing()) return;
        const outcome = await before.refresh();
        if (this.meta.watchMode) {
          for (const file of before.outputs) this.addWatchFile(file);
          before.watch((_, hasWritten) => hasWritten || touch(before.outputs));
        }
        report(this, outcome);
      },
    },
    writeBundle: {
      order: "post",
      sequential: true,
      async handler() {
        report(this, await after.refresh());
      },
    },
    closeWatcher: () => before.close(),
  };
}
