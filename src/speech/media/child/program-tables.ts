// The tables in which a transport stream lists its programs (PAT) and their streams (PMT).
import type { Bytes } from './bytes.ts';

const PAT_PID = 0;
const PMT_TABLE = 2;
const CRC_BYTES = 4;
/** A table has at most 1,024 bytes. */
const MAX_TABLE_PACKETS = 7;
const MAX_PROGRAMS = 64;
const PRIVATE_DATA = 6;
const SOUND_TYPES = [0x03, 0x04, 0x0f, 0x11, 0x1c, 0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x8a, 0xa1, 0xa2];
/** DVB's descriptors for AC-3, E-AC-3, DTS and AAC. */
const SOUND_DESCRIPTORS = [0x6a, 0x7a, 0x7b, 0x7c];
const REGISTRATION = 5;

interface Table {
  section: Buffer;
  packets: Bytes[];
}

interface Entry {
  type: number;
  isSound: boolean;
}

interface Program {
  section: Buffer;
  /** The packets of both tables. */
  headers: Bytes[];
  entries: Map<number, Entry>;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  return crc;
});

function isIntact(section: Buffer): boolean {
  const crc = section.reduce((sum, byte) => (sum << 8) ^ (CRC_TABLE[(sum >>> 24) ^ byte] ?? 0), -1);
  return crc === 0 && section.length >= 16;
}

const pidAt = (section: Buffer, at: number): number => section.readUInt16BE(at) & 0x1fff;
const lengthAt = (section: Buffer, at: number): number => section.readUInt16BE(at) & 0xfff;

function describesSound(descriptors: Buffer): boolean {
  for (let at = 0; at < descriptors.length; at += 2 + (descriptors[at + 1] ?? 0)) {
    const tag = descriptors.readUInt8(at);
    const name = descriptors.toString('latin1', at + 2, at + 6);
    if (SOUND_DESCRIPTORS.includes(tag) || (tag === REGISTRATION && /^(Opus|AC-3|EAC3|BSSD|DTS)/.test(name)))
      return true;
  }
  return false;
}

function entriesOf(section: Buffer): Map<number, Entry> {
  const entries = new Map<number, Entry>();
  for (let at = 12 + lengthAt(section, 10); at + 5 <= section.length - CRC_BYTES; ) {
    const type = section.readUInt8(at);
    const end = at + 5 + lengthAt(section, at + 3);
    const isSound = type === PRIVATE_DATA ? describesSound(section.subarray(at + 5, end)) : SOUND_TYPES.includes(type);
    entries.set(pidAt(section, at + 1), { type, isSound });
    at = end;
  }
  return entries;
}

function hasOthers(these: Program, those: Program): boolean {
  return [...these.entries].some(([pid, { type }]) => those.entries.get(pid)?.type !== type);
}

export class ProgramTables {
  readonly #onReplaced: () => void;
  readonly #unfinished = new Map<number, Table>();
  #pat: Table | undefined;
  /** By the PID of each program's table. */
  #programs = new Map<number, Program | undefined>();
  #latest: Program | undefined;
  readonly #programOfStream = new Map<number, Program>();
  readonly #firstProgramOfStream = new Map<number, Program>();
  readonly #clockShifts = new WeakMap<Program, number>();
  #clock: number | undefined;

  /** `onReplaced` hears when streams give way to others, rather than being only added or dropped. */
  constructor(onReplaced: () => void) {
    this.#onReplaced = onReplaced;
  }

  isTable(pid: number): boolean {
    return pid === PAT_PID || this.#programs.has(pid);
  }

  isSound(pid: number): boolean {
    return this.#programOfStream.get(pid)?.entries.get(pid)?.isSound ?? false;
  }

  /** A recording may begin before its first table, which is then used. */
  headersFor(pid: number): () => Bytes[] {
    const program = this.#programOfStream.get(pid);
    return () => (program ?? this.#firstProgramOfStream.get(pid))?.headers ?? [];
  }

  /** Programs that are sent together have unrelated clocks. This many seconds set the stream's to the others'. */
  clockShift(pid: number, timestamp: number): number {
    const program = this.#programs.size > 1 ? this.#programOfStream.get(pid) : undefined;
    if (!program) return 0;
    const shift = this.#clockShifts.get(program) ?? (this.#clock ?? timestamp) - timestamp;
    this.#clockShifts.set(program, shift);
    this.#clock = timestamp + shift;
    return shift;
  }

  read(pid: number, payload: Buffer, begins: boolean, packet: Bytes): void {
    const before = begins ? undefined : this.#unfinished.get(pid);
    this.#unfinished.delete(pid);
    if (!begins && !before) return;
    const section = before ? Buffer.concat([before.section, payload]) : payload.subarray(1 + (payload[0] ?? 0));
    const packets = [...(before?.packets ?? []), packet];
    if (section.length < 3 || section.length < 3 + lengthAt(section, 1)) {
      if (packets.length < MAX_TABLE_PACKETS) this.#unfinished.set(pid, { section: Buffer.from(section), packets });
      return;
    }
    const whole = section.subarray(0, 3 + lengthAt(section, 1));
    const known = pid === PAT_PID ? this.#pat : this.#programs.get(pid);
    if (known?.section.equals(whole) || !isIntact(whole)) return;
    // The copy lets go of the block that it was read from.
    const table = { section: Buffer.from(whole), packets };
    if (pid === PAT_PID) this.#readPat(table);
    else if (whole[0] === PMT_TABLE) this.#readPmt(pid, table);
  }

  #readPat(table: Table): void {
    this.#pat = table;
    this.#programs = new Map();
    const { section } = table;
    for (let at = 8; at + 4 <= section.length - CRC_BYTES && this.#programs.size < MAX_PROGRAMS; at += 4) {
      // Number 0 is the network's table.
      if (section.readUInt16BE(at) !== 0) this.#programs.set(pidAt(section, at + 2), undefined);
    }
  }

  #readPmt(pid: number, { section, packets }: Table): void {
    const program = { section, headers: [...(this.#pat?.packets ?? []), ...packets], entries: entriesOf(section) };
    const before = this.#programs.size > 1 ? this.#programs.get(pid) : this.#latest;
    if (before && hasOthers(before, program) && hasOthers(program, before)) this.#onReplaced();
    this.#programs.set(pid, program);
    this.#latest = program;
    for (const stream of program.entries.keys()) {
      this.#programOfStream.set(stream, program);
      if (!this.#firstProgramOfStream.has(stream)) this.#firstProgramOfStream.set(stream, program);
    }
  }
}
