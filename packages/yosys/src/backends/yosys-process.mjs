// Runs one Yosys script on files in memory: the job comes on standard input, and its result goes to standard output.
// It is a process of its own because Yosys wants V8 flags that would slow the solvers, and plain JavaScript because it
// is started as it stands.
import { writeSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { deserialize } from "node:v8";

/** @type {typeof import("@yowasp/yosys")} */
const { Exit, runYosys } = await import(process.argv[2]);
/** @type {import("./run.ts").Job} */
const { script, files, result } = deserialize(await buffer(process.stdin));

/** Yosys never yields, so only a write that blocks is seen while it runs. @param {Uint8Array | null} bytes */
function log(bytes) {
  for (let done = 0; bytes && done < bytes.length; ) {
    try {
      done += writeSync(2, bytes, done);
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EAGAIN") throw error;
    }
  }
}

try {
  const options = { stdout: () => {}, stderr: log, decodeASCII: false, fetchProgress: () => {} };
  const tree = await runYosys(["-q", "-s", "script.ys"], { ...files, "script.ys": script }, options);
  process.stdout.write(/** @type {Uint8Array} */ (tree?.[result]), () => process.exit(0));
} catch (error) {
  if (!(error instanceof Exit)) log(Buffer.from(`\nCRASH: ${error}\n`));
  process.exit(1);
}
