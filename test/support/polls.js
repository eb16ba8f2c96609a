import { eventually, project } from "./project.js";

/** Waits until a watch has had time to poll. A second one shows that, since each of its runs takes a poll. */
export async function somePolls() {
  const clock = project({ "in/0": "" });
  const ticking = clock.start("in", "--watch");
  for (const runs of [1, 2, 3]) {
    await eventually(() => ticking.output).toContain(`: ${runs} file`);
    clock.write({ [`in/${runs}`]: "" });
  }
}
