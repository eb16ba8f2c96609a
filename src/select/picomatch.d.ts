declare module "picomatch" {
  /** Returns a test for whether any of the patterns matches a text. */
  export default function picomatch(
    patterns: string | string[],
    options: Record<string, boolean | string>,
  ): (text: string) => boolean;
}
