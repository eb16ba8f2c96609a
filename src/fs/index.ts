export type { Bytes, FileHandle, FileSystem, Stats } from "../../templates/types.ts";
export type { Selection } from "../select/rules.ts";
export { filter, mount, overlay } from "./compose.ts";
export type { ExtractTarget } from "./destinations.ts";
export { type ExtractOptions, extract } from "./extract.ts";
export { fromFiles } from "./from-files.ts";
export { fromNodeFs, type NodeFsPromises } from "./from-node-fs.ts";
export { type DirectorySelection, fromDevModule, fromDirectory } from "./live.ts";
export { type SearchMatch, search } from "./search.ts";
