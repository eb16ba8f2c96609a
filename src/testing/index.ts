export { checkFileSystem, FileSystemCheckError } from "./check-filesystem.ts";
export { type FaultRule, type FaultyFileSystem, type Operation, withFaults } from "./faults.ts";
