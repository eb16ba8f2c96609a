export { toDirectory } from "../templates/node/directory.ts";
export { toNodeFs } from "../templates/node/node-fs.ts";
export type { DirectoryOptions, NodeFs } from "../templates/node/types.ts";
export { toVfs, type Vfs } from "./node/vfs.ts";
