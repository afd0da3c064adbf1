/** The worker's bundled script, which `bundle.js` puts in. */
declare const WORKER_SCRIPT: string;

declare module "*.txt" {
  const text: string;
  export default text;
}
