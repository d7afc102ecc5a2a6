// Preloaded into a process, this makes `link` fail as it does on exFAT.
import { promises as files } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

files.link = () => Promise.reject(Object.assign(new Error('EPERM: operation not permitted, link'), { code: 'EPERM' }));
syncBuiltinESMExports();
