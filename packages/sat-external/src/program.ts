import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";

export interface Call {
  readonly program: string;
  readonly words: readonly string[];
  readonly cwd: string;
  readonly input: string;
}

/** `failure` is the system's code for why it could not start. */
export interface Ending {
  readonly status?: number | null;
  readonly signal?: string | null;
  readonly failure?: string;
  readonly stdout: string;
}

const [HAS_ENDED, PROCESS] = [0, 1];
const IS_POSIX = process.platform !== "win32";
const START_MILLISECONDS = 1000;

/** A solver's call must block, and `spawnSync` can neither be interrupted nor end what the program has started. */
const STARTER = `
const { spawn } = require("node:child_process");
const { port, flags } = require("node:worker_threads").workerData;
port.on("message", ({ program, words, cwd, input }) => {
  const child = spawn(program, words, { cwd, detached: ${IS_POSIX}, stdio: ["pipe", "pipe", "ignore"] });
  Atomics.store(flags, ${PROCESS}, child.pid ?? -1);
  Atomics.notify(flags, ${PROCESS});
  let [stdout, failure] = [""];
  child.stdout.setEncoding("latin1").on("data", (text) => { stdout += text; });
  child.stdin.on("error", () => {}).end(input);
  child.on("error", (error) => { failure = error.code; }).on("close", (status, signal) => {
    port.postMessage({ status, signal, failure, stdout });
    Atomics.store(flags, ${HAS_ENDED}, 1);
    Atomics.notify(flags, ${HAS_ENDED});
  });
});`;

let starter: { worker: Worker; port: MessagePort; flags: Int32Array; isBusy: boolean } | undefined;

/** Ends the program in progress, with all that it has started. */
export function endProgram(): void {
  if (!starter?.isBusy) return;
  const { flags, worker } = starter;
  starter = undefined;
  Atomics.wait(flags, PROCESS, 0, START_MILLISECONDS);
  try {
    if (flags[PROCESS] > 0) process.kill(IS_POSIX ? -flags[PROCESS] : flags[PROCESS], "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
  void worker.terminate();
}

/** Gives nothing if the time ran out. */
export function runProgram(call: Call, seconds: number): Ending | undefined {
  endProgram();
  if (!starter) {
    const [{ port1, port2 }, flags] = [new MessageChannel(), new Int32Array(new SharedArrayBuffer(8))];
    const worker = new Worker(STARTER, {
      eval: true,
      execArgv: [],
      workerData: { port: port2, flags },
      transferList: [port2],
    });
    worker.unref();
    starter = { worker, port: port1, flags, isBusy: false };
  }
  const { port, flags } = starter;
  flags.fill(0);
  starter.isBusy = true;
  port.postMessage(call);
  starter.isBusy = Atomics.wait(flags, HAS_ENDED, 0, seconds * 1000) === "timed-out";
  const ending = starter.isBusy ? undefined : receiveMessageOnPort(port)?.message;
  endProgram();
  return ending;
}
