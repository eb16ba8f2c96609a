export { checkFileSystem, FileSystemCheckError } from "./check.ts";
export { type FaultRule, type FaultyFileSystem, type Operation, withFaults } from "./faults.ts";
