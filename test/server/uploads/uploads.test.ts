import { randomBytes, randomUUID } from 'node:crypto';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_FILE_BYTES, MAX_PIECE_BYTES } from '../../../src/protocol/limits.ts';
import { gapsIn, joinRanges } from '../../../src/server/audio/ranges.ts';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';

const shared = sharedServer();
const audio = fixture('sentence.wav');

test('pieces may come twice, overlapping, at once and out of order, and survive a kill', async () => {
  const { server, owner } = shared;
  const id = await owner.createRecording();
  const put = async (start, end) => (await owner.putPiece(id, start, audio.subarray(start, end))).status;
  const finish = () => owner.post(`/recordings/${id}/finish`, { lengths: { file: audio.length } });
  expect(await Promise.all([put(50_001, 60_000), put(50_001, 60_000), put(55_000, 70_000), put(0, 999)])).toEqual(
    Array(4).fill(200),
  );
  await server.restart({}, 'SIGKILL');

  expect((await owner.get(`/recordings/${id}/tracks/file`)).body.ranges).toEqual([
    { start: 0, end: 999 },
    { start: 50_001, end: 70_000 },
  ]);
  const missing = [
    { track: 'file', start: 999, end: 50_001 },
    { track: 'file', start: 70_000, end: audio.length },
  ];
  expect(await finish()).toMatchObject({ status: 409, body: { code: 'upload_incomplete', missing } });
  expect(await put(500, audio.length)).toBe(200);
  expect([(await finish()).status, (await finish()).status]).toEqual([200, 200]);
  await owner.processed(id);
  expect((await owner.transcript(id)).segments[0].text).toMatch(/meeting will start on Monday morning/i);
});

test('different bytes for a stored range are refused, also when both arrive at once', async () => {
  const { owner } = shared;
  const id = await owner.createRecording();
  const rivals = await Promise.all(Array.from({ length: 5 }, () => owner.putPiece(id, 10, randomBytes(1000))));
  expect(rivals.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
  expect((await owner.putPiece(id, 0, randomBytes(100))).body.code).toBe('piece_conflict');
  expect((await owner.get(`/recordings/${id}/tracks/file`)).body.ranges).toEqual([{ start: 10, end: 1010 }]);
});

test('finishing never drops stored bytes, and fills gaps only when told to', async () => {
  const { owner } = shared;
  const id = await owner.createRecording();
  await owner.putPiece(id, 0, audio.subarray(0, -2000));
  expect((await owner.post(`/recordings/${id}/finish`, { lengths: { file: 100 } })).status).toBe(409);
  await owner.post(`/recordings/${id}/finish`, { lengths: { file: audio.length }, allow_gaps: true });
  expect(await owner.processed(id)).toMatchObject({
    duration: expect.closeTo(2.857),
    warning: expect.stringContaining('never reached'),
  });
  for (const other of [id, await owner.createRecording({ file_size: 1000 })]) {
    expect((await owner.post(`/recordings/${other}/finish`, { lengths: { file: 100 } })).body.detail).toContain(
      'not 100',
    );
  }
  expect((await owner.putPiece(id, audio.length, Buffer.from('late'))).body.code).toBe('upload_finished');
});

test("a client's id makes creation repeatable", async () => {
  const id = randomUUID();
  const create = (title) => shared.owner.post('/recordings', { id, title });
  expect((await create('First')).body).toMatchObject({ id, title: 'First', status: 'recording' });
  expect((await create('Second')).body).toMatchObject({ id, title: 'First' });
});

test('bad sizes and offsets are refused, naming the cause', async () => {
  const { owner } = shared;
  const id = await owner.createRecording();
  const byte = Buffer.from('x');
  expect((await owner.post('/recordings', { file_size: MAX_FILE_BYTES + 1 })).body.detail).toContain('8 GiB');
  expect((await owner.post('/recordings', { file_size: 0 })).body.code).toBe('empty_file');
  expect((await owner.putPiece(id, MAX_FILE_BYTES, byte)).status).toBe(413);
  expect((await owner.putPiece(id, MAX_FILE_BYTES - 1, byte)).status).toBe(200);
  expect((await owner.putPiece(await owner.createRecording({ file_size: 5 }), 5, byte)).status).toBe(400);
  for (const offset of ['-1', '1.5', '', '1e3', '9'.repeat(30)]) {
    expect((await owner.putPiece(id, offset, byte)).body.detail).toContain('offset');
  }
  expect((await owner.putPiece(id, 0, byte, '..%2Fescape')).body.detail).toContain('track');
});

test.for([
  ['PUT', '/tracks/file?offset=0', 'application/octet-stream', MAX_PIECE_BYTES + 1],
  ['POST', '/import', 'multipart/form-data; boundary=x', 2 * MAX_FILE_BYTES],
])('%s %s refuses an oversized body before it is sent', async ([method, suffix, type, length]) => {
  const prefix = method === 'PUT' ? `/recordings/${await shared.owner.createRecording()}` : '/recordings';
  const neverEnding = new PassThrough().on('error', () => {});
  neverEnding.write('-');
  const headers = { 'content-type': type, 'content-length': String(length) };
  expect((await shared.owner.send(method, prefix + suffix, neverEnding, headers)).body.code).toBe('too_large');
});

test('an import larger than one piece arrives whole', async () => {
  const { owner } = shared;
  // A WAV may hold chunks that are not audio: this one moves the speech across a piece's edge.
  const filler = Buffer.alloc(MAX_PIECE_BYTES - 40_000);
  filler.write('JUNK');
  filler.writeUInt32LE(filler.length - 8, 4);
  const file = Buffer.concat([audio.subarray(0, 12), filler, audio.subarray(12)]);
  file.writeUInt32LE(file.length - 8, 4);
  const { id } = (await owner.importFile(file, 'padded.wav')).body;
  await owner.processed(id);
  expect((await owner.transcript(id)).segments[0].text).toMatch(/meeting will start on Monday morning/i);
});

test('a refused import leaves no meeting behind, and its connection usable', async () => {
  const user = await shared.owner.addUser();
  const cutShort = '--x\r\nContent-Disposition: form-data; name="file"; filename="a.wav"\r\n\r\nRIFF';
  expect((await user.importFile(Buffer.alloc(0), 'empty.wav')).body.detail).toBe('The file is empty.');
  expect((await user.importFile(Buffer.alloc(2 * 1024 ** 2), 'a.wav', 'audio')).body.detail).toContain('"file"');
  expect((await user.post('/recordings/import', {})).status).toBe(400);
  const type = { 'content-type': 'multipart/form-data; boundary=x' };
  expect((await user.post('/recordings/import', cutShort, type)).status).toBe(400);
  const twoFiles = `${cutShort}\r\n${cutShort}\r\n--x--\r\n`;
  expect((await user.post('/recordings/import', twoFiles, type)).body.detail).toContain('one recording');
  expect((await user.get('/recordings')).body.items).toEqual([]);
});

test('gaps and ranges together cover every byte once', () => {
  fc.assert(
    fc.property(fc.array(fc.boolean(), { maxLength: 30 }), fc.nat(35), fc.nat(35), (isStored, start, length) => {
      const ranges = joinRanges(isStored.flatMap((stored, at) => (stored ? [{ start: at, end: at + 1 }] : [])));
      const bytesOf = (range) => Array.from({ length: range.end - range.start }, (_, n) => range.start + n);
      const whole = { start, end: start + length };
      expect(gapsIn(whole, ranges).flatMap(bytesOf)).toEqual(bytesOf(whole).filter((at) => !isStored[at]));
    }),
    { seed: 1 },
  );
});
