// The container's health check. It sends no secret, so whichever certificate answers on loopback will do.
const isPlain = process.env.SUBROSA_TLS?.trim().toLowerCase() === 'off';
const { get } = isPlain ? await import('node:http') : await import('node:https');
const port = process.env.SUBROSA_PORT || 14443;

get({ host: '127.0.0.1', port, path: '/api/health', rejectUnauthorized: false }, ({ statusCode }) =>
  process.exit(statusCode === 200 ? 0 : 1),
).on('error', () => process.exit(1));
