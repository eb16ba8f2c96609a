import { expect, onTestFinished, test } from "vitest";
import { cleanUp, eventually, startProcess } from "./project.js";

test("cleaning up does not wait for a program that a killed process left behind", async () => {
  const child = startProcess("sh", ["-c", "sleep 60 & echo $!; wait"]);
  await eventually(() => child.output).toMatch(/^\d+\n/);
  const leftBehind = Number(child.output);
  onTestFinished(() => process.kill(leftBehind));

  await cleanUp();
  expect((await child.ended).signal).toBe("SIGKILL");
  expect(process.kill(leftBehind, 0), "the program is still running").toBe(true);
}, 40_000);
