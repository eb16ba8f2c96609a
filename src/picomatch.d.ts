// picomatch ships no types. This is the one function that we call.
declare module "picomatch" {
  export function makeRe(glob: string, options: Record<string, boolean | string>): RegExp;
}
