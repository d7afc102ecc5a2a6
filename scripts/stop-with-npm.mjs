// npm passes SIGTERM to the shell that it runs a script in, and Debian's shell ends without passing it on.
const parent = process.ppid;

if (process.env.npm_lifecycle_event === 'start') {
  setInterval(() => {
    if (process.ppid !== parent) process.kill(process.pid, 'SIGTERM');
  }, 500).unref();
}
