import { EmbedAssetsError, quote } from "../base/errors.ts";

/** A file cannot be read as a module. Its message is the `problem`, and then the `remedy`. */
export class UnreadableModule extends EmbedAssetsError {
  readonly problem: string;
  readonly remedy: string;

  /** `fault` continues a sentence that starts with the file's name. */
  constructor(file: string, fault: string, remedy = "Restore it, or generate it again.") {
    const problem = `${quote(file)} ${fault}`;
    super("MODULE", `${problem} ${remedy}`, { path: file });
    this.problem = problem;
    this.remedy = remedy;
  }
}
