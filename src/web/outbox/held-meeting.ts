import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import { type Block, TRACKS } from '../capture/messages.ts';
import { createStore, type Store } from '../lib/store.ts';
import { blocksBefore, database, type Manifest } from './database.ts';

/** Ten seconds of audio. */
const FEW_BLOCKS = 40;
const RETRY_LARGE_SAVE_MS = 30_000;

export interface Trouble {
  /** `refused`: the server will never take this audio into this meeting, so the user has to decide. */
  kind: 'delayed' | 'disk-full' | 'refused';
  detail: string;
}

export function ownerLock(key: string): string {
  return `meeting-owner ${key}`;
}

export function secondsWaiting({ sent, end }: Manifest): number {
  return (end - sent) / PCM_BYTES_PER_SECOND;
}

export function secondsRecorded({ base, end }: Manifest): number {
  return (end - base) / PCM_BYTES_PER_SECOND;
}

/** A meeting's audio and notes, kept until the server has them. Any tab may send them; only the owner adds to them. */
export class HeldMeeting {
  readonly manifest: Store<Manifest>;
  readonly trouble = createStore<Trouble | null>(null);
  /** IndexedDB refused the last write, so what is new lasts only as long as this tab. */
  readonly isVolatile = createStore(false);
  readonly isGone = createStore(false);
  readonly key: string;
  #unsaved: Block[] = [];
  /** The last blocks that were saved, so that sending can go on if IndexedDB stops answering. */
  #lastSaved: Block[] = [];
  #failedAt = 0;
  #writes: Promise<void> = Promise.resolve();
  #release: (() => void) | undefined;

  constructor(manifest: Manifest) {
    this.manifest = createStore(manifest);
    this.key = manifest.key;
  }

  get isOwned(): boolean {
    return this.#release !== undefined;
  }

  /** False if another tab owns it. The browser frees the lock the moment that a tab closes or reloads. */
  claim(): Promise<boolean> {
    if (this.isOwned) return Promise.resolve(true);
    return new Promise((answer) => {
      void navigator.locks.request(ownerLock(this.key), { ifAvailable: true }, (lock) => {
        answer(lock !== null);
        if (!lock) return undefined;
        return new Promise<void>((release) => {
          this.#release = release;
        });
      });
    });
  }

  /** Takes on what other tabs have done to it. */
  async reload(): Promise<void> {
    await this.#writes;
    const before = this.manifest.get();
    const stored = await (await database()).get('manifests', this.key);
    if (!stored) this.#leave();
    else if (before === this.manifest.get()) this.manifest.set(stored);
  }

  append(block: Block): Promise<void> {
    const starts = { ...this.manifest.get().starts };
    for (const track of TRACKS) if (block.tracks[track]) starts[track] ??= block.offset;
    this.#unsaved.push(block);
    return this.update({ starts, end: block.offset + block.length });
  }

  /** Shows at once, and resolves when it is stored or has failed to be. */
  update(changes: Partial<Manifest>): Promise<void> {
    this.manifest.set({ ...this.manifest.get(), ...changes });
    this.#writes = this.#writes.then(() => this.#tryToSave(changes));
    return this.#writes;
  }

  /** Waits for writes, so that an offset is on disk before the server hears of it, and is never used again. */
  async oldestBlocks(count: number): Promise<Block[]> {
    await this.#writes;
    const { sent, end } = this.manifest.get();
    const unsaved = this.isVolatile.get() ? this.#unsaved.slice(0, count) : [];
    if (sent >= end) return [];
    if (unsaved[0]?.offset === sent) return unsaved;
    const stored = await this.#stored(count).catch((error: unknown) => {
      const inMemory = [...this.#lastSaved, ...this.#unsaved].filter(({ offset }) => offset >= sent);
      if (inMemory[0]?.offset !== sent) throw error;
      return inMemory.slice(0, count);
    });
    return stored.length > 0 ? stored : unsaved;
  }

  acknowledge(sent: number): Promise<void> {
    this.#unsaved = this.#unsaved.filter(({ offset }) => offset >= sent);
    return this.update({ sent });
  }

  async remove(): Promise<void> {
    this.isGone.set(true);
    await this.#writes;
    try {
      const tx = (await database()).transaction(['manifests', 'blocks'], 'readwrite');
      const blocks = tx.objectStore('blocks').delete(blocksBefore(this.key));
      await Promise.all([blocks, tx.objectStore('manifests').delete(this.key), tx.done]);
    } catch {
      // If a copy does survive, it turns up as an unfinished recording.
    }
    this.#leave();
  }

  #leave(): void {
    this.isGone.set(true);
    this.#release?.();
  }

  async #stored(count: number): Promise<Block[]> {
    const { sent } = this.manifest.get();
    const unsent = IDBKeyRange.bound([this.key, sent], [this.key, Number.POSITIVE_INFINITY]);
    return (await database()).getAll('blocks', unsent, count);
  }

  async #tryToSave(changes: Partial<Manifest>): Promise<void> {
    // Offering a long backlog to a full store four times a second would hold up sending.
    if (this.#unsaved.length > FEW_BLOCKS && Date.now() - this.#failedAt < RETRY_LARGE_SAVE_MS) return;
    try {
      await this.#save(changes);
      this.#failedAt = 0;
    } catch {
      this.#failedAt = Date.now();
    }
    this.isVolatile.set(this.#failedAt > 0);
  }

  /** Blocks and the manifest that counts them go in one transaction. */
  async #save(changes: Partial<Manifest>): Promise<void> {
    if (this.isGone.get()) return;
    const tx = (await database()).transaction(['manifests', 'blocks'], 'readwrite', { durability: 'strict' });
    const [manifests, blocks] = [tx.objectStore('manifests'), tx.objectStore('blocks')];
    let saved = new Set<Block>();
    const write = async (): Promise<void> => {
      const stored = await manifests.get(this.key);
      const manifest = this.isOwned ? this.manifest.get() : stored && { ...stored, ...changes };
      if (!manifest) return;
      saved = new Set(this.#unsaved);
      await blocks.delete(blocksBefore(this.key, manifest.sent));
      for (const block of saved) await blocks.put(block, [this.key, block.offset]);
      await manifests.put(manifest);
    };
    await Promise.all([write(), tx.done]);
    this.#lastSaved = [...this.#lastSaved, ...saved].slice(-FEW_BLOCKS);
    this.#unsaved = this.#unsaved.filter((block) => !saved.has(block));
  }
}
