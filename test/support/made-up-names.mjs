// Preloaded into a server. Names under .test are asked of no resolver: lan.test is on loopback, and no other exists.
import dns from 'node:dns';

const [lookup, lookupPromised] = [dns.lookup, dns.promises.lookup];

function standIn(host) {
  if (host === 'lan.test') return '127.0.0.1';
  if (host.endsWith('.test')) throw Object.assign(new Error(`No ${host}`), { code: 'ENOTFOUND' });
  return host;
}

dns.promises.lookup = async (host, options) => lookupPromised(standIn(host), options);
dns.lookup = (host, ...rest) => {
  try {
    lookup(standIn(host), ...rest);
  } catch (error) {
    process.nextTick(rest.at(-1), error);
  }
};
