// `body` has `data-ready` whenever nothing is being computed.

let tasks = 0;

/** Does `work`, and counts the page as busy until it has ended. */
export async function whileBusy<T>(work: () => Promise<T>): Promise<T> {
  tasks++;
  delete document.body.dataset.ready;
  try {
    return await work();
  } finally {
    if (--tasks === 0) document.body.dataset.ready = "";
  }
}
