// The engine, as the page sees it. It runs in a worker, so the page never freezes.
//
// A page on a disk shares no memory with its worker, so the only way to stop a job is to end the
// worker. The next one starts from a copy of the memory that the last finished job left.

import { $ } from "../../src/show/render/player/script/text.js";
import { fromBase64, transformed } from "./bytes.ts";
import type { FromWorker, Jobs, Report, ToWorker } from "./protocol.ts";

/** A job whose answer is no longer wanted gets this long to end, since that is cheaper than a new worker. */
const GRACE_MS = 40;

/** The person has stopped the job, or has asked for another in its place. */
export class Stopped extends Error {}

/** The engine has crashed, and has been started again. */
export class Trapped extends Error {}

export const TRAPPED = "valueof's engine ran out of stack or memory here, and has been restarted. Your text is as it was.";

type Job = { request: ToWorker; resolve(answer: unknown): void; reject(error: Error): void };

export async function compileEngine(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await transformed(fromBase64($("engine").textContent), new DecompressionStream("gzip")));
}

const workerAddress = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));

export class Engine {
  onReport: (report: Report) => void = () => {};
  #module: WebAssembly.Module;
  #worker: Worker | undefined;
  #memory: ArrayBuffer | null = null;
  #running: Job | undefined;
  #waiting: Job[] = [];

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  ask<Name extends keyof Jobs>(name: Name, ...parameters: Parameters<Jobs[Name]>): Promise<ReturnType<Jobs[Name]>> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ request: { kind: "job", name, parameters }, resolve: resolve as Job["resolve"], reject });
      this.#startNext();
    });
  }

  /** Gives up every job at once. */
  stop(): void {
    this.abandon();
    if (this.#running) this.#endWorker();
  }

  /** Gives up every job, but keeps the worker if its job ends soon. */
  abandon(): void {
    const running = this.#running;
    for (const job of [running, ...this.#waiting.splice(0)]) job?.reject(new Stopped());
    if (running) setTimeout(() => this.#running === running && this.#endWorker(), GRACE_MS);
  }

  #endWorker(): void {
    this.#worker?.terminate();
    this.#worker = this.#running = undefined;
    this.#startNext();
  }

  #startNext(): void {
    this.#running ??= this.#send(this.#waiting.shift());
  }

  #send(job: Job | undefined): Job | undefined {
    if (job) (this.#worker ??= this.#newWorker()).postMessage(job.request);
    return job;
  }

  #newWorker(): Worker {
    const worker = new Worker(workerAddress);
    const receive = (message: FromWorker) => worker === this.#worker && this.#receive(message);
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => receive(data));
    worker.addEventListener("error", ({ message }) => receive({ kind: "trap", message }));
    worker.postMessage({ kind: "start", module: this.#module, memory: this.#memory } satisfies ToWorker);
    return worker;
  }

  #receive(message: FromWorker): void {
    if (message.kind === "trap") {
      this.#running?.reject(new Trapped(message.message));
      this.#endWorker();
    } else if (message.kind === "done") {
      this.#running?.resolve(message.answer);
      this.#memory = message.memory ?? this.#memory;
      this.#running = undefined;
      if (message.isBloated) this.#endWorker();
      else this.#startNext();
    } else {
      this.onReport(message);
    }
  }
}
