// Generating, against the release that `BASELINE` names.
import {
  baselineCli,
  CORPORA,
  cli,
  compare,
  corpus,
  median,
  megabytes,
  paired,
  remove,
  runWithMemory,
  seconds,
} from "./measure.js";

function measure(title, args, isFirst) {
  const peaks = { ours: [], theirs: [] };
  const sampler = (side, command) => () => {
    if (isFirst) remove(`${side}.ts`);
    const { ms, bytes } = runWithMemory([...command, ...args, "-o", `${side}.ts`]);
    peaks[side].push(bytes);
    return ms;
  };
  const { ours, theirs } = paired(9, {
    ours: sampler("ours", cli),
    theirs: sampler("theirs", baselineCli),
  });
  compare(`${title}, against the baseline`, ours, theirs, seconds);
  compare(`${title}, peak memory`, median(peaks.ours), median(peaks.theirs), megabytes);
}

export function baseline() {
  if (!baselineCli) return;
  for (const name of CORPORA.map(corpus)) {
    measure(`First run, ${name}, libdeflate`, [name, "--compressor", "libdeflate"], true);
    measure(`First run, ${name}`, [name], true);
    measure(`Later run, ${name}`, [name], false);
  }
}
