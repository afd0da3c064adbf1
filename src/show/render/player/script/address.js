// Keeps the address up to date. A browser refuses a page that changes it very often.

const CHANGES_AT_ONCE = 25;
const PAUSE_MS = 1500;

let wantedHash = "";
let recentChanges = 0;

function writeHash() {
  try {
    if (wantedHash && location.hash !== wantedHash) history.replaceState(null, "", wantedHash);
    wantedHash = "";
  } catch {
    // A sandboxed frame may not change its address, and the page works without that.
  }
}

/** @param {string} hash */
export function setAddress(hash) {
  wantedHash = hash;
  if (recentChanges++ < CHANGES_AT_ONCE) writeHash();
  if (recentChanges > 1) return;
  setTimeout(() => {
    recentChanges = 0;
    writeHash();
  }, PAUSE_MS);
}

addEventListener("hashchange", () => (wantedHash = ""));
