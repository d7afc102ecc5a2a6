// npm passes SIGTERM to the shell that it runs a script in, and Debian's shell ends without passing it on.
// A closed terminal ends that shell too, but its SIGHUP also comes here, and the server carries on.
const CHECK_MS = 500;
const parent = process.ppid;
let hasHungUp = false;

function noteHangUp() {
  if (process.ppid !== parent) hasHungUp = true;
}

// The shell may take a moment longer to end.
process.on('SIGHUP', () => setTimeout(noteHangUp, CHECK_MS / 2).unref());

if (['start', 'dev'].includes(process.env.npm_lifecycle_event ?? '')) {
  let wasOrphaned = false;
  setInterval(() => {
    // One check late, so that a SIGHUP of the same moment has been seen.
    if (wasOrphaned && !hasHungUp) process.kill(process.pid, 'SIGTERM');
    wasOrphaned = process.ppid !== parent;
  }, CHECK_MS).unref();
}
